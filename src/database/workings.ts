import type { Store } from '../store/commit/store.ts';
import type { LiveQueries } from '../store/live/live-queries.ts';
import type { SyncEngine } from '../sync/engine.ts';

export interface Workings {
  readonly store: Store;
  readonly live: LiveQueries;
  readonly engine: SyncEngine | undefined;
}

/** What is behind each open database, for the Inspector. It is no part of the public API. */
export const workings = new WeakMap<object, Workings>();
