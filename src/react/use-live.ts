import { useEffect, useMemo, useState } from 'react';
import type { ErrorListener, Unsubscribe } from '../database/collection.ts';
import { type HaversackError, toHaversackError } from '../errors.ts';

export interface LiveResult<T> {
  data: T;
  /** True until the first result of the current query, or its error. */
  loading: boolean;
  error: HaversackError | undefined;
}

export type Subscribe<T> = (onData: (data: T) => void, onError: ErrorListener) => Unsubscribe;

export const NO_ITEMS: never[] = Object.freeze([]) as never[];

/**
 * Follows `subscribe`, which must be memoised. While a new one loads, the last data stays if it is
 * about the same `subject`, so that a list does not blink as someone types in its search box.
 */
export function useLive<T>(subscribe: Subscribe<T> | undefined, subject: unknown, empty: T): LiveResult<T> {
  const [state, setState] = useState<{
    subscribe: Subscribe<T>;
    subject: unknown;
    data: T;
    error?: HaversackError;
  }>();

  useEffect(() => {
    if (!subscribe) return undefined;
    const fail: ErrorListener = (error) => setState({ subscribe, subject, data: empty, error });
    try {
      return subscribe((data) => setState({ subscribe, subject, data }), fail);
    } catch (error) {
      fail(toHaversackError(error, 'invalid-argument', 'Could not start the query'));
      return undefined;
    }
  }, [subscribe, subject, empty]);

  return useMemo(() => {
    if (subscribe && state?.subscribe === subscribe)
      return { data: state.data, loading: false, error: state.error };
    const data = subscribe && state && state.subject === subject ? state.data : empty;
    return { data, loading: subscribe !== undefined, error: undefined };
  }, [state, subscribe, subject, empty]);
}
