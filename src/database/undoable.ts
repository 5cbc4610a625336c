import { revertFields } from '../merge/revert.ts';
import { ruleTreeOf } from '../schema/merge-rules.ts';
import { sameValue } from '../schema/values.ts';
import type { Written } from '../store/codec/copy.ts';
import { isLive, type Opened, type RecordCodec } from '../store/codec/record-codec.ts';
import type { Keys } from '../store/codec/sealing.ts';
import type { Batch } from '../store/commit/batch.ts';
import { type RejectionEntry, rejectionLog } from '../store/ledger/logs.ts';
import { assertWritable } from '../store/ledger/space-table.ts';
import { childrenNaming, type VisibleRow } from '../store/query/row-lookup.ts';
import { isVisible, placeOf, type Row, type RowChange } from '../store/records/row.ts';
import { bindingChildren } from '../store/records/table.ts';
import { arrivedFrom } from '../store/write/arrival.ts';
import { DELETED, edit } from '../store/write/local-edit.ts';
import { mergedCopy } from '../store/write/merge-copies.ts';
import { currentRow } from '../store/write/trail.ts';
import type { DirectAccess } from './access.ts';
import type { Transaction, Undoable } from './database.ts';
import { runTransaction } from './transaction.ts';

/** Takes back, one record at a time, what some work changed. */
class Reversal {
  private readonly batch: Batch;
  private readonly writable = new Set<string>();
  private rejections: RejectionEntry[] | undefined;

  constructor(batch: Batch) {
    this.batch = batch;
  }

  async run(changes: readonly RowChange[]): Promise<void> {
    const inserted: VisibleRow[] = [];
    const rows = await this.batch.rowsAt(changes.map(({ key }) => key));
    for (const [at, { key, before, after }] of changes.entries()) {
      const row = rows[at] && this.batch.latest(rows[at]);
      const now = row && !isVisible(row) ? await currentRow(this.batch, key) : row;
      if (!isVisible(after)) {
        if (isVisible(before) && !isLive(now)) await this.restore(before, now);
      } else if (isVisible(now)) {
        if (isVisible(before)) await this.revert(before, after, await this.holderOf(after, now));
        else if (await this.isAsLeft(after, now)) inserted.push(now);
      }
    }
    await this.remove(inserted);
  }

  private async write(key: Row, now: Row | undefined, written: Written): Promise<void> {
    if (!this.writable.has(key.space)) await assertWritable(this.batch.store, key.space);
    this.writable.add(key.space);
    edit(this.batch, key, now, written);
  }

  private async open(row: VisibleRow): Promise<{ codec: RecordCodec; keys: Keys; opened: Opened }> {
    const { codec } = this.batch.store.tables.get(row.collection)!;
    const keys = codec.locks(row.text) ? await this.batch.store.keys(row.space) : undefined;
    return { codec, keys, opened: codec.read(row.id, row, keys) };
  }

  private async restore(before: VisibleRow, now: Row | undefined): Promise<void> {
    const { codec, keys, opened } = await this.open(before);
    await this.write(before, now, codec.write(before.id, opened, keys));
  }

  /** The row that has the change. A move that yields to another device's takes it along, and shows the original without it. */
  private async holderOf(after: VisibleRow, now: VisibleRow): Promise<VisibleRow> {
    if (now.space !== after.space || now.version >= after.version) return now;
    const { store } = this.batch;
    const others = (await this.batch.rowsWithId(now.collection, now.id)).filter(isVisible);
    const isOtherHalf = (row: Row): boolean =>
      row.space !== now.space && (arrivedFrom(store, row, now) || arrivedFrom(store, now, row));
    return others.find(isOtherHalf) ?? now;
  }

  /** Whether the server refused the change, which has then been taken back already. */
  private async wasRefused(after: VisibleRow, now: VisibleRow): Promise<boolean> {
    if (now.space === after.space && now.version < after.version) return true;
    this.rejections ??= await rejectionLog.list(this.batch.store);
    return this.rejections.some(
      ({ key, at, base, mine }) =>
        placeOf(key) === placeOf(after) &&
        at >= after.touched &&
        (base?.version ?? 0) < after.version &&
        mine.version >= after.version,
    );
  }

  private async revert(before: VisibleRow, after: VisibleRow, now: VisibleRow): Promise<void> {
    if (await this.wasRefused(after, now)) return;
    const { codec, keys, opened: mine } = await this.open(now);
    const [base, theirs] = [(await this.open(after)).opened, (await this.open(before)).opened];
    const { definition } = codec;
    const fields = revertFields(theirs, base.stored, mine.stored, {
      rules: ruleTreeOf(definition),
      schema: definition.schema,
    });
    if (!sameValue(fields, mine.stored))
      await this.write(now, now, codec.write(now.id, mergedCopy(codec, now.id, fields, mine, theirs), keys));
  }

  private async isAsLeft(after: VisibleRow, now: VisibleRow): Promise<boolean> {
    return (
      after.text === now.text ||
      sameValue((await this.open(after)).opened.seen, (await this.open(now)).opened.seen)
    );
  }

  /** A record stays if deleting it would bear on a child that is to stay. */
  private async remove(inserted: readonly VisibleRow[]): Promise<void> {
    const { tables } = this.batch.store;
    const going = new Map(inserted.map((row) => [placeOf(row), row]));
    for (let count = -1; count !== going.size;) {
      count = going.size;
      for (const table of tables.values()) {
        const rows = [...going.values()].filter(({ collection }) => collection === table.name);
        for (const edge of bindingChildren(table)) {
          const children = await childrenNaming(
            this.batch,
            edge,
            rows.map(({ id }) => id),
          );
          for (const row of rows)
            if (children.get(row.id)?.some((child) => !going.has(placeOf(child)))) going.delete(placeOf(row));
        }
      }
    }
    for (const row of going.values()) await this.write(row, row, DELETED);
  }
}

export async function runUndoable<T>(
  access: DirectAccess,
  syncs: boolean,
  work: (tx: Transaction) => Promise<T> | T,
): Promise<Undoable<T>> {
  let changes: readonly RowChange[] = [];
  const result = await runTransaction(access, syncs, work, (batch) => (changes = [...batch.changes]));
  let undone: Promise<void> | undefined;
  const undo = (): Promise<void> =>
    (undone ??= access
      .write((batch) => new Reversal(batch).run(changes), { together: () => true })
      .then(
        () => void (changes = []),
        (error: unknown) => {
          undone = undefined;
          throw error;
        },
      ));
  return { result, undo };
}
