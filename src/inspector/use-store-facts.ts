import { useCallback } from 'react';
import { toHaversackError } from '../errors.ts';
import { type LiveResult, NO_ITEMS, type Subscribe, useLive } from '../react/use-live.ts';
import type { Store } from '../store/commit/store.ts';

export const MOST_ROWS = 100;

/** The first rows of a list, read again after each commit. `list` must be stable. */
export function useStoreFacts<T>(
  store: Store,
  list: (store: Store, limit: number) => Promise<T[]>,
): LiveResult<T[]> {
  const subscribe = useCallback<Subscribe<T[]>>(
    (onData, onError) => {
      let latest = 0;
      const load = (): void => {
        const turn = ++latest;
        list(store, MOST_ROWS).then(
          (rows) => turn === latest && onData(rows),
          (error: unknown) =>
            turn === latest && onError(toHaversackError(error, 'storage-error', 'Could not read it')),
        );
      };
      const stop = store.events.on(load);
      load();
      return () => (latest++, void stop());
    },
    [store, list],
  );
  return useLive<T[]>(subscribe, store, NO_ITEMS);
}
