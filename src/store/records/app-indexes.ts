import type { Statement } from '../../platform/platform.ts';
import type { SqlReader, SqlWriter } from '../sql.ts';
import { columnSql, itemsSql, visibleIn } from './column.ts';
import type { ListIndex } from './index-plan.ts';
import type { RowChange } from './row.ts';
import type { Table } from './table.ts';

const TRIGGERS = ['insert', 'update', 'delete'];

/** Triggers keep it, so that it follows every statement on `records` at no further call. */
function listIndexSql(collection: string, { name, column }: ListIndex): string[] {
  const items = (row: string, from = ''): string =>
    `INSERT INTO ${name} SELECT DISTINCT atom, ${row}rid FROM ${from}${itemsSql(column, row)}`;
  const add = `${items('new.')};`;
  const remove = `DELETE FROM ${name} WHERE rid = old.rid AND item IN (SELECT atom FROM ${itemsSql(column, 'old.')});`;
  const changed = `${visibleIn(collection, 'new.')} OR ${visibleIn(collection, 'old.')}`;
  return [
    `CREATE TABLE ${name} (item NOT NULL, rid INTEGER NOT NULL, PRIMARY KEY (item, rid)) WITHOUT ROWID`,
    items('r.', `(SELECT rid, data FROM records WHERE ${visibleIn(collection)}) r CROSS JOIN `),
    `CREATE TRIGGER ${name}_insert AFTER INSERT ON records WHEN ${visibleIn(collection, 'new.')} BEGIN ${add} END`,
    `CREATE TRIGGER ${name}_update AFTER UPDATE OF data ON records
     WHEN (${changed}) AND ${columnSql(column, 'old.')} IS NOT ${columnSql(column, 'new.')} BEGIN ${remove} ${add} END`,
    `CREATE TRIGGER ${name}_delete AFTER DELETE ON records WHEN ${visibleIn(collection, 'old.')} BEGIN ${remove} END`,
  ];
}

function dropListIndexSql(name: string): string[] {
  return [
    ...TRIGGERS.map((event) => `DROP TRIGGER IF EXISTS ${name}_${event}`),
    `DROP TABLE IF EXISTS ${name}`,
  ];
}

function indexStatements(table: Table): Statement[] {
  const indexes = table.indexes.map(({ name, columns }) => {
    // With the key last, the index gives ties in their final order, and a page needs no sort.
    const terms = [...columns.map((column) => columnSql(column)), 'id', 'space'].join(', ');
    return `CREATE INDEX IF NOT EXISTS ${name} ON records (${terms}) WHERE ${visibleIn(table.name)}`;
  });
  const lists = table.listIndexes.flatMap((index) => [
    ...dropListIndexSql(index.name),
    ...listIndexSql(table.name, index),
  ]);
  return [...indexes, ...lists].map((sql) => ({ sql, runs: [[]] }));
}

export function createIndexes(batch: SqlWriter, table: Table): void {
  for (const { sql } of indexStatements(table)) batch.run(sql);
}

export function dropListIndex(batch: SqlWriter, name: string): void {
  for (const sql of dropListIndexSql(name)) batch.run(sql);
}

export function dropIndexes(batch: SqlWriter, table: Table): void {
  for (const { name } of table.indexes) batch.run(`DROP INDEX IF EXISTS ${name}`);
  for (const { name } of table.listIndexes) dropListIndex(batch, name);
}

const EMPTIED_AT_ONCE = 1000;

/**
 * Like `createIndexes`, for a `rebuild` batch that writes every row of the collection after this. SQLite sorts a new
 * index in memory, so these are made while the rows have nothing to index, and fill as the rows are written.
 */
export async function createEmptyIndexes(sql: SqlReader, batch: SqlWriter, table: Table): Promise<void> {
  const last = (await sql.value('SELECT max(rid) FROM records')) ?? 0;
  const starts = Array.from({ length: Math.ceil(last / EMPTIED_AT_ONCE) }, (_, i) => i * EMPTIED_AT_ONCE);
  dropIndexes(batch, table);
  batch.runEach(
    'UPDATE records NOT INDEXED SET data = NULL WHERE rid > ? AND rid <= ? AND collection = ?',
    starts.map((start) => [start, start + EMPTIED_AT_ONCE, table.name]),
  );
  createIndexes(batch, table);
}

/** Leaves the collection's word indexes empty, for a `rebuild` batch to fill. */
export function resetWordIndexes(batch: SqlWriter, { wordIndexes }: Table): void {
  for (const { name } of wordIndexes) {
    batch.run(`DROP TABLE IF EXISTS ${name}`);
    batch.run(
      `CREATE VIRTUAL TABLE ${name} USING fts5(words, content='', contentless_delete=1, tokenize='ascii')`,
    );
  }
}

/** Below this many new rows, the indexes are simply kept up. */
const BULK_ROWS = 5000;

/**
 * Building an index from sorted rows is several times faster than adding to it in random order. So a
 * batch that more than doubles the database drops its indexes first, and this gives them again.
 */
export async function deferIndexes(
  sql: SqlReader,
  batch: SqlWriter,
  all: Iterable<Table>,
  changes: readonly RowChange[],
): Promise<Statement[]> {
  if (changes.length < BULK_ROWS) return [];
  const existing = (await sql.value('SELECT max(rid) FROM records')) ?? 0;
  const added = new Map<string, number>();
  for (const { key, before } of changes)
    if (!before) added.set(key.collection, (added.get(key.collection) ?? 0) + 1);
  const tables = [...all].filter(({ name }) => (added.get(name) ?? 0) >= Math.max(existing, BULK_ROWS));
  for (const table of tables) dropIndexes(batch, table);
  return tables.flatMap(indexStatements);
}
