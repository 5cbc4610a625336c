import { describeError } from '../logger.ts';
import { after, every } from '../timers.ts';
import { type Consumer, deliver } from './deliver.ts';
import { dueSpaces } from './deliveries.ts';
import { DeliveryError } from './delivery-error.ts';

export interface RunningConsumer {
  /** There may be new changes. */
  wake(): void;
  /** Gives the deliveries under way a few seconds to end. */
  stop(): Promise<void>;
}

const SPACES_AT_ONCE = 4;
/** For the commits of other instances, for retries, and for leases that have run out. */
const POLL_MS = 1000;
const LONGEST_REST_MS = 5000;
const GRACE_MS = 5000;

/** Feeds one consumer on this instance, several spaces at a time. */
export function runConsumer(consumer: Consumer): RunningConsumer {
  const { name, sql, logger } = consumer;
  const active = new Map<string, { control: AbortController; done: Promise<void> }>();
  let looking: Promise<void> | undefined;
  let woken = false;
  let stopped = false;
  let failures = 0;
  let cancelRest: (() => void) | undefined;

  /** Each space backs off by itself. This spares a receiver that is down the first tries of thousands of them. */
  function count(succeeded: boolean): void {
    failures = succeeded ? 0 : failures + 1;
    if (failures < SPACES_AT_ONCE) return;
    cancelRest ??= after(Math.min(100 * 2 ** (failures - SPACES_AT_ONCE), LONGEST_REST_MS), () => {
      cancelRest = undefined;
      wake();
    });
  }

  function unreachable(error: unknown): false {
    logger.warn({ consumer: name, error: describeError(error) }, 'could not reach the outbox');
    return false;
  }

  function start(spaceKey: string): void {
    const control = new AbortController();
    const done = deliver(consumer, spaceKey, control)
      .catch(unreachable)
      .then((succeeded) => {
        active.delete(spaceKey);
        count(succeeded);
        wake();
      });
    active.set(spaceKey, { control, done });
  }

  const hasRoom = (): boolean => !stopped && !cancelRest && active.size < SPACES_AT_ONCE;

  async function look(): Promise<void> {
    woken = false;
    for (const spaceKey of await dueSpaces(sql, name, 2 * SPACES_AT_ONCE))
      if (hasRoom() && !active.has(spaceKey)) start(spaceKey);
  }

  function wake(): void {
    woken = true;
    if (looking || !hasRoom()) return;
    looking = look()
      .catch((error: unknown) => count(unreachable(error)))
      .then(() => {
        looking = undefined;
        if (woken) wake();
      });
  }

  const stopPolling = every(POLL_MS, wake);
  wake();
  return {
    wake,
    async stop() {
      stopped = true;
      stopPolling();
      cancelRest?.();
      // Unlike the others, this timer keeps the process alive: someone waits for it.
      const grace = setTimeout(() => {
        for (const { control } of active.values())
          control.abort(new DeliveryError('The consumer was stopped.'));
      }, GRACE_MS);
      await Promise.all([looking, ...Array.from(active.values(), ({ done }) => done)]);
      clearTimeout(grace);
    },
  };
}
