import { useState } from 'react';

/** State that the parent owns when it passes `value`, and the component owns otherwise. */
export function useControllableState<Value>(
  value: Value | undefined,
  defaultValue: Value,
  onChange: ((value: Value) => void) | undefined,
): [Value, (next: Value) => void] {
  const [own, setOwn] = useState(defaultValue);
  // A form that resets a field to undefined means "empty", not "show what was last picked".
  const [wasControlled, setWasControlled] = useState(value !== undefined);
  if (wasControlled !== (value !== undefined)) {
    setWasControlled(!wasControlled);
    setOwn(defaultValue);
  }
  const current = value === undefined ? own : value;
  const set = (next: Value): void => {
    if (Object.is(next, current)) return;
    if (value === undefined) setOwn(next);
    onChange?.(next);
  };
  return [current, set];
}
