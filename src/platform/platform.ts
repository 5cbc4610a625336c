import type { FileHost } from './file-host.ts';

export type SqlValue = string | number | Uint8Array | null;
export type SqlRow = SqlValue[];

/** One SQL statement, run once for each list of parameters. */
export interface Statement {
  readonly sql: string;
  readonly runs: readonly (readonly SqlValue[])[];
}

export interface Commit {
  /** Runs first. If it changes no row, someone else wrote in between and nothing is committed. */
  readonly guard?: Statement;
  readonly statements: readonly Statement[];
  /** Handed to the database's other connections once the commit is durable. */
  readonly notice?: string;
}

export type LockName = 'write' | 'sync' | 'files';

/**
 * A connection to one SQLite database. No transaction stays open between calls, so a read never
 * sees uncommitted work, and a browser tab can hand over to another at any moment.
 *
 * Calls take effect in the order they were made. Every failure is a `HaversackError`.
 */
export interface Connection {
  /** Runs one statement outside any transaction. Rows are arrays; a statement without rows gives `[]`. */
  query(sql: string, params?: readonly SqlValue[]): Promise<SqlRow[]>;
  /**
   * Applies all statements or none, and resolves once that is on disk. False if the guard failed.
   * A commit may be sent twice after a failover: the guard makes the second one fail.
   */
  commit(commit: Commit): Promise<boolean>;
  /** What `query` would give after `statements`, which are rolled back. */
  preview(statements: readonly Statement[], sql: string, params: readonly SqlValue[]): Promise<SqlRow[]>;
  /**
   * Runs `work` while no other holder of this name does, in any tab or connection of this process. In order;
   * not re-entrant. A suspended tab loses its lock, and its `work` then goes on like another process's.
   */
  lock<T>(name: LockName, work: () => Promise<T>): Promise<T>;
  /** Hears other connections' notices. `null` means that some may have been missed. */
  onNotice(listener: (notice: string | null) => void): () => void;
  /**
   * Resolves when this connection learns that its file was removed. By then its calls reject with `closed`,
   * and `onNotice` has been given a `null`. `lock` and `close` still work.
   */
  readonly removed?: Promise<void>;
  close(): Promise<void>;
}

export interface ConnectionOptions {
  /** Lower-case letters, digits, `-` and `_` only; no extension. */
  readonly file: string;
  /** Node only. */
  readonly directory?: string | undefined;
  /** Private to this connection, and gone when it closes. */
  readonly memory?: boolean | undefined;
  /** 32 bytes that encrypt the whole file. A platform that cannot do so throws `unsupported`. */
  readonly key?: Uint8Array | undefined;
  /** SQLite's `synchronous` setting. Unset: `full` on devices and in browsers, `normal` in Node. */
  readonly durability?: 'full' | 'normal' | undefined;
}

export interface Removal extends Pick<ConnectionOptions, 'file' | 'directory' | 'key'> {
  /** Queries that each count something which must not be lost. No commit comes between them and the removal. */
  readonly checks: readonly string[];
  /** A statement that stops the commits of a process that does not look whether its file is still there. */
  readonly seal: string;
}

/** What each of a removal's checks counted. Null where the file cannot be read that far. */
export type Counts = (number | null)[];

/** Keeps small secrets in the safest place that the platform has. */
export interface KeyStore {
  /** The secret under `name`. If there is none, stores `create()`; concurrent callers all get the same one. */
  getOrCreate(name: string, create: () => Uint8Array): Promise<Uint8Array>;
  get(name: string): Promise<Uint8Array | undefined>;
  set(name: string, secret: Uint8Array): Promise<void>;
  remove(name: string): Promise<void>;
}

export type WakeReason = 'online' | 'offline' | 'foreground';

/** All that differs between Node, devices and browsers, and all that a simulator replaces. */
export interface Platform {
  connect(options: ConnectionOptions): Promise<Connection>;
  /** `directory` is for Node, which keeps secrets in files that only their owner can read. */
  keyStore(directory?: string): KeyStore;
  /** Reports changes of connectivity, and returns to the foreground. */
  onWake(listener: (reason: WakeReason) => void): () => void;
  /** The WebSocket class, loaded when first needed. */
  webSocket(): Promise<unknown>;
  /** Stands in for the host that `file()` brings along. */
  files?: FileHost;
  fetch: typeof fetch;
  /** Fills `bytes` (at most 65,536) from a cryptographically secure source. */
  fillRandom(bytes: Uint8Array): void;
  now(): number;
  /** Returns a function that cancels it. A `background` timer does not keep Node alive. */
  setTimer(ms: number, callback: () => void, background?: boolean): () => void;
}

/** A platform with real files. */
export interface HostPlatform extends Platform {
  /** Removes a database, if there is one, and ends every connection to it. If a check counts anything, it only gives the counts. */
  remove(removal: Removal): Promise<Counts | undefined>;
}
