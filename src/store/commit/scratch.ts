import type { Connection, Platform, SqlValue, Statement } from '../../platform/platform.ts';
import type { Random } from '../../platform/random.ts';
import type { SqlReader } from '../sql.ts';

export interface ScratchHost extends SqlReader {
  readonly connection: Connection;
  readonly platform: Platform;
  readonly random: Random;
}

const NAME = /^scratch_[0-9a-f]+$/;
/** Another process may still be at work on a table that it wrote to more recently. If it is anyway, its work fails whole. */
const ABANDONED_MS = 60 * 60_000;
/** Large work passes over each page once, and would fill a larger cache to no gain. */
const CACHE_KB = 4000;

export const once = (sql: string, ...params: SqlValue[]): Statement => ({ sql, runs: [params] });

function removalOf(name: string): Statement[] {
  return [once(`DROP TABLE IF EXISTS ${name}`), once('DELETE FROM meta WHERE key = ?', name)];
}

/**
 * A table of numbered rows, for work that is too large for memory. Nothing else reads it, so writing to it swaps no
 * stamp. It is in the database's own file, since SQLite's temporary tables are in memory and end with their connection.
 */
export class Scratch {
  readonly name: string;
  /** The rows are numbered from 1 to this. */
  length = 0;
  private readonly host: ScratchHost;
  private readonly columns: readonly string[];
  /** SQLite's `cache_size` from before, which is in kilobytes if it is negative. */
  private cacheSize = 0;

  constructor(host: ScratchHost, columns: readonly string[]) {
    this.host = host;
    this.columns = columns;
    this.name = `scratch_${host.random.token()}`;
  }

  /** A row may be shorter than the table. */
  async append(rows: readonly (readonly SqlValue[])[]): Promise<void> {
    const { name, columns, host } = this;
    if (this.length === 0) {
      this.cacheSize = (await host.value('PRAGMA cache_size'))!;
      if (this.cacheSize < -CACHE_KB) await host.query(`PRAGMA cache_size = -${CACHE_KB}`);
    }
    const statements = [once('INSERT OR REPLACE INTO meta VALUES (?, ?)', name, String(host.platform.now()))];
    if (this.length === 0)
      statements.push(once(`CREATE TABLE IF NOT EXISTS ${name} (n INTEGER PRIMARY KEY, ${columns.join()})`));
    const byWidth = new Map<number, SqlValue[][]>();
    for (const row of rows)
      (byWidth.get(row.length) ?? byWidth.set(row.length, []).get(row.length)!).push([++this.length, ...row]);
    for (const [width, runs] of byWidth) {
      const sql = `INSERT OR REPLACE INTO ${name} (n, ${columns.slice(0, width).join()}) VALUES (?${',?'.repeat(width)})`;
      statements.push({ sql, runs });
    }
    await host.connection.commit({ statements });
  }

  async read(number: number): Promise<SqlValue[]> {
    return (await this.host.query(`SELECT ${this.columns.join()} FROM ${this.name} WHERE n = ?`, number))[0]!;
  }

  get removal(): Statement[] {
    return removalOf(this.name);
  }

  /** If this fails, a later open does it. */
  async discard(): Promise<void> {
    const { host, removal, cacheSize } = this;
    await host.connection.commit({ statements: removal }).catch(() => {});
    if (cacheSize < -CACHE_KB) await host.query(`PRAGMA cache_size = ${cacheSize}`).catch(() => {});
  }
}

/** Drops what a crash left behind. */
export async function dropAbandonedScratch(
  host: ScratchHost,
  meta: ReadonlyMap<string, string>,
): Promise<void> {
  for (const [name, at] of meta) {
    if (NAME.test(name) && Math.abs(host.platform.now() - Number(at)) > ABANDONED_MS)
      await host.connection.commit({ statements: removalOf(name) }).catch(() => {});
  }
}
