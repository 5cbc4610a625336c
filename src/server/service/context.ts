import type { Hint, RecordCopy, UnitResult } from '../../protocol/wire.ts';
import type { FileStore } from '../files/file-store.ts';
import type { ServerLimits } from '../limits.ts';
import type { Sql } from '../sql/sql.ts';
import type { KeyRule } from './unique/key-rules.ts';

/** A record as the app sees it: its fields and its id. */
export type AuthorizedRecord = Record<string, unknown> & { id: string };

export interface AuthorizeRequest {
  userId: string;
  /** A shared space's id, or 'personal'. */
  space: string;
  collection: string;
  /** Null for an insert. */
  before: AuthorizedRecord | null;
  /** Null for a delete. */
  after: AuthorizedRecord | null;
}

/** Decides whether one write may happen. Anything but `true` refuses it. */
export type Authorize = (request: AuthorizeRequest) => boolean | Promise<boolean>;

export type Rejection = Extract<UnitResult, { status: 'rejected' }>;

/** All that the sync logic depends on, and so all that a simulator replaces. */
export interface ServiceContext {
  readonly sql: Sql;
  readonly limits: Required<ServerLimits>;
  now(): number;
  randomBytes(length: number): Uint8Array;
  /** Called once a change is committed. */
  hint(userIds: readonly string[], hint: Hint): void;
  /** Lets other requests run, in the middle of long work. */
  readonly pause?: (() => Promise<void>) | undefined;
  /** Holds a record against the app's schema. */
  readonly validate?: ((copy: RecordCopy) => Omit<Rejection, 'status'> | undefined) | undefined;
  /** By collection, for those that have unique keys. */
  readonly keyRules?: ReadonlyMap<string, KeyRule> | undefined;
  readonly authorize?: Authorize | undefined;
  readonly files?: FileStore | undefined;
}
