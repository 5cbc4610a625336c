import { fingerprint } from '../protocol/space-id.ts';
import { describeError, type Logger } from './logger.ts';
import type { Sql } from './sql/sql.ts';
import { every } from './timers.ts';

/** What all instances together have counted for a user, in windows that start with their first use. */
export interface SharedCounts {
  /** Gives the total, and the time left in the window. Undefined if the database is out of reach. */
  add(name: string, userId: string, uses: number, seconds: number): Promise<Count | undefined>;
  subtract(name: string, userId: string): Promise<void>;
  /** Deletes the windows that have ended. It also runs by itself. */
  sweep(): Promise<void>;
  stop(): void;
}

export interface Count {
  used: number;
  msLeft: number;
}

const SWEEP_MS = 10 * 60_000;
const ROWS_AT_ONCE = 1000;

/** Spreads users over the shards, and keeps their ids out of the table. */
const keyOf = (userId: string): string => `personal-${fingerprint(userId)}`;

// rate-limiter-flexible's Postgres store has a table with no shard key, and prepares statements, which poolers lose.
export function createSharedCounts(sql: Sql, logger: Logger): SharedCounts {
  let stopped = false;

  // Each instance still has its own count, and the request itself will meet the outage.
  function unreachable(error: unknown): undefined {
    logger.warn({ error: describeError(error) }, 'could not share a rate limit');
    return undefined;
  }

  async function sweep(): Promise<void> {
    const now = Date.now();
    for (let more = true; more && !stopped;) {
      const ended = await sql.transaction('read', (query) =>
        query<{ space_id: string }>('select space_id from haversack_rates where ends_at <= $1 limit $2', [
          now,
          ROWS_AT_ONCE,
        ]),
      );
      for (const { space_id: key } of ended) {
        if (stopped) return;
        await sql.transaction('write', (query) =>
          query('delete from haversack_rates where space_id = $1 and ends_at <= $2', [key, now]),
        );
      }
      more = ended.length === ROWS_AT_ONCE;
    }
  }

  const stopSweeping = every(SWEEP_MS, () => void sweep().catch(unreachable));
  return {
    async add(name, userId, uses, seconds) {
      const now = Date.now();
      const rows = await sql
        .transaction('write', (query) =>
          query<{ used: number; ends_at: number }>(
            `insert into haversack_rates as r (space_id, name, used, ends_at) values ($1, $2, $3, $4)
            on conflict (space_id, name) do update set
              used = excluded.used + case when r.ends_at > $5 then r.used else 0 end,
              ends_at = case when r.ends_at > $5 then r.ends_at else excluded.ends_at end
            returning used, ends_at`,
            [keyOf(userId), name, uses, now + seconds * 1000, now],
          ),
        )
        .catch(unreachable);
      return rows && { used: rows[0]!.used, msLeft: rows[0]!.ends_at - now };
    },
    async subtract(name, userId) {
      await sql
        .transaction('write', (query) =>
          query('update haversack_rates set used = used - 1 where space_id = $1 and name = $2 and used > 0', [
            keyOf(userId),
            name,
          ]),
        )
        .catch(unreachable);
    },
    sweep,
    stop() {
      stopped = true;
      stopSweeping();
    },
  };
}
