export type SqlParam = string | number | boolean | null | readonly (string | number | null)[];

/**
 * Runs one statement. `bigint` columns come back as numbers, and `json` columns parsed.
 *
 * So that the tables can be sharded by space, a statement either filters every table by the same
 * `space_id = $n`, or reads a single table with no join.
 */
export type Query = <Row>(text: string, params?: readonly SqlParam[]) => Promise<Row[]>;

export type TransactionMode = 'read' | 'write';

/** All that the sync logic asks of a database. */
export interface Sql {
  /** Commits if `work` resolves, and rolls back if it rejects. */
  transaction<T>(mode: TransactionMode, work: (query: Query) => Promise<T>): Promise<T>;
}

/** Carries short messages between the instances that share a database. */
export interface Channel {
  send(message: string): Promise<void>;
  close(): Promise<void>;
}

export interface ChannelListener {
  onMessage(message: string): void;
  /** The connection was down for a while, so messages may have been missed. */
  onGap(): void;
}

export interface DatabaseSettings {
  /** The Postgres schema that holds the tables. Without it, the connection's search path decides. */
  readonly schema?: string | undefined;
  /** The same database, reached without a pooler. */
  readonly directUrl?: string | undefined;
  /** The collections that get a view. */
  readonly views?: readonly string[] | undefined;
}

export interface ServerDatabase extends Sql {
  /** Absent when only one instance can open the database. */
  openChannel?(listener: ChannelListener): Promise<Channel>;
  close(): Promise<void>;
}

// Every statement is written for an index. Statistics lag behind a first sync (and PGlite gathers
// none by itself), which would otherwise tempt the planner into reading a whole space.
const PLANNER = 'set local enable_seqscan = off; set local enable_bitmapscan = off; set local jit = off';

/**
 * A read sees one snapshot throughout. A write sees fresh data at each statement, so that what it
 * reads after taking a space's lock includes the work of whoever held the lock before.
 */
export const BEGIN: Record<TransactionMode, string> = {
  read: `begin isolation level repeatable read read only; ${PLANNER}`,
  write: `begin isolation level read committed; ${PLANNER}`,
};
