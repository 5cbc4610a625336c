import { RateLimiterMemory, type RateLimiterRes } from 'rate-limiter-flexible';
import { HaversackError } from '../errors.ts';
import type { SharedCounts } from './shared-counts.ts';

export interface RateLimit {
  /** Counts one use, or throws `rate-limited`. */
  take(userId: string): Promise<void>;
  /** Only for a limit that is `exact`. */
  giveBack(userId: string): Promise<void>;
}

export interface Rate {
  /** What is counted, as the error names it. */
  readonly what: string;
  readonly uses: number;
  readonly seconds: number;
  /** Every use is shared with the other instances. Otherwise they hear of each hundredth of the limit. */
  readonly exact?: boolean;
}

const REPORTS = 100;

/** Counts in memory first, so that neither a light user nor one who is refused costs the database anything. */
export function createRateLimit({ what, uses, seconds, exact }: Rate, shared?: SharedCounts): RateLimit {
  const local = new RateLimiterMemory({ points: uses, duration: seconds });
  const step = exact ? 1 : Math.ceil(uses / REPORTS);

  function refuse(ms: number): never {
    const wait = Math.max(1, Math.ceil(ms / 1000));
    throw new HaversackError('rate-limited', `Too many ${what}. Try again in ${wait} seconds.`, {
      retryAfterMs: wait * 1000,
    });
  }

  return {
    async take(userId) {
      const { consumedPoints } = await local
        .consume(userId)
        .catch(({ msBeforeNext }: RateLimiterRes) => refuse(msBeforeNext));
      if (consumedPoints % step !== 0) return;
      const count = await shared?.add(what, userId, step, seconds);
      if (!count || count.used <= uses) return;
      await local.set(userId, uses, Math.ceil(count.msLeft / 1000));
      refuse(count.msLeft);
    },
    async giveBack(userId) {
      await Promise.all([local.reward(userId), shared?.subtract(what, userId)]);
    },
  };
}
