import { valueAt } from '../../schema/field-paths.ts';
import type { Condition, Key } from '../query/condition.ts';
import type { Found } from '../query/found.ts';
import { compareKeys, itemKeys, keyAt, matches } from '../query/query-match.ts';
import type { Column } from '../records/column.ts';
import type { Interest } from './interest.ts';

/** A column that must have one of a few values; or if `list`, one of them among its items. */
interface Values {
  readonly column: Column;
  readonly list: boolean;
  readonly keys: readonly Key[];
}

/** Bounds that a column lies within. Null leaves that end open. */
interface Range {
  readonly column: Column;
  readonly low: Key;
  readonly high: Key;
}

function entryOf<K, V>(map: Map<K, V>, key: K, create: () => V): V {
  if (!map.has(key)) map.set(key, create());
  return map.get(key)!;
}

/** The space is shared by too many queries to be the first choice. */
function requiredValues(conditions: readonly Condition[]): Values | undefined {
  const required = conditions.flatMap((test): Values[] => {
    if ('keys' in test) return [{ column: test.column, list: test.op === 'has', keys: [...test.keys] }];
    return test.op === 'eq' ? [{ column: test.column, list: false, keys: [test.key] }] : [];
  });
  return required.find(({ column }) => column.kind !== 'space') ?? required[0];
}

function requiredRange(conditions: readonly Condition[]): Range | undefined {
  const bounds = conditions.flatMap((test) => ('key' in test && /^[gl]t/.test(test.op) ? [test] : []));
  const column = bounds[0]?.column;
  const end = (side: string): Key =>
    bounds.find((bound) => bound.column.key === column!.key && bound.op.startsWith(side))?.key ?? null;
  return column && { column, low: end('g'), high: end('l') };
}

/** A collection's interests, filed under a value or a range that they require, so that a write meets only its own. */
export class Watchers<T extends Interest> {
  size = 0;
  hearingSync = 0;
  private readonly byValue = new Map<string, Omit<Values, 'keys'> & { byKey: Map<Key, Set<T>> }>();
  private readonly byRange = new Map<string, { column: Column; ranges: (Range & { interest: T })[] }>();
  private readonly unfiled = new Set<T>();

  /** Returns the interest's remover. */
  add(interest: T): () => void {
    let unfile: (() => void) | undefined = this.file(interest);
    const count = (step: number): void => {
      this.size += step;
      if (interest.hears === 'sync') this.hearingSync += step;
    };
    count(1);
    return () => {
      if (unfile) count(-1);
      unfile?.();
      unfile = undefined;
    };
  }

  /** Those whose conditions the record meets. */
  matching(found: Found | undefined): Iterable<T> {
    if (!found) return [];
    const met = new Set<T>();
    const test = (interest: T): void => void (matches(interest.conditions, found) && met.add(interest));
    this.unfiled.forEach(test);
    for (const { column, list, byKey } of this.byValue.values()) {
      if (!list) byKey.get(keyAt(found, column))?.forEach(test);
      else for (const key of itemKeys(valueAt(found.record, column.keys))) byKey.get(key)?.forEach(test);
    }
    for (const { column, ranges } of this.byRange.values()) {
      const key = keyAt(found, column);
      for (const { interest, low, high } of ranges)
        if (compareKeys(key, low) >= 0 && (high === null || compareKeys(key, high) <= 0)) test(interest);
    }
    return met;
  }

  private file(interest: T): () => void {
    const values = requiredValues(interest.conditions);
    if (values) {
      const { column, list, keys } = values;
      const name = `${+list}${column.key}`;
      const { byKey } = entryOf(this.byValue, name, () => ({ column, list, byKey: new Map<Key, Set<T>>() }));
      for (const key of keys) entryOf(byKey, key, () => new Set<T>()).add(interest);
      return () => {
        for (const key of keys)
          if (byKey.get(key)?.delete(interest) && byKey.get(key)!.size === 0) byKey.delete(key);
        if (byKey.size === 0 && this.byValue.get(name)?.byKey === byKey) this.byValue.delete(name);
      };
    }
    const bounds = requiredRange(interest.conditions);
    if (bounds) {
      const { column, low, high } = bounds;
      const { ranges } = entryOf(this.byRange, column.key, () => ({ column, ranges: [] }));
      // Not a spread: V8 would give each its own shape, and every write reads them all.
      const range = { column, low, high, interest };
      ranges.push(range);
      return () => {
        ranges.splice(ranges.indexOf(range), 1);
        if (ranges.length === 0) this.byRange.delete(column.key);
      };
    }
    this.unfiled.add(interest);
    return () => void this.unfiled.delete(interest);
  }
}
