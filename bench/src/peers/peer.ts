import { createRequire } from 'node:module';
import { join } from 'node:path';
import type Sqlite from 'better-sqlite3';
import type { Dog } from '../data.ts';

type MaybePromise<T> = T | Promise<T>;

/** What every contestant must do. */
export interface Store {
  /** Set-up that is kept out of the timings. */
  beforeWrites?(): MaybePromise<unknown>;
  insert(dogs: Dog[]): MaybePromise<unknown>;
  update(id: string, patch: Partial<Dog>): MaybePromise<unknown>;
  get(id: string): MaybePromise<Dog | undefined>;
  /** The first 50 by weight, from `low` up to `low + 10`. */
  range(low: number): MaybePromise<Dog[]>;
  watch(ownerId: string, listener: (dogs: Dog[]) => void): unknown;
  count(): MaybePromise<number>;
  close(): MaybePromise<unknown>;
}

/** Loads its modules, which is not timed, and gives the function that opens a database, which is. */
export type Peer = () => Promise<(directory: string) => MaybePromise<Store>>;

export const require = createRequire(import.meta.url);

export const fileIn = (directory: string): string => join(directory, 'bench.db');

export function openSqlite(directory: string, synchronous = 'NORMAL'): Sqlite.Database {
  const db = new (require('better-sqlite3') as typeof Sqlite)(fileIn(directory));
  db.pragma('journal_mode = WAL');
  db.pragma(`synchronous = ${synchronous}`);
  return db;
}
