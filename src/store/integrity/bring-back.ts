import { patchAt } from '../../schema/field-paths.ts';
import { parentIdsOf } from '../../schema/relations.ts';
import { type Fields, sameValue } from '../../schema/values.ts';
import type { Copy } from '../codec/copy.ts';
import { isLive } from '../codec/record-codec.ts';
import type { Batch } from '../commit/batch.ts';
import { type DeletedAt, dropFollowers, type Follower, followersOf } from '../ledger/followers.ts';
import { logConflict } from '../ledger/logs.ts';
import { assertWritable } from '../ledger/space-table.ts';
import type { VisibleRow } from '../query/row-lookup.ts';
import { hasUnsentEdit, isVisible, placeOf, type Row, type RowChange, type RowKey } from '../records/row.ts';
import { edgeNamed } from '../records/table.ts';
import { refusalOf } from '../refusal.ts';
import { edit } from '../write/local-edit.ts';
import { mergedCopy, mergeSides } from '../write/merge-copies.ts';
import { Patcher } from '../write/patcher.ts';
import { causeOf } from '../write/trail.ts';
import { sendFirst } from './upload-order.ts';

/** Writes an earlier copy again, as a new edit. It needs no key. Undefined if the schema now refuses it. */
export async function writeAgain(
  batch: Batch,
  key: RowKey,
  row: Row | undefined,
  was: Copy,
): Promise<Row | undefined> {
  const { store } = batch;
  const codec = store.tables.get(key.collection)?.codec;
  const keys = codec?.locks(was.text) ? await store.keys(key.space) : undefined;
  const content = codec?.admit(key.id, was, keys, { trusted: true });
  if (!content || (content.aside !== null && content.needs === null)) return undefined;
  const edited = edit(batch, key, row, content);
  const after = { ...edited, schema: content.schema, aside: content.aside };
  batch.put(edited, after);
  return sendFirst(batch, after);
}

/** The records whose unsent deletes the changes take back. */
export function revivedBy(changes: readonly RowChange[]): DeletedAt[] {
  return changes.flatMap(({ key, before, after }) =>
    before?.text === null && before.queued !== null && isVisible(after) ? [{ key, seq: Infinity }] : [],
  );
}

/** The child shows the server's copy again. The edits that it had besides go on top of that. */
async function editAgain(batch: Batch, row: VisibleRow, base: Copy | null, was: Copy): Promise<void> {
  const { id, collection, space } = row;
  const { codec } = batch.store.tables.get(collection)!;
  const keys = await batch.store.keys(space);
  const [from, mine, theirs] = [base, was, row].map((copy) =>
    isLive(copy) ? codec.read(id, copy, keys) : undefined,
  );
  const { fields, clashes } = mergeSides(codec, { base: from ?? null, mine: mine!, theirs: theirs! });
  if (clashes.length > 0) logConflict(batch, row, 'resolved', { base, mine: was, theirs: row });
  if (sameValue(fields, theirs!.stored)) return;
  edit(batch, row, row, codec.write(id, mergedCopy(codec, id, fields, mine!, theirs!), keys));
}

/** Gives a child the parent again that it lost, unless it has another by now. */
async function relink(batch: Batch, { parent, link, heard }: Follower, row: VisibleRow): Promise<void> {
  const table = batch.store.tables.get(row.collection)!;
  const relation = edgeNamed(table, link)?.link;
  if (!relation) return;
  const withParent = (record: Fields): Fields => {
    const ids = parentIdsOf(relation, record);
    if (relation.many ? ids.includes(parent.id) : ids.length > 0) return {};
    return patchAt(record, relation.by.keys, relation.many ? [...ids, parent.id] : parent.id);
  };
  await new Patcher(batch, table).patch(row, withParent, 'stored');
  const mine = batch.latest(row)!;
  // Nothing tells another device's `clear` from its user's own edit in the same push.
  if (heard !== undefined && mine !== row)
    logConflict(batch, row, 'resolved', { base: null, mine, theirs: row }, { unshared: true });
}

/** False if the schema no longer takes the child as it was. */
async function bringBack(batch: Batch, follower: Follower, row: Row | undefined): Promise<boolean> {
  const { key, was, base } = follower;
  if (!batch.store.tables.has(key.collection)) return false;
  await assertWritable(batch.store, key.space);
  if (!isVisible(row)) {
    const cause = causeOf(row);
    if (was && (!row || cause === 'cascade' || cause === 'orphaned'))
      return !!(await writeAgain(batch, key, row, was));
  } else if (!was) await relink(batch, follower, row);
  // A row that is unsent has come back by the user's own hand, with those edits.
  else if (base !== undefined && !hasUnsentEdit(row)) await editAgain(batch, row, base, was);
  return true;
}

/** Whether the child is there afterwards. */
async function bringBackOrLog(batch: Batch, follower: Follower, stored: Row | undefined): Promise<boolean> {
  const { key, was, base = null } = follower;
  const now = (): Row | undefined => (batch.changeOf(key) ?? { after: stored }).after;
  const outcome = await batch.attempt(() => bringBack(batch, follower, now())).catch(refusalOf);
  if (was && outcome !== true)
    logConflict(batch, key, 'resolved', { base, mine: was, theirs: now() ?? null }, { unshared: true });
  return isVisible(now());
}

/**
 * Brings back what went with parents whose deletes have failed, and what went with that. What cannot come back is
 * logged. Nothing returns to `purged`, a space that this batch removes.
 */
export async function bringBackFollowers(
  batch: Batch,
  parents: readonly DeletedAt[],
  purged?: string,
): Promise<void> {
  const deletedAt = new Map(parents.map(({ key, seq }) => [placeOf(key), seq]));
  for (let level = parents.map(({ key }) => key); level.length > 0;) {
    const followers = await followersOf(batch.store, level);
    const stored = await batch.rowsAt(followers.map(({ key }) => key));
    level = [];
    for (const [at, follower] of followers.entries()) {
      const { key, parent, heard, was } = follower;
      // A link that was dropped before the parent's delete was dropped on purpose.
      if (!was && heard !== undefined && heard < deletedAt.get(placeOf(parent))!) continue;
      const isBack = key.space === purged || (await bringBackOrLog(batch, follower, stored[at]));
      if (was && isBack && !deletedAt.has(placeOf(key))) {
        deletedAt.set(placeOf(key), heard ?? Infinity);
        level.push(key);
      }
    }
    dropFollowers(batch, followers);
  }
}
