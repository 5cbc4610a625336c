import { useCallback, useLayoutEffect, useRef, useState } from 'react';

export interface Action<Args extends unknown[], Result> {
  /** Never rejects: after a failure it gives undefined. While one run lasts, further calls join it. */
  run(this: void, ...args: Args): Promise<Result | undefined>;
  running: boolean;
  /** Why the last run failed, for `FormError`; otherwise null. */
  error: unknown;
}

/** Asynchronous work behind a button: it runs once however often the button is pressed, and keeps its failure. */
export function useAction<Args extends unknown[], Result>(
  work: (...args: Args) => Promise<Result>,
): Action<Args, Result> {
  const latest = useRef(work);
  useLayoutEffect(() => void (latest.current = work));
  const [state, setState] = useState<{ running: boolean; error: unknown }>({ running: false, error: null });
  // State changes too late to stop a second press in the same frame.
  const current = useRef<Promise<Result | undefined>>(undefined);

  const run = useCallback((...args: Args) => {
    const settle = (result: Result | undefined, error: unknown): Result | undefined => {
      current.current = undefined;
      setState({ running: false, error });
      return result;
    };
    if (current.current) return current.current;
    setState({ running: true, error: null });
    current.current = new Promise<Result>((resolve) => resolve(latest.current(...args))).then(
      (result) => settle(result, null),
      (error: unknown) => settle(undefined, error),
    );
    return current.current;
  }, []);

  return { ...state, run };
}
