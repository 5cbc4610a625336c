import { openDatabaseAsync } from 'expo-sqlite';
import type { SQLiteDatabase } from 'expo-sqlite';
import { HaversackError } from '../../errors.ts';
import { BUSY_TIMEOUT_MS, FIRST_READ, journalPragmas, keyPragma } from '../connection-options.ts';
import type { ConnectionOptions } from '../platform.ts';
import { isNotADatabase, wrongKeyError } from '../sqlite-error.ts';

// expo-sqlite would otherwise share one connection, and on close finalize statements that belong to FTS5.
const OWN_CONNECTION = { useNewConnection: true, finalizeUnusedStatementsBeforeClosing: false };

export async function openFile({
  file,
  memory,
  key,
  durability = 'full',
}: ConnectionOptions): Promise<SQLiteDatabase> {
  if (memory) return openDatabaseAsync(':memory:', OWN_CONNECTION);
  if (key) await requireCipher();
  const name = `${file}.db`;
  const database = await openDatabaseAsync(name, OWN_CONNECTION);
  try {
    if (key) await database.execAsync(keyPragma(key));
    await database.execAsync(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}; ${FIRST_READ}`);
    await database.execAsync(journalPragmas(durability));
    return database;
  } catch (error) {
    await database.closeAsync();
    if (!isNotADatabase(error)) throw error;
    if (!key) throw wrongKeyError(file, 'missing');
    const plain = await withConnection(name, (probe) => probe.execAsync(FIRST_READ)).then(
      () => true,
      () => false,
    );
    throw wrongKeyError(file, plain ? 'unwanted' : 'wrong');
  }
}

/** Plain SQLite ignores `PRAGMA key` without a word, and would store plain text. */
async function requireCipher(): Promise<void> {
  if (await withConnection(':memory:', (probe) => probe.getFirstAsync('PRAGMA cipher_version'))) return;
  throw new HaversackError(
    'unsupported',
    'This build of the app has no SQLCipher, so it cannot encrypt a database. Add ["expo-sqlite", { "useSQLCipher": true }] to the plugins in app.json and build again. Expo Go does not include it.',
  );
}

async function withConnection<T>(name: string, work: (database: SQLiteDatabase) => Promise<T>): Promise<T> {
  const database = await openDatabaseAsync(name, OWN_CONNECTION);
  try {
    return await work(database);
  } finally {
    await database.closeAsync();
  }
}
