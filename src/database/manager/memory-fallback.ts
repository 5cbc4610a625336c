import { HaversackError } from '../../errors.ts';
import type { Platform } from '../../platform/platform.ts';
import type { Writes } from './key-values.ts';

const RETRY_MS = 2000;

export function isDiskFailure(error: unknown): error is HaversackError {
  return error instanceof HaversackError && error.code.startsWith('storage-');
}

/** Holds in memory the writes that the disk refuses, and offers them again until it takes them. */
export class MemoryFallback {
  /** The writes that are not on disk. */
  held: Writes = new Map();
  /** Set while the disk fails. */
  error: HaversackError | undefined;
  private readonly platform: Platform;
  private readonly writeToDisk: (writes: Writes) => Promise<void>;
  private readonly onHeld: (writes: Writes, error: HaversackError) => void;
  private last: Promise<unknown> = Promise.resolve();
  private cancelRetry: (() => void) | undefined;

  constructor(
    platform: Platform,
    writeToDisk: (writes: Writes) => Promise<void>,
    onHeld: (writes: Writes, error: HaversackError) => void,
  ) {
    this.platform = platform;
    this.writeToDisk = writeToDisk;
    this.onHeld = onHeld;
  }

  /** One at a time, and with everything held, so that an older value never lands on a newer one. */
  write(writes: Writes): Promise<void> {
    const result = this.last.then(async () => {
      const all = new Map([...this.held, ...writes]);
      this.cancelRetry?.();
      try {
        await this.writeToDisk(all);
        this.held = new Map();
        this.error = undefined;
      } catch (error) {
        if (!isDiskFailure(error)) throw error;
        this.held = all;
        this.failed(error);
        if (writes.size > 0) this.onHeld(writes, error);
      }
    });
    this.last = result.catch(() => {});
    return result;
  }

  failed(error: HaversackError): void {
    this.error = error;
    // Any other failure shows at the next write, or at close.
    this.cancelRetry = this.platform.setTimer(
      RETRY_MS,
      () => void this.write(new Map()).catch(() => {}),
      true,
    );
  }

  /** A last try. If it fails the writes stay held, so that the app can free some space and close again. */
  async finish(): Promise<void> {
    await this.last;
    if (this.held.size > 0) await this.write(new Map());
    if (this.error && this.held.size > 0) {
      const message = `${this.held.size} keys are in memory only, so the store stays open. ${this.error.message}`;
      throw new HaversackError(this.error.code, message, { cause: this.error });
    }
    this.cancelRetry?.();
  }
}
