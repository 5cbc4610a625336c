import { toHaversackError } from '../errors.ts';
import { callSafely } from '../platform/emitter.ts';
import { copyValue, sameValue } from '../schema/values.ts';
import type { Topic } from '../store/commit/batch.ts';
import type { StoreEvent } from '../store/commit/store-event.ts';
import type { Store } from '../store/commit/store.ts';
import type { ErrorListener, Unsubscribe } from './collection.ts';
import { reportUnheard } from './create-watchers.ts';

/** A list that the database keeps. */
export interface WatchableList<T> {
  /** Oldest first. */
  list(): Promise<T[]>;
  /** Calls back with the list, then with each change to it. */
  watch(listener: (items: T[]) => void, onError?: ErrorListener): Unsubscribe;
}

/** `bearsOn` tells whether a commit on another topic may change the list. */
export function watchableList<T>(
  store: Store,
  topic: Topic,
  load: () => Promise<T[]>,
  bearsOn?: (items: readonly T[], event: StoreEvent) => boolean,
): WatchableList<T> {
  const list = async (): Promise<T[]> => {
    store.assertUsable();
    return load();
  };
  return {
    list,
    watch(listener, onError = reportUnheard) {
      let shown: T[] | undefined;
      let latest = 0;
      const refresh = async (): Promise<void> => {
        const mine = ++latest;
        try {
          const items = await list();
          if (mine !== latest || sameValue(items, shown)) return;
          // A copy, since the app may change what it is given.
          shown = copyValue(items);
          callSafely(listener, items);
        } catch (cause) {
          const error = toHaversackError(cause, 'storage-error', `Could not read the ${topic}`);
          if (mine === latest && error.code !== 'closed') callSafely(onError, error);
        }
      };
      const stop = store.events.on((event) => {
        if (event.topics.includes(topic) || (shown && bearsOn?.(shown, event))) void refresh();
      });
      void refresh();
      return () => {
        latest++;
        stop();
      };
    },
  };
}
