import type { Copy } from '../codec/copy.ts';
import type { Batch } from '../commit/batch.ts';
import { unansweredPush } from '../ledger/pushes.ts';
import type { Row, RowKey } from '../records/row.ts';
import { isOwed } from './homes.ts';
import { mayHoldFiles, mentionsOf } from './mentions.ts';

/**
 * The copies that the server has, or may have, which name a file that it is owed and that a later edit has taken out
 * of the record. `owing` are the space's rows with such a file in their confirmed or their current copy.
 */
export async function earlierCopiesOwingFiles(
  batch: Batch,
  space: string,
  owing: readonly Row[],
): Promise<Row[]> {
  const { store } = batch;
  const sent = (await unansweredPush(store, space))?.units.flat() ?? [];
  const copies: [RowKey, Copy][] = [
    ...owing.flatMap((row): [RowKey, Copy][] => (row.base && row.rev !== null ? [[row, row.base]] : [])),
    ...sent.map(({ collection, id, data, version, schema }): [RowKey, Copy] => [
      { space, collection, id },
      { text: data, version, schema },
    ]),
  ];
  const keys = await store.keys(space);
  const kept = new Set<string>();
  const found: Row[] = [];
  for (const [key, copy] of copies) {
    const row = mayHoldFiles(store, key.collection, copy.text) && (await batch.row(key));
    if (!row) continue;
    const current = mentionsOf(store, key, row.text, keys);
    const before = kept.size;
    for (const name of mentionsOf(store, key, copy.text, keys).keys())
      if (!current.has(name) && (await isOwed(store, { space, name }))) kept.add(name);
    if (kept.size > before) found.push({ ...row, ...copy, base: null, group: null, held: null });
  }
  return found;
}
