import type { ReadRecord } from '../admin/create-reader.ts';
import { describeError, type Logger } from '../logger.ts';
import type { Metrics } from '../metrics.ts';
import type { Sql } from '../sql/sql.ts';
import { after, every } from '../timers.ts';
import { acknowledge, type Claim, claim, LEASE_MS, postpone, renew } from './deliveries.ts';
import { DeliveryError } from './delivery-error.ts';
import { toChange } from './to-change.ts';
import type { ChangeListener } from './types.ts';

export interface Consumer {
  readonly name: string;
  readonly listener: ChangeListener;
  readonly sql: Sql;
  readonly read: ReadRecord;
  readonly logger: Logger;
  readonly metrics: Metrics;
}

const DEADLINE_MS = 5 * 60_000;
const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 5 * 60_000;

/** Keeps the lease while the listener works. It rejects once `control` aborts, whatever the listener does. */
async function hand({ listener, sql, read }: Consumer, held: Claim, control: AbortController): Promise<void> {
  const { signal } = control;
  signal.throwIfAborted();
  let working = true;
  const giveUp = (why: string): void => control.abort(new DeliveryError(why));
  const cancelDeadline = after(DEADLINE_MS, () => giveUp('The listener took more than five minutes.'));
  const stopRenewing = every(LEASE_MS / 4, () => {
    // While the database is out of reach, no other instance can take over either.
    const kept = renew(sql, held).catch(() => true);
    void kept.then((ours) => ours || !working || giveUp('The lease on the space was lost.'));
  });
  try {
    const changes = held.rows.map((row) => toChange(read, held.spaceKey, row));
    await new Promise((resolve, reject) => {
      signal.addEventListener('abort', () => reject(signal.reason));
      Promise.resolve(listener(changes, { signal })).then(resolve, reject);
    });
  } finally {
    working = false;
    cancelDeadline();
    stopRenewing();
  }
}

/** Delivers a space's oldest changes, unless another instance is at it. False if the consumer failed. */
export async function deliver(
  consumer: Consumer,
  spaceKey: string,
  control: AbortController,
): Promise<boolean> {
  const { name, sql, logger, metrics } = consumer;
  const held = await claim(sql, spaceKey, name);
  if (!held) return true;
  try {
    if (held.rows.length > 0) await hand(consumer, held, control);
  } catch (error) {
    const wait = Math.min(FIRST_RETRY_MS * 2 ** held.failures, LONGEST_RETRY_MS);
    const retryMs = Math.round(wait * (0.5 + Math.random() / 2));
    const described = error instanceof DeliveryError ? { message: error.message } : describeError(error);
    logger.warn({ consumer: name, space: spaceKey, retryMs, error: described }, 'could not deliver changes');
    metrics.deliveries.inc({ consumer: name, outcome: 'failed' }, held.rows.length);
    await postpone(sql, held, retryMs);
    return false;
  }
  await acknowledge(sql, held);
  metrics.deliveries.inc({ consumer: name, outcome: 'ok' }, held.rows.length);
  return true;
}
