import { ruleTreeOf } from '../../schema/merge-rules.ts';
import { sameValue } from '../../schema/values.ts';
import type { Copy } from '../../store/codec/copy.ts';
import { isLive, isWrongKey, type RecordCodec } from '../../store/codec/record-codec.ts';
import type { Batch } from '../../store/commit/batch.ts';
import { logConflict } from '../../store/ledger/logs.ts';
import { readSpace } from '../../store/ledger/space-table.ts';
import { confirmedCopy, isVisible, type Row } from '../../store/records/row.ts';
import { isUnborn } from '../../store/write/leave-behind.ts';
import { mergeSides } from '../../store/write/merge-copies.ts';

// Two devices may move one record to the same space. The later one finds the other's copy there, which could as well
// be another record with that id. Only the delete that ends the other's move shows that both come from one original.

/** The original of `copy`, if that is the unsent half of a move of a record that others know. */
export async function originalOf(batch: Batch, copy: Row): Promise<Row | undefined> {
  if (!isUnborn(copy) || isLive(copy.base) || copy.held !== null) return undefined;
  const original = (await batch.rowsWithId(copy.collection, copy.id)).find(
    (row) => row.movedTo === copy.space && isLive(row) && !row.lost && !isUnborn(row),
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
  if (base) batch.put(copy, { ...copy, base, echo: false });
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
