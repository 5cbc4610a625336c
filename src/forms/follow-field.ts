import { isPlainObject, own } from '../schema/values.ts';
import { origins } from './merge-lists.ts';

/** Gives a field's name in the values as they are now, or undefined if its row has gone. */
export type FollowedField = (values: unknown) => string | undefined;

type Step = (parent: unknown) => string | undefined;

function inside(value: unknown, key: string): unknown {
  return typeof value === 'object' && value !== null ? own(value as Record<string, unknown>, key) : undefined;
}

/** A row stays the same object while rows are moved, added or removed. A list that is set whole is a copy. */
function followRow(list: readonly unknown[], index: number): Step {
  let rows = [...list];
  let row = rows[index];
  return (parent) => {
    const now: unknown[] = Array.isArray(parent) ? [...parent] : [];
    if (!now.includes(row)) {
      const left = rows.filter((each) => !now.includes(each));
      const came = now.filter((each) => !rows.includes(each));
      if (left.includes(row)) row = came[origins(left, came).indexOf(left.indexOf(row))] ?? row;
    }
    rows = now;
    return now.includes(row) ? String(now.indexOf(row)) : undefined;
  };
}

/** Unlike a lasting path it follows rows that have no id, but only if it is shown each change of the values. */
export function followField(values: unknown, name: string): FollowedField {
  const steps = name.split('.').map((key): Step => {
    const parent = values;
    values = inside(parent, key);
    return Array.isArray(parent) && isPlainObject(values) ? followRow(parent, Number(key)) : () => key;
  });
  return (value) => {
    const keys = [];
    for (const step of steps) {
      const key = step(value);
      if (key === undefined) return undefined;
      keys.push(key);
      value = inside(value, key);
    }
    return keys.join('.');
  };
}
