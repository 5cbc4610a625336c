import type { Sql } from '../sql/sql.ts';
import { readConsumers } from './consumer-table.ts';
import type { ConsumerState } from './types.ts';

const SPACES_AT_ONCE = 1000;

export function listConsumers(sql: Sql): Promise<ConsumerState[]> {
  return sql.transaction('read', async (query) => {
    const backlogs = await query<{ consumer: string; pending: number; oldest: number }>(
      'select consumer, count(*) as pending, min(at) as oldest from haversack_outbox group by consumer',
    );
    return (await readConsumers(query)).map(({ name }) => {
      const backlog = backlogs.find(({ consumer }) => consumer === name);
      return { name, pending: backlog?.pending ?? 0, oldestAt: backlog ? new Date(backlog.oldest) : null };
    });
  });
}

/** Those with changes that no instance has tried to deliver for a day. */
export async function abandonedConsumers(sql: Sql): Promise<string[]> {
  const rows = await sql.transaction('read', (query) =>
    query<{ consumer: string }>(
      `select distinct consumer from haversack_deliveries where due_at < now() - interval '1 day'`,
    ),
  );
  return rows.map(({ consumer }) => consumer);
}

/** Deletes what waits for a consumer that is no longer registered, a space at a time. */
export async function dropBacklog(sql: Sql, consumer: string): Promise<void> {
  for (;;) {
    const spaces = await sql.transaction('read', (query) =>
      query<{ space_id: string }>('select space_id from haversack_deliveries where consumer = $1 limit $2', [
        consumer,
        SPACES_AT_ONCE,
      ]),
    );
    for (const { space_id: key } of spaces) {
      await sql.transaction('write', async (query) => {
        await query('delete from haversack_deliveries where space_id = $1 and consumer = $2', [
          key,
          consumer,
        ]);
        await query('delete from haversack_outbox where space_id = $1 and consumer = $2', [key, consumer]);
      });
    }
    if (spaces.length < SPACES_AT_ONCE) return;
  }
}
