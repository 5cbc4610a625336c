import type { Batch } from '../../store/commit/batch.ts';
import { entangledAmong } from '../../store/integrity/entangled.ts';
import { conflictLog } from '../../store/ledger/logs.ts';
import { placeOf } from '../../store/records/row.ts';
import type { ImportOptions, ImportResult } from '../collection.ts';
import type { Incoming, Spool } from './spool.ts';
import { writeImport } from './write-import.ts';

/** Gives each record the space that it goes to. */
type Place = (records: Incoming[]) => Promise<Incoming[]>;

/**
 * Writes a small import into the batch. Of a large one the batch gets only the records that bear on each other, so
 * that the schema's rules see those together; the rest is spilled a page at a time.
 */
export async function writeSpool(
  batch: Batch,
  spool: Spool,
  options: ImportOptions,
  place: Place,
  inOnePiece = false,
): Promise<ImportResult> {
  batch.sizeBefore = spool.sizeBefore;
  const kept: Incoming[] = [];
  if (spool.sizeBefore === undefined || inOnePiece) {
    for await (const page of spool.pages()) kept.push(...page);
    return writeImport(batch, await place(kept), options);
  }

  const sum = { imported: 0, replaced: 0, skipped: 0 };
  const count = ({ imported, replaced, skipped }: ImportResult): void => {
    sum.imported += imported;
    sum.replaced += replaced;
    sum.skipped += skipped;
  };
  const anyOpen = (await conflictLog.list(batch.store, 'open')).length > 0;
  for await (const page of spool.pages()) {
    let records = await place(page);
    const keep = (picks: (record: Incoming) => boolean): void => {
      kept.push(...records.filter(picks));
      records = records.filter((record) => !picks(record));
    };
    keep((record) => spool.mayClash(record));
    let part = batch.part();
    let result = await writeImport(part, records, options);
    const entangled = await entangledAmong(batch, part.changes, anyOpen);
    if (entangled.size > 0) {
      keep((record) => entangled.has(placeOf(record)));
      result = await writeImport((part = batch.part()), records, options);
    }
    count(result);
    await batch.spill(part);
  }
  count(await writeImport(batch, kept, options));
  return sum;
}
