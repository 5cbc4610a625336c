import { setTimeout } from 'node:timers/promises';
import type { Query, Sql } from '../sql/sql.ts';

/** Consumers belong to no space. Under one key they are on one shard, like any space's rows. */
const NO_SPACE = '';
const WAIT_MS = 20;

export interface Subscription {
  name: string;
  /** Null for all. */
  collections: readonly string[] | null;
}

export function readConsumers(query: Query): Promise<Subscription[]> {
  return query<Subscription>(
    'select name, collections from haversack_consumers where space_id = $1 and not removed order by name',
    [NO_SPACE],
  );
}

/**
 * Waits for the commits under way, which may have read the consumers as they were. Each has appended to
 * `haversack_commits` by then. A lock would do the same, but would hold up the pushes that come after.
 */
async function awaitCommits(sql: Sql): Promise<void> {
  const writers = async (): Promise<string[]> => {
    const rows = await sql.transaction('read', (query) =>
      query<{ id: string }>(
        `select virtualtransaction as id from pg_locks
        where relation = 'haversack_commits'::regclass and mode = 'RowExclusiveLock' and granted
          and database = (select oid from pg_database where datname = current_database())`,
      ),
    );
    return rows.map(({ id }) => id);
  };
  for (let waiting = await writers(); waiting.length > 0;) {
    await setTimeout(WAIT_MS);
    const now = await writers();
    waiting = waiting.filter((id) => now.includes(id));
  }
}

function insert(sql: Sql, { name, collections }: Subscription, onConflict: string): Promise<unknown> {
  return sql.transaction('write', (query) =>
    query(
      `insert into haversack_consumers (space_id, name, collections, removed) values ($1, $2, $3::text::json, false)
      on conflict (space_id, name) do ${onConflict}`,
      [NO_SPACE, name, collections && JSON.stringify(collections)],
    ),
  );
}

/** Once it resolves, every later commit on any instance is kept for the consumer. */
export async function registerConsumer(sql: Sql, subscription: Subscription): Promise<void> {
  await insert(sql, subscription, 'update set collections = excluded.collections, removed = false');
  await awaitCommits(sql);
}

/** Puts back a consumer that a restore has lost. One that was removed still has its row, and stays removed. */
export async function keepRegistered(sql: Sql, subscription: Subscription): Promise<void> {
  await insert(sql, subscription, 'nothing');
}

/** Once it resolves, nothing more is kept for the consumer. False if it was not registered. */
export async function unregisterConsumer(sql: Sql, name: string): Promise<boolean> {
  const rows = await sql.transaction('write', (query) =>
    query(
      'update haversack_consumers set removed = true where space_id = $1 and name = $2 and not removed returning name',
      [NO_SPACE, name],
    ),
  );
  await awaitCommits(sql);
  return rows.length > 0;
}
