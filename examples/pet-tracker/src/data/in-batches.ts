import type { Transaction } from 'haversack';
import type { PetDatabase, schema } from './schema.ts';

/** Well under the 1,000 records that a synced transaction may hold. */
const BATCH = 250;

/** Writes for many records of one space, with a commit for each batch and not for each record. */
export async function inBatches(
  db: PetDatabase,
  records: readonly { id: string }[],
  write: (tx: Transaction<typeof schema>, record: { id: string }) => Promise<unknown>,
): Promise<void> {
  for (let start = 0; start < records.length; start += BATCH) {
    await db.transaction((tx) =>
      Promise.all(records.slice(start, start + BATCH).map((record) => write(tx, record))),
    );
  }
}
