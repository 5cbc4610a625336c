import type { SQLiteDatabase, SQLiteStatement } from 'expo-sqlite';
import type { Commit, SqlRow, SqlValue, Statement } from '../platform.ts';
import { StatementCache } from '../statement-cache.ts';

/** expo-sqlite through its asynchronous calls, which keep SQLite off the JavaScript thread. One call at a time. */
export class ExpoDriver {
  private readonly database: SQLiteDatabase;
  private readonly evicted: SQLiteStatement[] = [];
  private readonly cache = new StatementCache<SQLiteStatement>((statement) => this.evicted.push(statement));

  constructor(database: SQLiteDatabase) {
    this.database = database;
  }

  async rows(sql: string, params: readonly SqlValue[]): Promise<SqlRow[]> {
    const statement = await this.prepare(sql);
    const result = await statement.executeForRawResultAsync<SqlRow>(params as SqlValue[]);
    return (await result.getAllAsync()) as SqlRow[];
  }

  commit({ guard, statements }: Commit): Promise<boolean> {
    return this.inTransaction(async () => {
      if (guard && (await this.run(guard)) === 0) return false;
      for (const statement of statements) await this.run(statement);
      await this.database.execAsync('COMMIT');
      return true;
    });
  }

  preview(statements: readonly Statement[], sql: string, params: readonly SqlValue[]): Promise<SqlRow[]> {
    return this.inTransaction(async () => {
      for (const statement of statements) await this.run(statement);
      return this.rows(sql, params);
    });
  }

  async close(): Promise<void> {
    await finalize([...this.evicted.splice(0), ...this.cache.drain()]);
    await this.database.closeAsync();
  }

  /** Rolls back whatever `work` has not committed. */
  private async inTransaction<T>(work: () => Promise<T>): Promise<T> {
    await this.database.execAsync('BEGIN IMMEDIATE');
    try {
      return await work();
    } finally {
      if (await this.database.isInTransactionAsync()) await this.database.execAsync('ROLLBACK');
    }
  }

  private async run({ sql, runs }: Statement): Promise<number> {
    const statement = await this.prepare(sql);
    let changes = 0;
    for (const params of runs) {
      const result = await statement.executeForRawResultAsync(params as SqlValue[]);
      // A statement with unread rows is still running, and would block the commit.
      const returned = await result.getAllAsync();
      changes += returned.length || result.changes;
    }
    return changes;
  }

  private async prepare(sql: string): Promise<SQLiteStatement> {
    if (this.evicted.length > 0) await finalize(this.evicted.splice(0));
    return this.cache.get(sql) ?? this.cache.add(sql, await this.database.prepareAsync(sql));
  }
}

async function finalize(statements: readonly SQLiteStatement[]): Promise<void> {
  // Finalizing repeats the statement's last error, which its caller has had already.
  for (const statement of statements) await statement.finalizeAsync().catch(() => {});
}
