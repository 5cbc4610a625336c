import { randomUUID } from 'node:crypto';
import type { Query, Sql, SqlParam } from '../sql/sql.ts';

// A consumer's side of the outbox. Each step is a short transaction of its own, so that no connection is held while
// the consumer works. A lease keeps other instances off the space meanwhile. Times are the database's, which all share.

export const LEASE_MS = 10_000;
const BATCH_CHANGES = 100;
const BATCH_BYTES = 1024 * 1024;

export interface OutboxRow {
  turn: number;
  collection: string;
  id: string;
  tag: string;
  at: number;
  author: string;
  owner: string | null;
  before: string | null;
  before_schema: number | null;
  after: string | null;
  after_schema: number | null;
}

/** The right to deliver one space's changes to one consumer. */
export interface Lease {
  readonly spaceKey: string;
  readonly consumer: string;
  readonly token: string;
}

export interface Claim extends Lease {
  /** How often in a row this space's delivery has failed. */
  readonly failures: number;
  /** The oldest changes. None if the commits changed nothing that the consumer wants. */
  readonly rows: readonly OutboxRow[];
}

const OURS = 'space_id = $1 and consumer = $2';
const HELD = `${OURS} and lease = $3`;
const IN_ORDER = 'order by turn, collection, id';
const DUE_LATER = `due_at = now() + $4::float8 * interval '1 millisecond'`;

const paramsOf = ({ spaceKey, consumer, token }: Lease): string[] => [spaceKey, consumer, token];

/** Those that have waited longest come first. */
export async function dueSpaces(sql: Sql, consumer: string, limit: number): Promise<string[]> {
  const rows = await sql.transaction('read', (query) =>
    query<{ space_id: string }>(
      'select space_id from haversack_deliveries where consumer = $1 and due_at <= now() order by due_at limit $2',
      [consumer, limit],
    ),
  );
  return rows.map((row) => row.space_id);
}

async function readBatch(query: Query, spaceKey: string, consumer: string): Promise<OutboxRow[]> {
  const sizes = await query<{ bytes: number }>(
    `select bytes from haversack_outbox where ${OURS} ${IN_ORDER} limit $3`,
    [spaceKey, consumer, BATCH_CHANGES],
  );
  let total = 0;
  const fitting = sizes.filter(({ bytes }) => (total += bytes) <= BATCH_BYTES).length;
  return query<OutboxRow>(
    `select turn, collection, id, tag, at, author, owner, before, before_schema, after, after_schema
    from haversack_outbox where ${OURS} ${IN_ORDER} limit $3`,
    [spaceKey, consumer, Math.max(fitting, 1)],
  );
}

/** Undefined if another instance was first. */
export async function claim(sql: Sql, spaceKey: string, consumer: string): Promise<Claim | undefined> {
  const lease = { spaceKey, consumer, token: randomUUID() };
  const [taken] = await sql.transaction('write', (query) =>
    query<{ failures: number }>(
      `update haversack_deliveries set lease = $3, ${DUE_LATER} where ${OURS} and due_at <= now() returning failures`,
      [...paramsOf(lease), LEASE_MS],
    ),
  );
  // Read once the row's lock is free again, since a push to the space needs it.
  return (
    taken && {
      ...lease,
      ...taken,
      rows: await sql.transaction('read', (query) => readBatch(query, spaceKey, consumer)),
    }
  );
}

/** False if the lease has passed to another instance, or the consumer was removed. */
export async function renew(sql: Sql, lease: Lease): Promise<boolean> {
  const rows = await sql.transaction('write', (query) =>
    query(`update haversack_deliveries set ${DUE_LATER} where ${HELD} returning 1`, [
      ...paramsOf(lease),
      LEASE_MS,
    ]),
  );
  return rows.length > 0;
}

/** In up to three ranges of the key. To compare the whole key at once would read all of a large commit each time. */
async function deleteRows(query: Query, { spaceKey, consumer, rows }: Claim): Promise<void> {
  const last = rows.at(-1);
  if (!last) return;
  const { turn, collection, id } = last;
  const remove = (range: string, ...key: SqlParam[]): Promise<unknown> =>
    query(`delete from haversack_outbox where ${OURS} and ${range}`, [spaceKey, consumer, ...key]);
  if (rows[0]!.turn < turn) await remove('turn < $3', turn);
  if (rows.some((row) => row.turn === turn && row.collection !== collection))
    await remove('turn = $3 and collection < $4', turn, collection);
  await remove('turn = $3 and collection = $4 and id <= $5', turn, collection, id);
}

/** Drops the claim's changes, and sends the space to the back of the queue if it has more. */
export function acknowledge(sql: Sql, done: Claim): Promise<void> {
  return sql.transaction('write', async (query) => {
    const held = paramsOf(done);
    // A commit holds this lock until its changes are visible, so the space cannot look empty while one is under way.
    const locked = await query(`select 1 from haversack_deliveries where ${HELD} for update`, held);
    if (locked.length === 0) return;
    const ours = [done.spaceKey, done.consumer];
    await deleteRows(query, done);
    const more = await query(`select 1 from haversack_outbox where ${OURS} limit 1`, ours);
    await query(
      more.length > 0
        ? `update haversack_deliveries set lease = null, failures = 0, due_at = now() where ${HELD}`
        : `delete from haversack_deliveries where ${HELD}`,
      held,
    );
  });
}

export async function postpone(sql: Sql, failed: Claim, ms: number): Promise<void> {
  await sql.transaction('write', (query) =>
    query(
      `update haversack_deliveries set lease = null, failures = failures + 1, ${DUE_LATER} where ${HELD}`,
      [...paramsOf(failed), ms],
    ),
  );
}
