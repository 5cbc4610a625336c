import { existsSync, rmSync } from 'node:fs';
import type { BlockingDriver } from '../blocking-driver.ts';
import { checkOptions } from '../connection-options.ts';
import type { Counts, Removal } from '../platform.ts';
import { anyCounted, unlessUnseen } from '../removal.ts';
import { toStorageError } from '../sqlite-error.ts';
import { defaultDirectory, folderBeside, pathOf, removeSideFiles } from './files.ts';
import { loadSqlite } from './load-sqlite.ts';
import { withNameLock } from './name-lock.ts';
import { openFile } from './open-file.ts';
import { connectionsTo } from './open-files.ts';

function seal(driver: BlockingDriver, statement: string): void {
  try {
    driver.rows(statement, []);
    driver.rows('COMMIT', []);
  } catch {
    // The file is damaged, or has no tables. Then nobody can commit to it anyway.
  }
}

/** In one tick, and under SQLite's write lock, so that no commit comes between the checks and the removal. */
function removeNow(path: string, removal: Removal): Counts | undefined {
  const connections = connectionsTo(path);
  if (!existsSync(path)) return void removeSideFiles(path);

  // A connection that is open already has the key, if there is one.
  const open = (): BlockingDriver => openFile(loadSqlite(!!removal.key), path, removal);
  const own = connections.length === 0 ? unlessUnseen(open, removal) : null;
  const driver = own ?? connections[0]?.driver;
  const letGo = (): void => {
    if (driver?.inTransaction()) driver.rows('ROLLBACK', []);
    own?.close();
  };
  try {
    unlessUnseen(() => driver?.rows('BEGIN IMMEDIATE', []), removal);
    const counts = removal.checks.map((sql) =>
      unlessUnseen(() => (driver?.rows(sql, [])[0]?.[0] ?? null) as number | null, removal),
    );
    if (anyCounted(counts)) return counts;
    // Windows removes no file that is open, here or in another process.
    if (process.platform === 'win32') {
      letGo();
      for (const connection of connections) connection.drop();
    }
    rmSync(path, { force: true });
    removeSideFiles(path);
    // Afterwards, so that a crash cannot leave a sealed database in place. Whoever has it open still shares its log.
    if (driver?.inTransaction()) seal(driver, removal.seal);
    return undefined;
  } finally {
    letGo();
    // Drops them, if the file is gone.
    connectionsTo(path);
  }
}

export async function remove(removal: Removal): Promise<Counts | undefined> {
  checkOptions(removal);
  try {
    if (!existsSync(removal.directory ?? defaultDirectory())) return undefined;
    const path = pathOf(removal);
    return await withNameLock(path, () => {
      const counts = removeNow(path, removal);
      if (!counts) rmSync(folderBeside(path), { recursive: true, force: true });
      return counts;
    });
  } catch (error) {
    throw toStorageError(error);
  }
}
