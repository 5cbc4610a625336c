import { useCallback, useEffect, useReducer, useRef, useState, useSyncExternalStore } from 'react';
import type { HaversackError } from '../errors.ts';
// Types only: a value import would put MMKV into every app that uses the database hooks.
import type { PreferenceKey, PreferenceResult } from '../preferences/types.ts';

export interface UseStorageOptions<Value> {
  /** Shown while nothing is stored, or when what is stored cannot be read. */
  readonly defaultValue?: Value | undefined;
  /** Stores `defaultValue` on mount if nothing is stored yet. */
  readonly initializeWithDefault?: boolean | undefined;
}

export interface UseStorageResult<Value, Input = Value> {
  readonly value: Value;
  /** `null` removes. */
  readonly setValue: (value: Input | null) => void;
  readonly removeValue: () => void;
  /** True only on a server and while hydrating its page: reads are synchronous. */
  readonly loading: boolean;
  /** Why the last write or the current read failed. */
  readonly error: HaversackError | null;
  /** Reads again, for a change made where no listener hears it, such as another process. */
  readonly refresh: () => void;
}

export interface UseStorageBooleanResult extends UseStorageResult<boolean> {
  readonly toggle: () => void;
}

const NOT_READ: PreferenceResult<null> = { success: true, data: null };

/** A preference as React state. It follows other components and other tabs. */
export function useStorage<Value, Input>(
  key: PreferenceKey<Value, Input>,
  options: UseStorageOptions<NoInfer<Value>> & { readonly defaultValue: NoInfer<Value> },
): UseStorageResult<Value, Input>;
export function useStorage<Value, Input>(
  key: PreferenceKey<Value, Input>,
  options?: UseStorageOptions<NoInfer<Value>>,
): UseStorageResult<Value | null, Input>;
export function useStorage<Value>(
  { cell }: PreferenceKey<Value>,
  { defaultValue, initializeWithDefault = false }: UseStorageOptions<Value> = {},
): UseStorageResult<Value | null, Value> {
  const stored = useSyncExternalStore<PreferenceResult<Value | null>>(
    cell.subscribe,
    cell.snapshot,
    () => NOT_READ,
  );
  const [failure, setFailure] = useState<{ cell: unknown; error: HaversackError } | null>(null);
  const [, rerender] = useReducer((count: number) => count + 1, 0);

  const setValue = useCallback(
    (value: Value | null) => {
      const { error } = value === null ? cell.remove() : cell.write(value);
      setFailure(error ? { cell, error } : null);
    },
    [cell],
  );
  const removeValue = useCallback(() => setValue(null), [setValue]);
  const refresh = useCallback(() => {
    setFailure(null);
    rerender();
  }, []);

  // Once a key: an inline default is a new object on each render, and must not undo a removal.
  const initialized = useRef<unknown>(null);
  useEffect(() => {
    if (!initializeWithDefault || defaultValue === undefined || initialized.current === cell) return;
    initialized.current = cell;
    if (!cell.exists()) setValue(defaultValue);
  }, [cell, defaultValue, initializeWithDefault, setValue]);

  return {
    value: stored.data ?? defaultValue ?? null,
    setValue,
    removeValue,
    loading: stored === NOT_READ,
    error: (failure?.cell === cell ? failure.error : stored.error) ?? null,
    refresh,
  };
}

/** `useStorage` for a switch. The value is false unless stored or given a default. */
export function useStorageBoolean<Input extends boolean | undefined>(
  key: PreferenceKey<boolean, Input>,
  { defaultValue = false, initializeWithDefault }: UseStorageOptions<boolean> = {},
): UseStorageBooleanResult {
  const storage = useStorage(key as PreferenceKey<boolean>, { defaultValue, initializeWithDefault });
  const { setValue } = storage;
  // From the store and not from this render, so that two toggles in one event cancel out.
  const toggle = useCallback(
    () => setValue(!(key.cell.read().data ?? defaultValue)),
    [key, defaultValue, setValue],
  );
  return { ...storage, toggle };
}
