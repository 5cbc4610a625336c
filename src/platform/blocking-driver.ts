import type { Commit, SqlRow, SqlValue, Statement } from './platform.ts';

/** A SQLite binding whose calls return at once: better-sqlite3, and sqlite-wasm inside its worker. */
export interface BlockingDriver {
  rows(sql: string, params: readonly SqlValue[]): SqlRow[];
  /** Returns the number of rows changed. */
  run(statement: Statement): number;
  inTransaction(): boolean;
  close(): void;
}

const BEGIN: Statement = { sql: 'BEGIN IMMEDIATE', runs: [[]] };
const COMMIT: Statement = { sql: 'COMMIT', runs: [[]] };
const ROLLBACK: Statement = { sql: 'ROLLBACK', runs: [[]] };

export function commitOn(driver: BlockingDriver, { guard, statements }: Commit): boolean {
  driver.run(BEGIN);
  try {
    if (guard && driver.run(guard) === 0) return false;
    for (const statement of statements) driver.run(statement);
    driver.run(COMMIT);
    return true;
  } finally {
    // After some errors, a full disk among them, SQLite has rolled back already.
    if (driver.inTransaction()) driver.run(ROLLBACK);
  }
}

export function previewOn(
  driver: BlockingDriver,
  statements: readonly Statement[],
  sql: string,
  params: readonly SqlValue[],
): SqlRow[] {
  driver.run(BEGIN);
  try {
    for (const statement of statements) driver.run(statement);
    return driver.rows(sql, params);
  } finally {
    if (driver.inTransaction()) driver.run(ROLLBACK);
  }
}
