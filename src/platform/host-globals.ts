import type { Platform } from './platform.ts';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** The parts of a platform that Node, Hermes and browsers provide alike. */
export const hostGlobals: Pick<Platform, 'fetch' | 'now' | 'setTimer'> = {
  // Looked up on each call: browsers refuse a `fetch` called as a method, and tests replace the global.
  fetch: (input, init) => fetch(input, init),
  now: () => Date.now(),
  setTimer(ms, callback, background) {
    // A longer delay would overflow, and fire at once.
    const timer = setTimeout(callback, Math.min(ms, LONGEST_TIMER_MS));
    if (background) (timer as { unref?: () => void }).unref?.();
    return () => clearTimeout(timer);
  },
};
