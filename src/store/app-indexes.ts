import type { Batch } from './batch.ts';
import { fieldSql, visibleIn } from './sql-names.ts';
import type { Table } from './store.ts';

export function createIndexes(batch: Batch, table: Table): void {
  for (const { name, fields } of table.indexes) {
    // With `id` last, the index gives ties in their final order, and a page needs no sort.
    const columns = [...fields.map(fieldSql), 'id'].join(', ');
    batch.run(`CREATE INDEX IF NOT EXISTS ${name} ON records (${columns}) WHERE ${visibleIn(table.name)}`);
  }
}

/** Leaves the collection's search index empty, for a `rebuild` batch to fill. */
export function resetSearch(batch: Batch, { searchTable }: Table): void {
  if (!searchTable) return;
  batch.run(`DROP TABLE IF EXISTS ${searchTable}`);
  batch.run(
    `CREATE VIRTUAL TABLE ${searchTable} USING fts5(words, content='', contentless_delete=1, tokenize='ascii')`,
  );
}
