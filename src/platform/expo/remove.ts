import { deleteDatabaseAsync } from 'expo-sqlite';
import { messageOf } from '../../errors.ts';
import { checkOptions } from '../connection-options.ts';
import type { Counts, Removal } from '../platform.ts';
import { joinProcessLink } from '../process-link.ts';
import { anyCounted, SIDE_FILES, unseen } from '../removal.ts';
import { rethrowAsStorageError } from '../sqlite-error.ts';
import { ExpoDriver } from './driver.ts';
import { openFile } from './open-file.ts';
import { openFiles } from './open-files.ts';

/** `file()` adds what removes a database's files, so that an app with none needs no expo-file-system. */
export const alsoRemove: Set<(file: string) => void> = new Set();

async function count(driver: ExpoDriver, removal: Removal): Promise<Counts> {
  const counts: Counts = [];
  for (const sql of removal.checks) {
    const rows = await driver.rows(sql, []).catch((error: unknown) => unseen(error, removal));
    counts.push((rows?.[0]?.[0] ?? null) as number | null);
  }
  return counts;
}

/** expo-sqlite cannot say whether a file exists, so this may make an empty one, which is then removed. */
async function openAndCount(removal: Removal): Promise<Counts> {
  if (removal.checks.length === 0) return [];
  const database = await openFile(removal).catch((error: unknown) => unseen(error, removal));
  if (!database) return [];
  const driver = new ExpoDriver(database);
  return count(driver, removal).finally(() => driver.close());
}

async function removeInTurn(removal: Removal): Promise<Counts | undefined> {
  const connections = [...openFiles].filter(({ file }) => file === removal.file);
  // A connection that is open already has the key, if there is one.
  const counts = await (connections[0] ? count(connections[0].driver, removal) : openAndCount(removal));
  if (anyCounted(counts)) return counts;
  for (const connection of connections) await connection.drop();
  // expo-sqlite deletes only the file that it is given. The database goes first: SQLite drops a log that it finds alone.
  for (const suffix of ['', ...SIDE_FILES]) {
    await deleteDatabaseAsync(`${removal.file}.db${suffix}`).catch((error: unknown) => {
      // On iOS, every failure of this call has the same code.
      if (!/Database .* not found/.test(messageOf(error))) throw error;
    });
  }
  for (const removeMore of alsoRemove) removeMore(removal.file);
  return undefined;
}

/** All of the app's calls to one file take turns, so no commit comes between the checks and the removal. */
export async function remove(removal: Removal): Promise<Counts | undefined> {
  checkOptions(removal);
  const link = joinProcessLink(removal.file, undefined);
  return link.turns
    .run(() => removeInTurn(removal))
    .catch(rethrowAsStorageError)
    .finally(link.leave);
}
