// Once the server has dropped tombstones that a device never pulled, the device asks for its records by id, and
// takes each that the server lacks for deleted.
import { SHARED_LOG } from '../protocol/limits.ts';
import type { Pruning, RecordKey, ServerRecord } from '../protocol/wire.ts';
import { isLive } from '../store/codec/record-codec.ts';
import type { Batch } from '../store/commit/batch.ts';
import type { StoreContext } from '../store/commit/store-context.ts';
import { markEchoes, markMaybeLost } from '../store/ledger/history.ts';
import { senderOf, unansweredPush } from '../store/ledger/pushes.ts';
import { readSpace, type SpaceEntry } from '../store/ledger/space-table.ts';
import { want, wantAllThrough } from '../store/ledger/wanted.ts';
import { confirmedCopy, type Row } from '../store/records/row.ts';
import { nextSpace, withCause } from '../store/write/trail.ts';

/** Since the restore, another device may have given back a lost record, and its delete may be among those dropped. */
function doubtsLost({ forkedAt = 0 }: SpaceEntry, { through }: Pruning): boolean {
  return through > forkedAt;
}

/** Acts on the server's latest prune, and gives the changes to the space's entry. Wanted records do not upload. */
export async function meetPruning(
  batch: Batch,
  space: SpaceEntry,
  pruned: Pruning,
): Promise<Partial<SpaceEntry>> {
  if (space.pruned?.tag === pruned.tag) return {};
  if (space.cursor >= pruned.through) return { pruned };
  wantAllThrough(batch, space.id, pruned.through, doubtsLost(space, pruned));
  const push = await unansweredPush(batch.store, space.id);
  const sent = push?.units.flat() ?? [];
  // This also has the push withdrawn. If it had applied, its records may be among the deleted.
  for (const { collection, id } of sent) want(batch, { space: space.id, collection, id });
  if (!push || senderOf(push)) return { pruned };
  // An app from before there were senders made it, so its receipt may be gone.
  markEchoes(batch, space.id, sent);
  markMaybeLost(batch, space.id, sent);
  return { pruned, forkedAt: 0 };
}

/** The originals in `space` that are moving to a pruned one, where another device may have moved and deleted them first. */
export async function originalsInDoubt(store: StoreContext, space: SpaceEntry): Promise<Row[]> {
  if (space.cursor >= (space.anchor?.seq ?? 0)) return [];
  const originals: Row[] = [];
  for (const row of await store.records.moving()) {
    const isOriginal = row.space === space.id && row.text !== null && row.rev !== null;
    if (isOriginal && (await readSpace(store, row.movedTo!))?.pruned) originals.push(row);
  }
  return originals;
}

/** Whether the row stands for the copy of a move that another device has finished. */
async function joinedTheirMove(batch: Batch, row: Row): Promise<boolean> {
  for (const other of isLive(row.base) ? await batch.rowsWithId(row.collection, row.id) : [])
    if (
      other.queued === null &&
      other.text === null &&
      (await nextSpace(batch.store, other))?.id === row.space
    )
      return true;
  return false;
}

async function wasDeleted(batch: Batch, row: Row, space: SpaceEntry, pruned: Pruning): Promise<boolean> {
  if (row.rev !== null) return row.seq <= pruned.through && isLive(confirmedCopy(row));
  // No log would keep an entry of the shared log, and one that comes back does no harm.
  if (!isLive(row) || row.collection === SHARED_LOG) return false;
  return row.lost ? doubtsLost(space, pruned) : joinedTheirMove(batch, row);
}

/** Tombstones in place of the pruned ones, for records that the server has just said it lacks. Each outranks any edit. */
export async function prunedTombstones(
  batch: Batch,
  space: SpaceEntry,
  absent: readonly RecordKey[],
): Promise<ServerRecord[]> {
  const { pruned } = space;
  if (!pruned || absent.length === 0) return [];
  const tombstones: ServerRecord[] = [];
  for (const row of await batch.rows(space.id, absent)) {
    if (!row || !(await wasDeleted(batch, row, space, pruned))) continue;
    const tombstone = { ...row, text: null, movedTo: null, version: row.version + 1 };
    const { collection, id, schema, version } = withCause(batch.store, tombstone, 'deleted');
    tombstones.push({ collection, id, data: null, version, schema, seq: pruned.seq, rev: pruned.tag });
  }
  return tombstones;
}
