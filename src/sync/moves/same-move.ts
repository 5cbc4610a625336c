import { isArrival } from '../../protocol/marks.ts';
import { ruleTreeOf } from '../../schema/merge-rules.ts';
import { sameValue } from '../../schema/values.ts';
import type { Copy } from '../../store/codec/copy.ts';
import { isLive, isWrongKey, type RecordCodec } from '../../store/codec/record-codec.ts';
import type { Batch } from '../../store/commit/batch.ts';
import { logConflict } from '../../store/ledger/logs.ts';
import { readSpace } from '../../store/ledger/space-table.ts';
import { want } from '../../store/ledger/wanted.ts';
import { confirmedCopy, confirmedRow, isVisible, type Row } from '../../store/records/row.ts';
import { arrivedAfter, arrivedFrom } from '../../store/write/arrival.ts';
import { isUnborn } from '../../store/write/leave-behind.ts';
import { mergeSides } from '../../store/write/merge-copies.ts';
import { causeOf } from '../../store/write/trail.ts';
import { asServerHas } from '../reject.ts';

// Two devices may move one record to the same space. The later one finds the other's copy there, which could as well
// be another record with that id. The delete that ends the other's move shows that both come from one original. Until
// then only the copy's version can, in a collection that adds up.

/** Whether nobody else has the record in this space. A copy that has joined their move stands for theirs, met or not. */
export function isOnlyHere(row: Row): boolean {
  return isUnborn(row) && !(isLive(row.base) && isArrival(row.version));
}

/** The original of `copy`, if that is the unsent half of a move of a record that others know. */
export async function originalOf(batch: Batch, copy: Row): Promise<Row | undefined> {
  if (!isUnborn(copy) || isLive(copy.base) || copy.held !== null) return undefined;
  const original = (await batch.rowsWithId(copy.collection, copy.id)).find(
    (row) => row.movedTo === copy.space && isLive(row) && !row.lost && !isOnlyHere(row),
  );
  return original && !(await readSpace(batch.store, original.space))?.frozen ? original : undefined;
}

/** The original's confirmed copy, under the key of the space that it moves to. Undefined if this app cannot read it. */
async function carriedOver(batch: Batch, codec: RecordCodec, original: Row): Promise<Copy | undefined> {
  const { store } = batch;
  const confirmed = confirmedCopy(original);
  if (!isLive(confirmed)) return undefined;
  const [from, to] = [await store.keys(original.space), await store.keys(original.movedTo!)];
  try {
    const { text } = codec.write(original.id, codec.read(original.id, confirmed, from), to);
    return { text, version: 0, schema: store.schema.version };
  } catch (error) {
    if (isWrongKey(error)) throw error;
    return undefined;
  }
}

/** They have finished the same move. If this device's copy has yet to meet theirs, the original is the base of both. */
export async function joinTheirMove(batch: Batch, original: Row): Promise<void> {
  const codec = batch.store.tables.get(original.collection)?.codec;
  const copy = await batch.row({ ...original, space: original.movedTo! });
  if (!codec || !copy || copy.queued === null || (await originalOf(batch, copy))?.space !== original.space)
    return;
  const base = await carriedOver(batch, codec, original);
  if (!base) return;
  batch.put(copy, { ...copy, base, echo: false });
  // Their copy may have been deleted since, and a push would meet no tombstone.
  if ((await readSpace(batch.store, copy.space))?.pruned) want(batch, copy);
}

/**
 * If `theirs` and the original are the halves of a move that another device has yet to finish, that move takes the place
 * of this one. Gives `copy` as it is then: an edit of theirs, by what this device has changed and not sent.
 *
 * Only that device knows which edits of the original its copy lacks, so it alone may forward them and delete the
 * original. Until then the original shows here, as it does on every other device.
 */
export async function yieldToTheirMove(
  batch: Batch,
  original: Row,
  copy: Row,
  theirs: Row,
): Promise<Row | undefined> {
  const { store } = batch;
  const codec = store.tables.get(copy.collection)?.codec;
  const halves = arrivedFrom(store, theirs, original) || arrivedFrom(store, original, theirs);
  const base =
    codec &&
    halves &&
    !isUnborn(original) &&
    isVisible(theirs) &&
    (await carriedOver(batch, codec, original));
  if (!base) return undefined;
  // Its own unsent edits went with the copy.
  const content = await asServerHas(batch, original, confirmedCopy(original)!);
  batch.put(original, confirmedRow(original, content, original.rev, original.seq, batch.now));
  const joined = { ...copy, base, echo: false };
  batch.put(copy, joined);
  return joined;
}

/** Whether `theirs` is the record that `original` was, away and back, so that what differs is an edit like any other. */
export async function cameBack(batch: Batch, original: Row, theirs: Row): Promise<boolean> {
  const copy = await batch.row({ ...original, space: original.movedTo! });
  if (!copy || !isArrival(theirs.version)) return false;
  // If it was made from this device's own copy, each device would delete the other's.
  return isUnborn(copy) || !arrivedFrom(batch.store, theirs, copy) || !arrivedAfter(theirs, copy);
}

/** The copies are about to meet as two inserts. Equal counts are then no clash, though each may hold an increment. */
export async function logEqualCounts(batch: Batch, original: Row, copy: Row, theirs: Row): Promise<void> {
  const codec = batch.store.tables.get(copy.collection)?.codec;
  if (!codec || !ruleTreeOf(codec.definition).counts || !isVisible(copy) || !isVisible(theirs)) return;
  const start = await carriedOver(batch, codec, original);
  if (!isLive(start)) return;
  const keys = await batch.store.keys(copy.space);
  const [base, mine, other] = [start, copy, theirs].map((side) => codec.read(copy.id, side, keys));
  const [asInserts, asEdits] = [null, base!].map((from) =>
    mergeSides(codec, { base: from, mine: mine!, theirs: other! }),
  );
  if (asInserts!.clashes.length === 0 && !sameValue(asInserts!.fields, asEdits!.fields))
    logConflict(batch, copy, 'resolved', { base: start, mine: copy, theirs });
}

/** The copy has met a tombstone, which may be that of another device's half-done move. An insert beats one without a word. */
export function logOverruledDelete(batch: Batch, copy: Row, theirs: Row, result: Row): void {
  if (causeOf(theirs) && isVisible(result) && !batch.conflicted.includes(copy))
    logConflict(batch, copy, 'resolved', { base: null, mine: copy, theirs });
}
