import { type Cause, causeOfTombstone, eraOf, isArrival, markFor, MARKS } from '../../protocol/marks.ts';
import { PERSONAL_SPACE } from '../../protocol/space-id.ts';
import type { Batch } from '../commit/batch.ts';
import type { StoreContext } from '../commit/store-context.ts';
import { readSpace, readSpaces, type SpaceEntry } from '../ledger/space-table.ts';
import { isVisible, type Row, type RowKey } from '../records/row.ts';

// The delete that ends a move says where the record went, so that a device with an unsent edit can follow it.
// A delete has no data, so the mark is the low bits of its version. That also makes it outrank every edit.

/** A record that has moved more often than this since is not followed. */
const MAX_HOPS = 8;

type Marker = Pick<StoreContext, 'userId'>;
type Marked = RowKey & Pick<Row, 'text' | 'version' | 'movedTo'>;

export function markOf({ userId }: Marker, target: string, key: RowKey): number {
  return markFor(target === PERSONAL_SPACE ? [target, userId] : [target], key);
}

/** A version above `after`, for the delete of a record that has moved to `target`. */
export function markedVersion(store: Marker, key: RowKey, target: string, after: number): number {
  return (eraOf(after) + (isArrival(after) ? 1 : 2)) * MARKS + markOf(store, target, key);
}

/** Whether a mark came between two versions of a record, so that the later may be another record with its id. */
export function markedBetween(earlier: number, later: number): boolean {
  return eraOf(later) > eraOf(earlier);
}

/** Undefined unless the row is a tombstone, and not one that a move may have left. */
export function causeOf(row: Marked | undefined): Cause | undefined {
  if (!row || row.text !== null || row.movedTo !== null) return undefined;
  return causeOfTombstone(row);
}

export function withCause<T extends Marked>(store: Marker, tombstone: T, cause: Cause): T {
  if (causeOf(tombstone) === cause) return tombstone;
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
