import { RateLimiterMemory, type RateLimiterRes } from 'rate-limiter-flexible';
import { HaversackError } from '../errors.ts';

export interface RateLimit {
  /** Counts one use, or throws `rate-limited`. */
  take(userId: string): Promise<void>;
  giveBack(userId: string): Promise<void>;
}

export function createRateLimit(what: string, uses: number, seconds: number): RateLimit {
  const limiter = new RateLimiterMemory({ points: uses, duration: seconds });
  return {
    async take(userId) {
      await limiter.consume(userId).catch(({ msBeforeNext }: RateLimiterRes) => {
        const wait = Math.max(1, Math.ceil(msBeforeNext / 1000));
        throw new HaversackError('rate-limited', `Too many ${what}. Try again in ${wait} seconds.`, {
          retryAfterMs: wait * 1000,
        });
      });
    },
    async giveBack(userId) {
      await limiter.reward(userId);
    },
  };
}
