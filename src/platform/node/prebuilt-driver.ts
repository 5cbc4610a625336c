import type { DatabaseSyncInstance, StatementSyncInstance } from '@photostructure/sqlite';
import { fillPlaceholders } from '../placeholders.ts';
import type { SqlRow, SqlValue } from '../platform.ts';
import { StatementCache } from '../statement-cache.ts';
import type { NodeDriver } from './driver.ts';

const holdsNul = (value: SqlValue): value is string => typeof value === 'string' && value.includes('\0');

/** Gives an error the `code` that better-sqlite3 would. */
function named<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    const { sqliteCodeName } = error as { sqliteCodeName?: string };
    throw sqliteCodeName ? Object.assign(error as Error, { code: sqliteCodeName }) : error;
  }
}

/** It refuses to round an integer in a record's JSON that is past 2^53, though that was a JavaScript number before. */
function allRows(statement: StatementSyncInstance, params: readonly SqlValue[]): SqlRow[] {
  try {
    return statement.all(...params) as SqlRow[];
  } catch (error) {
    if (!String(error).includes('too large to be represented')) throw error;
    statement.setReadBigInts(true);
    try {
      const rows = statement.all(...params) as (SqlValue | bigint)[][];
      return rows.map((row) => row.map((value) => (typeof value === 'bigint' ? Number(value) : value)));
    } finally {
      statement.setReadBigInts(false);
    }
  }
}

/** For @photostructure/sqlite, which has the interface of `node:sqlite` and needs no compiler. */
export function createPrebuiltDriver(open: () => DatabaseSyncInstance): NodeDriver {
  const database = named(open);
  const cache = new StatementCache<StatementSyncInstance>(() => {});

  function prepare(sql: string, params: readonly SqlValue[]): [StatementSyncInstance, readonly SqlValue[]] {
    // It ends text at a NUL, so such text goes as bytes.
    if (params.some(holdsNul)) {
      const cast = fillPlaceholders(sql, (n) => (holdsNul(params[n - 1]!) ? `CAST(?${n} AS TEXT)` : `?${n}`));
      return prepare(
        cast,
        params.map((value) => (holdsNul(value) ? new TextEncoder().encode(value) : value)),
      );
    }
    let statement = cache.get(sql);
    if (!statement) (statement = cache.add(sql, database.prepare(sql))).setReturnArrays(true);
    return [statement, params];
  }

  return {
    rows: (sql, params) => named(() => allRows(...prepare(sql, params))),
    run: ({ sql, runs }) =>
      named(() => {
        let changes = 0;
        for (const run of runs) {
          const [statement, params] = prepare(sql, run);
          changes += Number(statement.run(...params).changes);
        }
        return changes;
      }),
    exec: (sql) => named(() => database.exec(sql)),
    // It cannot finalize a statement, so a connection lingers until those are collected. Leaving WAL does now what
    // closing would. If another connection prevents that, the log is at least written back.
    prepareToClose() {
      for (const pragma of ['busy_timeout = 0', 'wal_checkpoint(PASSIVE)', 'journal_mode = DELETE']) {
        try {
          database.exec(`PRAGMA ${pragma}`);
        } catch {
          // The log is whole, and the next open reads it.
        }
      }
    },
    inTransaction: () => database.isOpen && database.isTransaction,
    close: () => void (database.isOpen && database.close()),
  };
}
