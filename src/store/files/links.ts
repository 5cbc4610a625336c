import { BY_KEY } from '../records/row-codec.ts';
import type { RowKey } from '../records/row.ts';
import type { SqlReader, SqlWriter } from '../sql.ts';
import type { Mentions } from './mentions.ts';

// Which rows refer to which files. A link is `confirmed` if the server's copy of the record has it.

export const CREATE_LINKS: readonly string[] = [
  `CREATE TABLE IF NOT EXISTS file_links (
    collection TEXT NOT NULL, id TEXT NOT NULL, space TEXT NOT NULL, name TEXT NOT NULL,
    file TEXT, confirmed INTEGER NOT NULL, PRIMARY KEY (collection, id, space, name)) WITHOUT ROWID`,
  'CREATE INDEX IF NOT EXISTS file_links_name ON file_links (name, space)',
  'CREATE INDEX IF NOT EXISTS file_links_file ON file_links (file)',
  'CREATE INDEX IF NOT EXISTS file_links_unsent ON file_links (file) WHERE NOT confirmed',
];

const toKeys = (rows: unknown[][]): RowKey[] =>
  rows.map(([collection, id, space]) => ({ collection, id, space }) as RowKey);

export interface RowLinks {
  readonly key: RowKey;
  readonly confirmed: Mentions;
  readonly current: Mentions;
}

export function writeLinks(batch: SqlWriter, rows: readonly RowLinks[]): void {
  batch.runEach(
    `DELETE FROM file_links WHERE ${BY_KEY}`,
    rows.map(({ key }) => [key.collection, key.id, key.space]),
  );
  batch.runEach(
    'INSERT INTO file_links VALUES (?, ?, ?, ?, ?, ?)',
    rows.flatMap(({ key, confirmed, current }) =>
      Array.from(new Map([...current, ...confirmed]), ([name, { file }]) => [
        key.collection,
        key.id,
        key.space,
        name,
        file,
        +confirmed.has(name),
      ]),
    ),
  );
}

/** The id behind a name, if any row has shown it. */
export function fileNamed(sql: SqlReader, name: string): Promise<string | undefined> {
  return sql.value<string>('SELECT file FROM file_links WHERE name = ? AND file IS NOT NULL LIMIT 1', name);
}

/** It may be, though no row can be opened to show the id. */
export async function isLinked(sql: SqlReader, name: string): Promise<boolean> {
  return !!(await sql.value('SELECT 1 FROM file_links WHERE name = ? LIMIT 1', name));
}

export async function anyLinks(sql: SqlReader): Promise<boolean> {
  return !!(await sql.value('SELECT 1 FROM file_links LIMIT 1'));
}

export async function lockedRows(sql: SqlReader): Promise<RowKey[]> {
  return toKeys(await sql.query('SELECT DISTINCT collection, id, space FROM file_links WHERE file IS NULL'));
}

/** The rows of a space that the server has, but for a file which it is owed. With `sentToo`, that it was ever sent. */
export async function rowsOwingFiles(sql: SqlReader, space: string, sentToo: boolean): Promise<RowKey[]> {
  return toKeys(
    await sql.query(
      `SELECT DISTINCT l.collection, l.id, l.space FROM file_homes h JOIN file_links l USING (name, space)
       WHERE h.space = ? AND h.own AND (h.state IN ('due', 'refused') OR ?)`,
      space,
      +sentToo,
    ),
  );
}

export function dropSpaceLinks(batch: SqlWriter, space: string): void {
  batch.run('DELETE FROM file_links WHERE space = ?', space);
}

/** Those of rows that went without a change being listed, as in a repair. */
export function dropStrayLinks(batch: SqlWriter): void {
  batch.run(
    `DELETE FROM file_links WHERE NOT EXISTS (SELECT 1 FROM records r
       WHERE r.collection = file_links.collection AND r.id = file_links.id AND r.space = file_links.space AND (r.size > 0 OR r.base IS NOT NULL))`,
  );
}
