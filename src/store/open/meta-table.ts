import type { Statement } from '../../platform/platform.ts';
import type { SqlReader, SqlWriter } from '../sql.ts';

/** The file's settings, by key. */
export type Meta = ReadonlyMap<string, string>;

/** Present while the links between rows and files are complete. */
export const FILES_LINKED = 'files-linked';

export function dropMeta(batch: SqlWriter, key: string): void {
  batch.run('DELETE FROM meta WHERE key = ?', key);
}

export async function readMeta(sql: SqlReader): Promise<Meta> {
  return new Map((await sql.query('SELECT key, value FROM meta')) as [string, string][]);
}

export function metaStatement(
  key: string,
  value: string,
  ifPresent: 'REPLACE' | 'IGNORE' = 'REPLACE',
): Statement {
  return { sql: `INSERT OR ${ifPresent} INTO meta VALUES (?, ?)`, runs: [[key, value]] };
}
