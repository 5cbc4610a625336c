import { statSync } from 'node:fs';
import type Sqlite from 'better-sqlite3';
import { HaversackError, messageOf } from '../../errors.ts';
import { BUSY_TIMEOUT_MS, FIRST_READ, journalPragmas, keyPragma } from '../connection-options.ts';
import type { ConnectionOptions } from '../platform.ts';
import { isNotADatabase, wrongKeyError } from '../sqlite-error.ts';

const PAGE_BYTES = 4096;

/** Loaded on first use, so that a server, which needs neither module, runs without them. */
export async function loadSqlite(encrypted: boolean): Promise<typeof Sqlite> {
  const name = encrypted ? 'better-sqlite3-multiple-ciphers' : 'better-sqlite3';
  try {
    const { default: Database } = (await import(/* @vite-ignore */ name)) as { default: typeof Sqlite };
    // The native part is loaded only by the first database.
    new Database(':memory:').close();
    return Database;
  } catch (cause) {
    throw new HaversackError(
      'unsupported',
      `${encrypted ? 'An encrypted' : 'A'} database in Node needs ${name}. Run \`npm install ${name}@12\`, with its install script allowed (${messageOf(cause).split('\n')[0]}).`,
      { cause },
    );
  }
}

export function openFile(Database: typeof Sqlite, path: string, options: ConnectionOptions): Sqlite.Database {
  const database = new Database(path, { timeout: BUSY_TIMEOUT_MS });
  try {
    // SQLCipher 4's format, as on devices. Temporary files would not be encrypted.
    if (options.key) {
      database.exec(`PRAGMA cipher = 'sqlcipher'; PRAGMA legacy = 4; ${keyPragma(options.key)}`);
      database.exec('PRAGMA temp_store = MEMORY');
    }
    database.exec(FIRST_READ);
    return database;
  } catch (error) {
    database.close();
    if (!isNotADatabase(error) || statSync(path).size % PAGE_BYTES !== 0) throw error;
    if (!options.key) throw wrongKeyError(path, 'missing');
    throw wrongKeyError(path, opensWithoutKey(Database, path) ? 'unwanted' : 'wrong');
  }
}

/** Changing to WAL ignores the busy timeout, so two processes that create one file at once must take turns. */
export async function startJournal(database: Sqlite.Database, options: ConnectionOptions): Promise<void> {
  const deadline = Date.now() + BUSY_TIMEOUT_MS;
  for (;;) {
    try {
      database.exec(journalPragmas(options.durability ?? 'normal'));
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

function opensWithoutKey(Database: typeof Sqlite, path: string): boolean {
  const database = new Database(path);
  try {
    database.exec(FIRST_READ);
    return true;
  } catch {
    return false;
  } finally {
    database.close();
  }
}
