import { createHash } from 'node:crypto';
import Sqlite from 'better-sqlite3';
import { HaversackError } from '../../src/errors.ts';
import { fileField, type FileOptions } from '../../src/files/file-field.ts';
import * as nodeFiles from '../../src/files/on-node.ts';
import { type BlockingDriver, commitOn, previewOn } from '../../src/platform/blocking-driver.ts';
import type { FileHost } from '../../src/platform/file-host.ts';
import { memoryFolder } from '../../src/platform/memory-folder.ts';
import { Mutex } from '../../src/platform/mutex.ts';
import { createDriver } from '../../src/platform/node/driver.ts';
import { Notices } from '../../src/platform/notices.ts';
import type { Commit, Connection } from '../../src/platform/platform.ts';
import { toStorageError } from '../../src/platform/sqlite-error.ts';

/** `crash` ends the process before a statement runs. `error` makes the statement fail, and the app goes on. */
export type Fault = 'crash' | 'error';

export const INJECTED = 'The simulated disk failed';
export const never = <T>(): Promise<T> => new Promise(() => {});

/** An `import()` would resolve on Node's own schedule, which no seed controls. */
export const file = (options: FileOptions = {}) => fileField(options, async () => nodeFiles);

export interface Image {
  readonly database: Buffer;
  readonly files: Map<string, Uint8Array[]>;
}

export interface Process {
  alive: boolean;
  kill(): void;
  /** Resolves when the process is next given the processor. */
  pause(): Promise<void> | undefined;
}

export class Link {
  readonly write = new Mutex();
  readonly sync = new Mutex();
  readonly files = new Mutex();
  readonly members = new Set<Notices>();
  writers = 0;
}

/** Far more than any sound seed needs. A loop that never waits would otherwise hang the run. */
const MAX_STATEMENTS = 300_000;

/** A device's SQLite file: real SQLite, which outlives the processes that open it. */
export class Disk {
  /** Counts the transactions that reached the disk, acknowledged or not. */
  commits = 0;
  /** Goes off after this many more statements. */
  fuse: { statements: number; fault: Fault } | undefined;
  /** The parts of each file, by slot. */
  readonly files: Image['files'];
  private statements = 0;
  private readonly sqlite: Sqlite.Database;
  /** One for all connections, so that each statement is prepared once. */
  private readonly driver: BlockingDriver;

  constructor(image?: Image) {
    this.sqlite = new Sqlite(image?.database ?? ':memory:');
    this.files = structuredClone(image?.files ?? new Map());
    this.driver = createDriver(this.sqlite);
  }

  image(): Image {
    return { database: this.sqlite.serialize(), files: structuredClone(this.files) };
  }

  rows(sql: string, ...params: unknown[]): unknown[][] {
    return this.driver.rows(sql, params as never);
  }

  destroy(): void {
    this.sqlite.close();
  }

  /** Connections with one `link` are like tabs: they share locks, and hear of each other's commits. Others are like processes. */
  connect(process: Process, link: Link = new Link()): Connection {
    const real = this.driver;
    const burn = (): void => this.burn(process);
    const driver: BlockingDriver = {
      ...real,
      rows: (sql, params) => (burn(), real.rows(sql, params)),
      run: ({ sql, runs }) => {
        // The rollback stands for what SQLite does with an unfinished transaction after a crash.
        if (sql === 'ROLLBACK') return real.run({ sql, runs });
        const changes = runs.reduce((sum, run) => (burn(), sum + real.run({ sql, runs: [run] })), 0);
        if (sql !== 'COMMIT') return changes;
        this.commits++;
        // A crash can also fall between a commit and its acknowledgement.
        if (this.fuse?.fault === 'crash') burn();
        return changes;
      },
    };

    const notices = new Notices();
    link.members.add(notices);
    const announce = ({ notice }: Commit): true => {
      for (const other of link.members) if (notice && other !== notices) other.deliver(notice);
      return true;
    };
    async function call<T>(work: () => T): Promise<T> {
      if (!process.alive) return never();
      let result: T;
      try {
        result = work();
      } catch (error) {
        return process.alive ? Promise.reject(toStorageError(error)) : never();
      }
      // Between transactions anything may happen: a write by the user, an answer, a timer.
      if (link.writers === 0) await process.pause();
      return result;
    }
    return {
      query: (sql, params = []) => call(() => driver.rows(sql, params)),
      commit: (commit) => call(() => commitOn(driver, commit) && announce(commit)),
      preview: (statements, sql, params) => call(() => previewOn(driver, statements, sql, params)),
      lock(name, work) {
        if (name !== 'write') return link[name].run(work);
        link.writers++;
        return link.write.run(work).finally(() => link.writers--);
      },
      onNotice: notices.listen,
      close: async () => {},
    };
  }

  /** Each call on the folder counts as a statement. A write that fails leaves half of its part. */
  fileHost(process: Process, onRemove?: (slot: string) => void): FileHost {
    const folder = memoryFolder(this.files);
    const failing =
      (work, first?) =>
      async (...args) => {
        if (!process.alive) return never();
        first?.(...args);
        try {
          this.burn(process);
        } catch (error) {
          return process.alive ? Promise.reject(error) : never();
        }
        return work(...args);
      };
    const halfWrite = (slot, part, bytes) => folder.write(slot, part, bytes.subarray(0, bytes.length >> 1));
    return {
      folder: () => ({
        ...folder,
        write: failing(folder.write, (...args) => this.fuse?.statements === 0 && halfWrite(...args)),
        read: failing(folder.read),
        flush: failing(folder.flush),
        remove: failing((slot) => (onRemove?.(slot), folder.remove(slot))),
      }),
      open: () => Promise.reject(new Error('it is not on the simulated disk')),
      sha256: async (bytes) => createHash('sha256').update(bytes).digest(),
    };
  }

  private burn(process: Process): void {
    if (++this.statements > MAX_STATEMENTS) throw new Error('The device goes round in circles');
    if (!this.fuse || this.fuse.statements-- > 0) return;
    if (this.fuse.fault === 'crash') process.kill();
    this.fuse = undefined;
    throw new HaversackError('storage-error', INJECTED);
  }
}
