import { fingerprint, PERSONAL_SPACE } from '../../protocol/space-id.ts';
import type { Batch } from '../commit/batch.ts';
import type { StoreContext } from '../commit/store-context.ts';
import { readSpace, readSpaces, type SpaceEntry } from '../ledger/space-table.ts';
import { isVisible, type Row, type RowKey } from '../records/row.ts';

// The delete that ends a move says where the record went, so that a device with an unsent edit can follow it.
// A delete has no data, so the mark is the low bits of its version. That also makes it outrank every edit.

export const MARKS = 2 ** 24;
/** A record that has moved more often than this since is not followed. */
const MAX_HOPS = 8;

export function markOf({ userId }: StoreContext, target: string, { collection, id }: RowKey): number {
  const space = target === PERSONAL_SPACE ? [target, userId] : [target];
  return parseInt(fingerprint(JSON.stringify([...space, collection, id])).slice(0, 6), 16);
}

/** The high bits of a version. A marked delete starts an even era, and the copy of a move may start an odd one. */
export function eraOf(version: number): number {
  return Math.floor(version / MARKS);
}

/** Whether the record came to its space by a move that says so. See arrival.ts. */
export function isArrival(version: number): boolean {
  return eraOf(version) % 2 === 1;
}

/** A version above `after`, for the delete of a record that has moved to `target`. */
export function markedVersion(store: StoreContext, key: RowKey, target: string, after: number): number {
  return (eraOf(after) + (isArrival(after) ? 1 : 2)) * MARKS + markOf(store, target, key);
}

/** Whether a mark came between two versions of a record, so that the later may be another record with its id. */
export function markedBetween(earlier: number, later: number): boolean {
  return eraOf(later) > eraOf(earlier);
}

/**
 * Why a record was deleted, where that is marked too.
 *
 * - `cascade`: along with its parent.
 * - `orphaned`: by sync, because it met a parent that was deleted without it.
 * - `deleted`: plainly, but at a version that could be taken for a move's.
 */
export type Cause = 'cascade' | 'orphaned' | 'deleted';
const CAUSES: Cause[] = ['deleted', 'cascade', 'orphaned'];

/** Undefined unless the row is a tombstone, and not one that a move may have left. */
export function causeOf(store: StoreContext, row: Row | undefined): Cause | undefined {
  if (!row || row.text !== null || row.movedTo !== null) return undefined;
  return row.version < MARKS || isArrival(row.version)
    ? 'deleted'
    : CAUSES.find((cause) => markOf(store, cause, row) === row.version % MARKS);
}

export function withCause(store: StoreContext, tombstone: Row, cause: Cause): Row {
  if (causeOf(store, tombstone) === cause) return tombstone;
  return { ...tombstone, version: markedVersion(store, tombstone, cause, tombstone.version) };
}

/** The space that the row has moved to, if this device is in it. */
export async function nextSpace(store: StoreContext, row: Row): Promise<SpaceEntry | undefined> {
  if (row.movedTo !== null) return readSpace(store, row.movedTo);
  if (row.text !== null || row.version < MARKS) return undefined;
  return (await readSpaces(store)).find(
    ({ id }) => id !== row.space && markOf(store, id, row) === row.version % MARKS,
  );
}

type RowSource = Pick<Batch, 'store' | 'row'>;

/** Each place that the record has moved on to from `start`, with the row that the device has there. */
export async function trailOf(
  batch: RowSource,
  start: Row,
): Promise<{ space: SpaceEntry; row: Row | undefined }[]> {
  const trail = [];
  for (let row: Row | undefined = start; row && trail.length < MAX_HOPS;) {
    const space = await nextSpace(batch.store, row);
    if (!space) break;
    row = space.id === start.space ? undefined : await batch.row({ ...start, space: space.id });
    if (space.id !== start.space) trail.push({ space, row });
  }
  return trail;
}

/** The row that the record is now: the one at `key`, unless that has moved. */
export async function currentRow(batch: RowSource, key: RowKey): Promise<Row | undefined> {
  const row = await batch.row(key);
  const last = row && (await trailOf(batch, row)).pop()?.row;
  return isVisible(last) ? last : row;
}
