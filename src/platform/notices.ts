import type { Connection } from './platform.ts';

/** The listeners of one connection. */
export class Notices {
  private readonly listeners = new Set<(notice: string | null) => void>();

  readonly listen: Connection['onNotice'] = (listener) => {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  };

  /** Each in a microtask of its own, so that a listener that throws cannot fail the commit that it hears of. */
  deliver(notice: string | null): void {
    for (const listener of this.listeners) {
      queueMicrotask(() => {
        if (this.listeners.has(listener)) listener(notice);
      });
    }
  }

  clear(): void {
    this.listeners.clear();
  }
}
