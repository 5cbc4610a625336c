import { messageOf } from '../../errors.ts';
import { Mutex } from '../mutex.ts';
import { unavailableError } from './messages.ts';

const IDLE_MS = 50;

/** Resolves, once the Web Lock is held, with the function that frees it. */
export function acquireWebLock(name: string, signal?: AbortSignal): Promise<() => void> {
  return new Promise((resolve, reject) => {
    navigator.locks
      .request(name, signal ? { signal } : {}, () => new Promise<void>((release) => resolve(release)))
      .catch((error: unknown) => reject(unavailableError(messageOf(error), error)));
  });
}

/**
 * A lock across tabs. Taking a Web Lock is a round trip to the browser process, dearer than a write,
 * so it is kept between uses until another tab asks for it or it has lain idle.
 */
export class TabLock {
  private readonly name: string;
  private readonly ask: () => void;
  private readonly turns = new Mutex();
  private release: (() => void) | undefined;
  private idleTimer: ReturnType<typeof setTimeout> | undefined;
  private busy = false;
  private wanted = false;

  /** `ask` tells the other tabs, which answer by calling `giveWay`. */
  constructor(name: string, ask: () => void) {
    this.name = name;
    this.ask = ask;
  }

  run<T>(work: () => Promise<T>): Promise<T> {
    return this.turns.run(async () => {
      this.busy = true;
      try {
        if (!this.release) await this.acquire();
        return await work();
      } finally {
        this.busy = false;
        // A hidden tab's timers may be a minute late, and it may be frozen with the lock in hand.
        if (this.wanted || globalThis.document?.hidden) this.giveWay();
        else this.idleTimer ??= setTimeout(() => this.onIdleTimer(), IDLE_MS);
      }
    });
  }

  giveWay(): void {
    this.wanted = true;
    if (this.busy) return;
    this.release?.();
    this.release = undefined;
  }

  private async acquire(): Promise<void> {
    this.wanted = false;
    const acquired = acquireWebLock(this.name);
    this.ask();
    this.release = await acquired;
  }

  // Also bounds the wait of a tab whose request for the lock was not heard.
  private onIdleTimer(): void {
    this.idleTimer = undefined;
    this.giveWay();
  }
}
