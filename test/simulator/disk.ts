import Sqlite from 'better-sqlite3';
import { HaversackError } from '../../src/errors.ts';
import { type BlockingDriver, commitOn, previewOn } from '../../src/platform/blocking-driver.ts';
import { Mutex } from '../../src/platform/mutex.ts';
import { createDriver } from '../../src/platform/node/driver.ts';
import type { Connection } from '../../src/platform/platform.ts';
import { toStorageError } from '../../src/platform/sqlite-error.ts';

/** `crash` ends the process before a statement runs. `error` makes the statement fail, and the app goes on. */
export type Fault = 'crash' | 'error';

export const INJECTED = 'The simulated disk failed';
export const never = <T>(): Promise<T> => new Promise(() => {});

export interface Process {
  alive: boolean;
  kill(): void;
  /** Resolves when the process is next given the processor. */
  pause(): Promise<void> | undefined;
}

/** A device's SQLite file: real SQLite, which outlives the processes that open it. */
export class Disk {
  /** Counts the transactions that reached the disk, acknowledged or not. */
  commits = 0;
  /** Goes off after this many more statements. */
  fuse: { statements: number; fault: Fault } | undefined;
  private readonly sqlite: Sqlite.Database;

  constructor(image?: Buffer) {
    this.sqlite = new Sqlite(image ?? ':memory:');
  }

  image(): Buffer {
    return this.sqlite.serialize();
  }

  rows(sql: string, ...params: unknown[]): unknown[][] {
    return this.sqlite.prepare(sql).raw().all(params) as unknown[][];
  }

  destroy(): void {
    this.sqlite.close();
  }

  connect(process: Process): Connection {
    const real = createDriver(this.sqlite);
    const burn = (): void => {
      if (!this.fuse || this.fuse.statements-- > 0) return;
      if (this.fuse.fault === 'crash') process.kill();
      this.fuse = undefined;
      throw new HaversackError('storage-error', INJECTED);
    };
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

    const locks = { write: new Mutex(), sync: new Mutex() };
    let writers = 0;
    async function call<T>(work: () => T): Promise<T> {
      if (!process.alive) return never();
      let result: T;
      try {
        result = work();
      } catch (error) {
        return process.alive ? Promise.reject(toStorageError(error)) : never();
      }
      // Between transactions anything may happen: a write by the user, an answer, a timer.
      if (writers === 0) await process.pause();
      return result;
    }
    return {
      query: (sql, params = []) => call(() => driver.rows(sql, params)),
      commit: (commit) => call(() => commitOn(driver, commit)),
      preview: (statements, sql, params) => call(() => previewOn(driver, statements, sql, params)),
      lock(name, work) {
        if (name === 'sync') return locks.sync.run(work);
        writers++;
        return locks.write.run(work).finally(() => writers--);
      },
      onNotice: () => () => {},
      close: async () => {},
    };
  }
}
