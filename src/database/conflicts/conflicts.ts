import { HaversackError } from '../../errors.ts';
import { decodeFields } from '../../schema/encoding.ts';
import { type Fields, own } from '../../schema/values.ts';
import { type Copy, copyOf } from '../../store/codec/copy.ts';
import {
  isLive,
  isWrongKey,
  type Opened,
  type RecordCodec,
  unlessWrongKey,
} from '../../store/codec/record-codec.ts';
import { sealedIn } from '../../store/codec/sealing.ts';
import type { Batch } from '../../store/commit/batch.ts';
import type { StoreEvent } from '../../store/commit/store-event.ts';
import type { StoreContext } from '../../store/commit/store-context.ts';
import { closeConflict, type ConflictEntry, conflictLog } from '../../store/ledger/logs.ts';
import { snapshotsOf, writeSnapshot } from '../../store/ledger/snapshots.ts';
import { assertWritable } from '../../store/ledger/space-table.ts';
import { isVisible, type Row, type RowKey } from '../../store/records/row.ts';
import { DELETED, edit } from '../../store/write/local-edit.ts';
import { checkObject, takeInput } from '../../store/write/patcher.ts';
import { currentRow } from '../../store/write/trail.ts';
import { chosenCopy, replacedCopy } from '../../sync/merge/copies.ts';
import type { Access } from '../access.ts';
import { openLogged, requireTable, trustedPart } from '../logged-record.ts';
import { type WatchableList, watchableList } from '../watch-list.ts';
import { type Conflict, describe, trusting } from './describe.ts';
import { dismissShared, sharedEntries, sharedEntry, sharesLog } from './shared-log.ts';

export interface Conflicts extends WatchableList<Conflict> {
  /** Makes `record` the record, or with `null` deletes it. On a resolved conflict, this puts back what lost. */
  resolve(id: string, record: object | null): Promise<void>;
  /** Forgets a resolved conflict. */
  dismiss(id: string): Promise<void>;
}

async function resolvedCopy(
  store: StoreContext,
  codec: RecordCodec,
  entry: ConflictEntry,
  row: Row | undefined,
  record: Fields,
): Promise<Opened> {
  const { key } = entry;
  const open = (copy: Copy | null, at: RowKey = key): Promise<Opened | null> =>
    openLogged(store, at, copy).then(
      (opened) => opened ?? null,
      (error: unknown) => {
        // The list showed this copy without its encrypted fields. Writing that back would clear them.
        const hidden = isWrongKey(error) && sealedIn(decodeFields(copy!.text!));
        if (!hidden || hidden.some((field) => own(record, field) === undefined)) throw error;
        return null;
      },
    );
  const theirs = isLive(entry.theirs) ? await open(trustedPart(store, key, entry.theirs)) : null;
  const current = isVisible(row) ? await open(row, row) : null;
  if (row?.held === entry.id) {
    const base = await openLogged(store, key, entry.base).catch(unlessWrongKey);
    return chosenCopy(codec, key.id, record, { base: base ?? null, mine: current, theirs });
  }
  const sources = [current, theirs, await open(entry.mine)].filter((source) => source !== null);
  return replacedCopy(codec, key.id, record, sources);
}

async function resolve(batch: Batch, id: string, chosen: object | null): Promise<void> {
  const { store } = batch;
  if (chosen !== null) checkObject(chosen, 'The resolved record');
  const shared = sharesLog(store) ? await sharedEntry(store, id) : undefined;
  const entry = (await conflictLog.get(store, id)) ?? (shared && trusting(store, shared));
  if (!entry)
    throw new HaversackError('not-found', `There is no conflict "${id}". It may have been dismissed.`);
  const table = requireTable(store, entry.key.collection);
  const { codec } = table;
  const record = chosen && takeInput(store, table, entry.key.id, chosen);
  const before = await currentRow(batch, entry.key);
  const key = before ?? entry.key;
  // Someone who became a viewer must still be able to end their open conflict. The server then has its say.
  if (!before?.held) await assertWritable(store, key.space);
  const opened = record && (await resolvedCopy(store, codec, entry, before, record));
  const written = opened ? codec.write(key.id, opened, await store.keys(key.space)) : DELETED;
  // Clean-up may have dropped the record. The server still has it, and must not take this for an older edit.
  const sides = [entry.theirs, entry.mine].filter(isLive);
  const version = Math.max(0, ...sides.map((side) => side.version)) + 1;
  // Its copies are under the key of its own space, and stand for nothing in one that the record has moved to.
  const deleted = !record && key.space === entry.key.space && sides[0];
  const presumed = { ...(deleted || { text: null, schema: store.schema.version }), version };
  const after = edit(batch, key, before, written, { presumed });
  if (before?.held !== id) return;
  await closeConflict(batch, before);
  batch.put(after, { ...after, held: null });
  // Sealed snapshots of the record were never merged with their change, and would undo it.
  for (const snapshot of await snapshotsOf(store, key))
    writeSnapshot(batch, { ...snapshot, ...copyOf(after) });
}

async function dismiss(batch: Batch, id: string): Promise<void> {
  const entry = await conflictLog.get(batch.store, id);
  if (entry && (await batch.row(entry.key))?.held === id) {
    throw new HaversackError('invalid-argument', `Conflict "${id}" is open. Resolve it first.`);
  }
  conflictLog.remove(batch, id);
  if (sharesLog(batch.store)) await dismissShared(batch, id);
}

function mayHaveMoved(conflicts: readonly Conflict[], { records }: StoreEvent): boolean {
  const ids = new Set(conflicts.map(({ recordId }) => recordId));
  return records.some(([, id]) => ids.has(id));
}

export function createConflicts(access: Access): Conflicts {
  const { store } = access;
  const load = async (): Promise<Conflict[]> => {
    const own = await conflictLog.list(store);
    const shared = new Map(
      (sharesLog(store) ? await sharedEntries(store) : []).map((entry) => [entry.id, entry]),
    );
    const ids = new Set(own.map(({ id }) => id));
    const others = [...shared.values()].filter(({ id }) => !ids.has(id));
    const all = await Promise.all([
      ...own.map((entry) => describe(store, entry, shared.get(entry.id))),
      ...others.map((entry) => describe(store, undefined, entry)),
    ]);
    return others.length > 0 ? all.sort((a, b) => a.at.getTime() - b.at.getTime()) : all;
  };
  return {
    ...watchableList(store, 'conflicts', load, mayHaveMoved),
    resolve: (id, record) => access.write((batch) => resolve(batch, id, record)),
    dismiss: (id) => store.write(sharesLog(store) ? 'local' : 'remote', (batch) => dismiss(batch, id)),
  };
}
