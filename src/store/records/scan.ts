import type { SqlRow, SqlValue } from '../../platform/platform.ts';
import type { SqlReader } from '../sql.ts';
import { ROW_COLUMNS } from './row-codec.ts';

const PAGE_ROWS = 1000;
const PAGE_BYTES = 8 * 1024 * 1024;

export interface ScanOptions {
  /** The partial index that holds all the rows, if one does. */
  readonly index?: string;
  readonly columns?: string;
}

/** Walks the rows that meet `condition` in pages, bounded by count and size, as the columns `ROW_COLUMNS`. */
export class Scan {
  private readonly sql: SqlReader;
  private readonly condition: string;
  private readonly params: SqlValue[];
  private readonly columns: string;
  private after = 0;

  constructor(
    sql: SqlReader,
    condition: string,
    params: SqlValue[] = [],
    { index, columns = ROW_COLUMNS }: ScanOptions = {},
  ) {
    this.columns = columns;
    this.sql = sql;
    this.condition = `FROM records ${index ? `INDEXED BY ${index}` : 'NOT INDEXED'} WHERE ${condition} AND rid > ?`;
    this.params = params;
  }

  /** Undefined after the last page. */
  async next(rows = PAGE_ROWS): Promise<SqlRow[] | undefined> {
    const { sql, condition, params, after } = this;
    const sizes = await sql.query(
      `SELECT rid, size ${condition} ORDER BY rid LIMIT ${rows}`,
      ...params,
      after,
    );
    if (sizes.length === 0) return undefined;
    let bytes = 0;
    for (const [rid, size] of sizes as [number, number][]) {
      this.after = rid;
      if ((bytes += size) > PAGE_BYTES) break;
    }
    return sql.query(
      `SELECT ${this.columns} ${condition} AND rid <= ? ORDER BY rid`,
      ...params,
      after,
      this.after,
    );
  }
}
