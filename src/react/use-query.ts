import { useMemo } from 'react';
import type { Collection, SpaceOption } from '../database/collection.ts';
import type { CollectionDefinition } from '../schema/collection.ts';
import type { ListedRecordOf, Query, RecordOf } from '../schema/record-types.ts';
import { isDate } from '../schema/values.ts';
import { type LiveResult, NO_ITEMS, type Subscribe, useLive } from './use-live.ts';

/** Equal for equal queries. Plain JSON would confuse a date with its text, and Infinity with null. */
function keyOf(query: unknown): string {
  return JSON.stringify(query, function (this: Record<string, unknown>, key: string, value: unknown) {
    if (isDate(this[key])) return { date: value };
    return typeof value === 'number' || typeof value === 'bigint' ? { number: String(value) } : value;
  });
}

/** The query's records, kept current. An inline query object is fine. */
export function useQuery<D extends CollectionDefinition>(
  collection: Collection<D>,
  query: Query<NoInfer<D>> = {},
): LiveResult<ListedRecordOf<D>[]> {
  const key = keyOf(query);
  const subscribe = useMemo<Subscribe<ListedRecordOf<D>[]>>(
    () => (onData, onError) => collection.watch(query, onData, onError),
    // eslint-disable-next-line react-hooks/exhaustive-deps -- `key` stands for the contents of `query`
    [collection, key],
  );
  return useLive(subscribe, collection, NO_ITEMS);
}

/** One record, kept current; undefined if there is none, or no id. */
export function useRecord<D extends CollectionDefinition>(
  collection: Collection<D>,
  id: string | null | undefined,
  { space }: SpaceOption = {},
): LiveResult<RecordOf<D> | undefined> {
  const subscribe = useMemo<Subscribe<RecordOf<D> | undefined> | undefined>(
    () => (id == null ? undefined : (onData, onError) => collection.watchOne(id, onData, onError, { space })),
    [collection, id, space],
  );
  return useLive(subscribe, subscribe, undefined);
}
