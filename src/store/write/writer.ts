import { HaversackError } from '../../errors.ts';
import { isPlainText, MAX_ID_LENGTH } from '../../protocol/limits.ts';
import { PERSONAL_SPACE } from '../../protocol/space-id.ts';
import { decodeFields, encodeFields } from '../../schema/encoding.ts';
import { addsUp } from '../../schema/merge-rules.ts';
import type { Fields } from '../../schema/values.ts';
import type { Written } from '../codec/copy.ts';
import { isLive, type Opened } from '../codec/record-codec.ts';
import type { Keys } from '../codec/sealing.ts';
import type { Batch } from '../commit/batch.ts';
import type { StoreContext } from '../commit/store-context.ts';
import { assertWritable } from '../ledger/space-table.ts';
import { checkIdType, type StoredRecord, theOne, toFound } from '../query/found.ts';
import type { VisibleRow } from '../query/row-lookup.ts';
import { confirmedCopy, isVisible, type Row } from '../records/row.ts';
import { holdsRecord, type Table } from '../records/table.ts';
import { arrivalVersion } from './arrival.ts';
import { homesOf } from './homes.ts';
import { leaveBehind, originOf } from './leave-behind.ts';
import { DELETED, edit } from './local-edit.ts';
import { checkObject, invalid, type Patch, Patcher, takeInput } from './patcher.ts';

/** A checked record that is ready to be written. */
export interface Draft {
  readonly id: string;
  readonly fields: Fields;
  /** Unset until the keys are at hand, in a collection with encrypted fields. */
  readonly written: Written | undefined;
}

/** A new record's fields, which the app sees as they are. */
export function asNew(fields: Fields): Opened {
  return { stored: fields, seen: fields, secrets: [] };
}

export function checkNewId(id: unknown): asserts id is string {
  if (isPlainText(id)) return;
  throw invalid(
    'id',
    `id must be text of 1 to ${MAX_ID_LENGTH} characters, without NUL or half a surrogate pair.`,
  );
}

/** Says which of many records an error is about. */
export function atPosition(error: unknown, position: string): unknown {
  if (!(error instanceof HaversackError)) return error;
  return new HaversackError(error.code, `${position}: ${error.message}`, {
    cause: error.cause,
    issues: error.issues,
  });
}

/** One collection's writes. Each checks everything before it changes the batch, so a failed one leaves no trace. */
export class Writer {
  private readonly store: StoreContext;
  private readonly table: Table;

  constructor(store: StoreContext, table: Table) {
    this.store = store;
    this.table = table;
  }

  /** Runs at the call, so that the app may reuse its object while the write waits its turn. */
  draft(input: unknown): Draft {
    checkObject(input, 'A record');
    const { codec } = this.table;
    const id = input.id === undefined ? this.store.random.uuid() : input.id;
    checkNewId(id);
    const fields = codec.validator.created(id, takeInput(this.store, this.table, id, input));
    if (!codec.sealed) return { id, fields, written: codec.write(id, asNew(fields), undefined) };
    // Checks that it can be stored, and parts it from the app's object.
    return {
      id,
      fields: decodeFields(encodeFields(fields, this.store.limits.recordDepth)),
      written: undefined,
    };
  }

  /** Without `space`, each goes to its parent's. */
  async insert(batch: Batch, drafts: readonly Draft[], space?: string): Promise<StoredRecord[]> {
    const { name: collection, codec, parents } = this.table;
    const homes =
      space === undefined && parents.length > 0 ? await homesOf(batch, this.table, drafts) : undefined;
    const homeOf = (index: number): string =>
      homes?.[index] ?? (space === undefined ? PERSONAL_SPACE : space);
    const keys = new Map<string, Keys>();
    for (const home of new Set(homes ?? [homeOf(0)])) {
      await assertWritable(this.store, home);
      if (codec.sealed) keys.set(home, await this.store.keys(home));
    }
    const existing = await batch.rowsById(
      collection,
      drafts.map(({ id }) => id),
    );
    const taken = new Set<string>();
    const inSpace = (id: string, index: number): Row | undefined =>
      existing.get(id)?.find((row) => row.space === homeOf(index));
    const contents = drafts.map(({ id, fields, written }, index) => {
      const before = inSpace(id, index);
      if (
        taken.add(id).size <= index ||
        holdsRecord(this.table, before) ||
        (isLive(before) && before.movedTo !== null)
      )
        throw this.exists(id);
      return written ?? codec.write(id, asNew(fields), keys.get(homeOf(index)));
    });
    return drafts.map(({ id, fields }, index) => {
      edit(batch, { space: homeOf(index), collection, id }, inSpace(id, index), contents[index]!);
      return toFound(homeOf(index), id, codec.sealed ? { ...fields } : fields).record;
    });
  }

  async update(batch: Batch, id: string, patch: Patch, space?: string): Promise<StoredRecord> {
    return new Patcher(batch, this.table).patch(await this.require(batch, id, space), patch);
  }

  /** Deleting what is not there does nothing. */
  async delete(batch: Batch, id: string, space?: string): Promise<void> {
    const before = await this.find(batch, id, space);
    if (!before) return;
    await assertWritable(this.store, before.space);
    edit(batch, before, before, DELETED);
  }

  /** Copies the record and hides the original. Sync deletes that once the server has the copy. */
  async move(batch: Batch, original: VisibleRow, target: string): Promise<void> {
    const { id } = original;
    await assertWritable(this.store, original.space);
    if (original.held !== null) {
      throw new HaversackError(
        'invalid-argument',
        `Record "${id}" has an open conflict. Resolve that before moving it.`,
      );
    }
    const before = await batch.row({ ...original, space: target });
    if (holdsRecord(this.table, before)) throw this.exists(id);
    await assertWritable(this.store, target);
    const { codec } = this.table;
    const opened = codec.read(id, original, await this.store.keys(original.space));
    codec.sealing.checkOpened(id, opened.stored);
    const written = codec.write(id, opened, await this.store.keys(target));
    const echo = !isLive(confirmedCopy(before));
    const copy = edit(batch, { ...original, space: target }, before, written, { echo });
    // Back on a hidden original, it is a record that never left.
    if (addsUp(codec.definition) && !isLive(before))
      batch.put(copy, {
        ...copy,
        version: arrivalVersion(this.store, copy, await originOf(batch, original)),
      });
    await leaveBehind(batch, original, target);
  }

  private async find(batch: Batch, id: string, space?: string): Promise<VisibleRow | undefined> {
    checkIdType(id);
    const sameId = await batch.rowsWithId(this.table.name, id);
    return theOne(this.table, id, sameId.filter(isVisible), space);
  }

  async require(batch: Batch, id: string, space?: string): Promise<VisibleRow> {
    const row = await this.find(batch, id, space);
    if (row) return row;
    throw new HaversackError(
      'not-found',
      `"${this.table.name}" has no record "${id}". It may have been deleted on another device.`,
    );
  }

  private exists(id: string): HaversackError {
    return new HaversackError(
      'already-exists',
      `"${this.table.name}" already has a record "${id}". Use update, or another id.`,
    );
  }
}
