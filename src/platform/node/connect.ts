import { mkdirSync } from 'node:fs';
import { commitOn, previewOn } from '../blocking-driver.ts';
import { checkOptions } from '../connection-options.ts';
import type { Connection, ConnectionOptions } from '../platform.ts';
import { joinProcessLink } from '../process-link.ts';
import type { ProcessLink } from '../process-link.ts';
import { closedError, removedError, toStorageError } from '../sqlite-error.ts';
import type { NodeDriver } from './driver.ts';
import { defaultDirectory, identityOf, pathOf, removeSideFiles } from './files.ts';
import { loadSqlite, type OpenSqlite } from './load-sqlite.ts';
import { withNameLock } from './name-lock.ts';
import { openFile, startJournal } from './open-file.ts';
import { connectionsTo, type OpenFile, openFiles } from './open-files.ts';

/** A look at the file costs as much as a small read, so a run of reads shares one. Every commit has its own. */
const READS_TRUST_MS = 1;

interface StoredFile {
  readonly path: string;
  readonly identity: bigint | undefined;
}

export async function connect(options: ConnectionOptions, load = loadSqlite): Promise<Connection> {
  checkOptions(options);
  const encrypted = options.key !== undefined && !options.memory;
  const open = load(encrypted);
  try {
    if (options.memory) return createConnection(open(':memory:'), joinProcessLink(undefined, false));
    mkdirSync(options.directory ?? defaultDirectory(), { recursive: true });
    const path = pathOf(options);
    return await withNameLock(path, () => connectTo(open, path, options));
  } catch (error) {
    throw toStorageError(error);
  }
}

async function connectTo(open: OpenSqlite, path: string, options: ConnectionOptions): Promise<Connection> {
  // Drops those to a file that is gone, which have no say in whether this one is encrypted.
  connectionsTo(path);
  const link = joinProcessLink(path, options.key !== undefined);
  try {
    // A removal may have been cut short.
    if (identityOf(path) === undefined) removeSideFiles(path);
    const database = openFile(open, path, options);
    await startJournal(database, options);
    return createConnection(database, link, { path, identity: identityOf(path) });
  } catch (error) {
    link.leave();
    throw error;
  }
}

function createConnection(driver: NodeDriver, link: ProcessLink, stored?: StoredFile): Connection {
  let state: 'open' | 'removed' | 'closed' = 'open';
  let lookedAt = -Infinity;
  let tellOfRemoval: () => void;
  const removed = new Promise<void>((resolve) => (tellOfRemoval = resolve));

  const file: OpenFile | undefined = stored && {
    path: stored.path,
    driver,
    isGone() {
      lookedAt = performance.now();
      try {
        if (identityOf(stored.path) === stored.identity) return false;
      } catch {
        // No sign of a removal, and a commit that was made must not look failed.
        return false;
      }
      this.drop();
      return true;
    },
    drop() {
      state = 'removed';
      openFiles.delete(this);
      link.orphan();
      tellOfRemoval();
      driver.close();
    },
  };
  if (file) openFiles.add(file);

  function closeFile(): void {
    try {
      if (driver.prepareToClose && identityOf(stored!.path) === stored!.identity) driver.prepareToClose();
    } finally {
      driver.close();
    }
  }

  const call = <T>(work: () => T): Promise<T> => {
    if (state !== 'open') return Promise.reject(state === 'closed' ? closedError() : removedError());
    try {
      if (file && performance.now() - lookedAt > READS_TRUST_MS && file.isGone()) throw removedError();
      return Promise.resolve(work());
    } catch (error) {
      return Promise.reject(state === 'open' && file?.isGone() ? removedError() : toStorageError(error));
    }
  };

  return {
    query: (sql, params = []) => call(() => driver.rows(sql, params)),
    commit: (commit) =>
      call(() => {
        const committed = commitOn(driver, commit);
        // SQLite goes on writing to a file that another process has removed.
        if (file?.isGone()) throw removedError();
        if (committed) link.announce(commit.notice);
        return committed;
      }),
    preview: (statements, sql, params) => call(() => previewOn(driver, statements, sql, params)),
    lock: link.lock,
    onNotice: link.onNotice,
    removed,
    async close() {
      const wasOpen = state === 'open';
      state = 'closed';
      if (file) openFiles.delete(file);
      link.leave();
      try {
        if (wasOpen) await (file ? withNameLock(file.path, closeFile) : driver.close());
      } catch (error) {
        throw toStorageError(error);
      }
    },
  };
}
