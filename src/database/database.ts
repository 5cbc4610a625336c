import type { Files } from '../files/types.ts';
import type { Schema } from '../schema/define-schema.ts';
import type { AuditEntry } from '../store/commit/audit.ts';
import type { CheckReport, RepairReport } from './check.ts';
import type { CleanUpReport } from './clean-up.ts';
import type { Collection, ImportOptions, ImportResult, TransactionCollection } from './collection.ts';
import type { Conflicts } from './conflicts/conflicts.ts';
import type { ExportOptions } from './export.ts';
import type { TextSource } from './import/read-text.ts';
import type { Rejections } from './rejections.ts';
import type { SetAside } from './set-aside.ts';
import type { Spaces } from './spaces.ts';
import type { DatabaseStats } from './stats.ts';
import type { SyncControl } from './sync-control.ts';

export interface Transaction<S extends Schema = Schema> {
  readonly collections: {
    readonly [Name in keyof S['collections']]: TransactionCollection<S['collections'][Name]>;
  };
}

/** What `undoable` gives. */
export interface Undoable<T> {
  readonly result: T;
  /** Reverses what the work changed, and leaves later edits alone. All or nothing; a second call does nothing. */
  undo(): Promise<void>;
}

export interface Database<S extends Schema = Schema> {
  readonly userId: string | undefined;
  readonly collections: { readonly [Name in keyof S['collections']]: Collection<S['collections'][Name]> };
  readonly sync: SyncControl;
  readonly spaces: Spaces;
  readonly conflicts: Conflicts;
  readonly rejections: Rejections;
  readonly setAside: SetAside;
  /** For a schema with a `file()` field. */
  readonly files: Files;
  /** Commits everything that `work` writes through `tx`, or nothing; on the server too. */
  transaction<T>(work: (tx: Transaction<S>) => Promise<T> | T): Promise<T>;
  /** Like `transaction`, with a way back. It may be of any size and span spaces; then it uploads in pages. */
  undoable<T>(work: (tx: Transaction<S>) => Promise<T> | T): Promise<Undoable<T>>;
  stats(): Promise<DatabaseStats>;
  /** The local trail of changes, oldest first; empty without the `audit` option. A page has 1,000 entries by default. */
  audit(page?: { after?: number; limit?: number }): Promise<AuditEntry[]>;
  /** Reads everything, and reports damage and records that fail their schema. */
  check(): Promise<CheckReport>;
  /** Sets aside what `check` finds, rebuilds the indexes, and fetches those records again. */
  repair(): Promise<RepairReport>;
  /** Drops old audit entries, old cached records and unused files. It also runs by itself. */
  cleanUp(): Promise<CleanUpReport>;
  /** Every record and its files, as JSON Lines: one line at a time, each with its line break. */
  export(options?: ExportOptions): AsyncIterable<string>;
  /** Takes what `export` gave, whole or in chunks. All or nothing. */
  import(source: TextSource, options?: ImportOptions): Promise<ImportResult>;
  /** Waits for the writes under way, then stops sync and every live query. */
  close(): Promise<void>;
}
