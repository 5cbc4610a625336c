import { mkdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { commitOn, previewOn } from '../blocking-driver.ts';
import type { BlockingDriver } from '../blocking-driver.ts';
import { checkOptions } from '../connection-options.ts';
import type { Connection, ConnectionOptions } from '../platform.ts';
import { joinProcessLink } from '../process-link.ts';
import type { ProcessLink } from '../process-link.ts';
import { closedError, toStorageError } from '../sqlite-error.ts';
import { createDriver } from './driver.ts';
import { DEFAULT_DIRECTORY } from './files.ts';
import { loadSqlite, openFile, startJournal } from './open-file.ts';

export async function connect(options: ConnectionOptions): Promise<Connection> {
  checkOptions(options);
  const encrypted = options.key !== undefined && !options.memory;
  const open = loadSqlite(encrypted);
  let link: ProcessLink | undefined;
  try {
    const path = options.memory ? undefined : pathOf(options);
    link = joinProcessLink(path, encrypted);
    const database = path ? openFile(open, path, options) : open(':memory:');
    if (path) await startJournal(database, options);
    return createConnection(createDriver(database), link);
  } catch (error) {
    link?.leave();
    throw toStorageError(error);
  }
}

function pathOf({ directory = DEFAULT_DIRECTORY, file }: ConnectionOptions): string {
  mkdirSync(directory, { recursive: true });
  return join(realpathSync(directory), `${file}.db`);
}

function createConnection(driver: BlockingDriver, link: ProcessLink): Connection {
  let closed = false;

  const call = <T>(work: () => T): Promise<T> => {
    if (closed) return Promise.reject(closedError());
    try {
      return Promise.resolve(work());
    } catch (error) {
      return Promise.reject(toStorageError(error));
    }
  };

  return {
    query: (sql, params = []) => call(() => driver.rows(sql, params)),
    commit: (commit) =>
      call(() => {
        const committed = commitOn(driver, commit);
        if (committed) link.announce(commit.notice);
        return committed;
      }),
    preview: (statements, sql, params) => call(() => previewOn(driver, statements, sql, params)),
    lock: link.lock,
    onNotice: link.onNotice,
    async close() {
      if (closed) return;
      await call(() => {
        closed = true;
        link.leave();
        driver.close();
      });
    },
  };
}
