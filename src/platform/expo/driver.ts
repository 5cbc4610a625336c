import type { SQLiteDatabase, SQLiteStatement } from 'expo-sqlite';
import type { Commit, SqlRow, SqlValue, Statement } from '../platform.ts';
import { StatementCache } from '../statement-cache.ts';
import { commitScript, isGuardFailure, scriptOf } from './script.ts';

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

  /** In one native call. A reload of the JavaScript between two would leave the file locked until the app is killed. */
  async commit(commit: Commit): Promise<boolean> {
    try {
      await this.database.execAsync(commitScript(commit));
      return true;
    } catch (error) {
      if (await this.database.isInTransactionAsync()) await this.database.execAsync('ROLLBACK');
      if (isGuardFailure(error)) return false;
      throw error;
    }
  }

  /** A script gives no rows. So this takes several calls, and blocks, which leaves a reload no moment between them. */
  async preview(
    statements: readonly Statement[],
    sql: string,
    params: readonly SqlValue[],
  ): Promise<SqlRow[]> {
    const { database } = this;
    try {
      database.execSync(`BEGIN IMMEDIATE; ${scriptOf(statements)}`);
      const statement = database.prepareSync(sql);
      try {
        return statement.executeForRawResultSync<SqlRow>(params as SqlValue[]).getAllSync() as SqlRow[];
      } finally {
        statement.finalizeSync();
      }
    } finally {
      if (database.isInTransactionSync()) database.execSync('ROLLBACK');
    }
  }

  async close(): Promise<void> {
    await finalize([...this.evicted.splice(0), ...this.cache.drain()]);
    await this.database.closeAsync();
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
