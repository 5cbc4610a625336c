import { existsSync } from 'node:fs';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { PGlite } from '@electric-sql/pglite';
import { lockDirectory } from './directory-lock.ts';
import { databaseFailed, runTransaction, type Session } from './run-transaction.ts';
import type { ServerDatabase } from './sql.ts';

// PGlite has no autovacuum and no checkpointer.
const WRITES_BETWEEN_VACUUMS = 5000;

/** Builds the cluster aside, so that a kill in those seconds cannot leave half of one in place. */
async function openCluster(directory: string): Promise<PGlite> {
  const cluster = join(directory, 'pgdata');
  if (!existsSync(cluster)) {
    const draft = `${cluster}.new`;
    await rm(draft, { recursive: true, force: true });
    await (await PGlite.create(draft)).close();
    await rename(draft, cluster);
  }
  return PGlite.create(cluster);
}

/** `directory` is null for a database in memory. */
export async function openPglite(directory: string | null, schema?: string): Promise<ServerDatabase> {
  let lockLost = false;
  let unlock = async (): Promise<void> => {};
  if (directory !== null) {
    const made = await mkdir(directory, { recursive: true, mode: 0o700 });
    // It is often inside an app's repository. A folder that was there may hold more than ours.
    if (made) await writeFile(join(directory, '.gitignore'), '*\n');
    unlock = await lockDirectory(directory, () => (lockLost = true));
  }
  const opening = directory === null ? PGlite.create() : openCluster(resolve(directory));
  const pglite = await opening.catch(async (error: unknown) => {
    await unlock();
    throw error;
  });

  const session: Session = {
    schema,
    script: (text) => pglite.exec(text),
    query: (text, params) => pglite.query(text, params),
  };

  // There is one connection, so transactions take turns.
  let last: Promise<unknown> = Promise.resolve();
  function inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = last.then(work);
    last = result.catch(() => {});
    return result;
  }

  let writes = 0;
  return {
    async transaction(mode, work) {
      if (lockLost) databaseFailed('the lock on its directory was removed, so restart this server');
      const result = inTurn(() => runTransaction(session, mode, work));
      if (mode === 'write' && ++writes % WRITES_BETWEEN_VACUUMS === 0) {
        void inTurn(() => pglite.exec('vacuum').then(() => pglite.exec('checkpoint')));
      }
      return result;
    },
    async close() {
      await inTurn(() => pglite.close());
      if (!lockLost) await unlock();
    },
  };
}
