import type Sqlite from 'better-sqlite3';
import type { BlockingDriver } from '../blocking-driver.ts';
import type { SqlRow, SqlValue } from '../platform.ts';
import { StatementCache } from '../statement-cache.ts';

export interface NodeDriver extends BlockingDriver {
  /** Runs several statements. */
  exec(sql: string): void;
  /** Before `close`, and only if the file is still at its path: what closing alone would leave undone. */
  prepareToClose?(): void;
}

interface Prepared {
  readonly statement: Sqlite.Statement<[unknown]>;
  readonly reader: boolean;
  readonly arrange: (params: readonly SqlValue[]) => unknown;
}

export function createDriver(database: Sqlite.Database): NodeDriver {
  // better-sqlite3 finalizes a statement when it is collected.
  const cache = new StatementCache<Prepared>(() => {});

  const prepare = (sql: string): Prepared => {
    const cached = cache.get(sql);
    if (cached) return cached;
    const statement = database.prepare<[unknown]>(sql);
    if (statement.reader) statement.raw();
    const numbered = /\?\d/.test(sql.replace(/'[^']*'|"[^"]*"/g, ''));
    return cache.add(sql, {
      statement,
      reader: statement.reader,
      arrange: numbered ? byNumber : (params) => params,
    });
  };

  return {
    rows(sql, params) {
      const { statement, reader, arrange } = prepare(sql);
      if (reader) return withPlainBytes(statement.all(arrange(params)) as SqlRow[]);
      statement.run(arrange(params));
      return [];
    },
    run({ sql, runs }) {
      const { statement, arrange } = prepare(sql);
      let changes = 0;
      for (const params of runs) changes += statement.run(arrange(params)).changes;
      return changes;
    },
    exec: (sql) => void database.exec(sql),
    inTransaction: () => database.inTransaction,
    close: () => void database.close(),
  };
}

/** better-sqlite3 takes `?1` for a named parameter. */
function byNumber(params: readonly SqlValue[]): Record<number, SqlValue> {
  // It refuses a plain object from another realm, such as Jest's.
  const named = Object.create(null) as Record<number, SqlValue>;
  for (let index = 0; index < params.length; index++) named[index + 1] = params[index]!;
  return named;
}

/** A Buffer's `slice` and `toJSON` differ from those of the Uint8Array that other platforms give. */
function withPlainBytes(rows: SqlRow[]): SqlRow[] {
  for (const row of rows) {
    for (let index = 0; index < row.length; index++) {
      const value = row[index];
      if (typeof value === 'object' && value)
        row[index] = new Uint8Array(value.buffer, value.byteOffset, value.length);
    }
  }
  return rows;
}
