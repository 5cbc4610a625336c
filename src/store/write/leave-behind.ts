import { plainContent } from '../codec/copy.ts';
import { isLive } from '../codec/record-codec.ts';
import type { Batch } from '../commit/batch.ts';
import { namesInPush } from '../ledger/pushes.ts';
import { dropSnapshots } from '../ledger/snapshots.ts';
import { confirmedCopy, confirmedRow, nameOf, type Row } from '../records/row.ts';
import { markedVersion } from './trail.ts';

/** Whether the server has no copy of the record in this space, as far as the device has been told. */
export function isUnborn(row: Row): boolean {
  return !row.lost && (row.rev === null || !isLive(confirmedCopy(row)));
}

/** What is left of an unborn row that will not be sent: a tombstone that the server is not told of. */
export function unsentTombstone(batch: Batch, row: Row, target: string): Row {
  const version = markedVersion(batch.store, row, target, row.version);
  return confirmedRow(
    row,
    plainContent({ text: null, version, schema: row.schema }),
    row.rev,
    row.seq,
    batch.now,
  );
}

/** The hidden rows of the record whose moves have led to `row`, and are not finished. */
async function earlierRows(batch: Batch, row: Row): Promise<Row[]> {
  return (await batch.rowsWithId(row.collection, row.id)).filter(({ movedTo }) => movedTo === row.space);
}

/** Where other devices know the record to be: at `row`, unless that is only the unsent copy of a move. */
export async function originOf(batch: Batch, row: Row): Promise<Row> {
  return (isUnborn(row) && (await earlierRows(batch, row)).find(isLive)) || row;
}

/** Hides the original of a move. Nothing more of it is sent to its space but, in the end, its delete. */
export async function leaveBehind(batch: Batch, original: Row, target: string): Promise<void> {
  const earlier = await earlierRows(batch, original);
  for (const row of earlier) batch.put(row, { ...row, movedTo: target });
  dropSnapshots(batch, original);

  // If it is only the unsent copy of an earlier move, that move's original is the one to come back to.
  const stopover = isUnborn(original) && earlier.some(isLive);
  if (stopover && !(await namesInPush(batch.store, original.space)).has(nameOf(original)))
    batch.put(original, unsentTombstone(batch, original, target));
  else batch.put(original, { ...original, movedTo: target, group: null });
}
