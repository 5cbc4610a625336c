import { statSync } from 'node:fs';
import { BUSY_TIMEOUT_MS, FIRST_READ, journalPragmas, keyPragma } from '../connection-options.ts';
import type { ConnectionOptions } from '../platform.ts';
import { isNotADatabase, wrongKeyError } from '../sqlite-error.ts';
import type { NodeDriver } from './driver.ts';
import type { OpenSqlite } from './load-sqlite.ts';

const PAGE_BYTES = 4096;

export function openFile(open: OpenSqlite, path: string, options: ConnectionOptions): NodeDriver {
  const database = open(path);
  try {
    // SQLCipher 4's format, as on devices.
    if (options.key) {
      database.exec(`PRAGMA cipher = 'sqlcipher'; PRAGMA legacy = 4; ${keyPragma(options.key)}`);
    }
    database.exec(FIRST_READ);
    return database;
  } catch (error) {
    database.close();
    if (!isNotADatabase(error) || statSync(path).size % PAGE_BYTES !== 0) throw error;
    if (!options.key) throw wrongKeyError(path, 'missing');
    throw wrongKeyError(path, opensWithoutKey(open, path) ? 'unwanted' : 'wrong');
  }
}

/** Changing to WAL ignores the busy timeout, so two processes that create one file at once must take turns. */
export async function startJournal(database: NodeDriver, options: ConnectionOptions): Promise<void> {
  const deadline = Date.now() + BUSY_TIMEOUT_MS;
  for (;;) {
    try {
      // The read opens the log, which is found by its name and so must not wait for the first call.
      database.exec(`${journalPragmas(options.durability ?? 'normal')}; ${FIRST_READ}`);
      return;
    } catch (error) {
      if (!String((error as { code?: string }).code).startsWith('SQLITE_BUSY') || Date.now() > deadline) {
        database.close();
        throw error;
      }
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
  }
}

function opensWithoutKey(open: OpenSqlite, path: string): boolean {
  const database = open(path);
  try {
    database.exec(FIRST_READ);
    return true;
  } catch {
    return false;
  } finally {
    database.close();
  }
}
