import { useMemo } from 'react';
import type { Collection } from '../database/collection.ts';
import type { HaversackError } from '../errors.ts';
import { useQuery } from '../react/use-query.ts';
import type { CollectionDefinition } from '../schema/collection.ts';
import type { Query } from '../schema/query-types.ts';
import type { Fields } from '../schema/values.ts';
import { MOST_OPTIONS, startsAs } from '../ui/behaviour/use-option-search.ts';
import type { Option } from '../ui/props/option.ts';

export interface Relation {
  collection: Collection<CollectionDefinition>;
  labelField: string;
  describe: ((record: Fields) => string | undefined) | undefined;
  where: object | undefined;
  space: string | undefined;
}

interface RelatedOptions {
  options: Option[];
  /** The labels of the chosen records that are on this device. */
  labels: ReadonlyMap<string, string>;
  searching: boolean;
  labelling: boolean;
  error: HaversackError | undefined;
}

/** `startsWith` is exact, so it is given the text as typed, and as a name is likely to be written. */
function spellings(text: string): string[] {
  const small = text.toLowerCase();
  const capitalised = small.replace(/(^|\s)\S/g, (first) => first.toUpperCase());
  return [...new Set([text, small, capitalised, text.toUpperCase()])];
}

/** The records that answer a search, and the names of those chosen, whether or not they answer it. Both are live. */
export function useRelatedOptions(
  relation: Relation,
  search: string,
  chosen: readonly string[],
): RelatedOptions {
  const { collection, labelField, describe, where = {}, space } = relation;
  const text = search.trim();
  const offering = (match: object): Query<CollectionDefinition> =>
    ({
      where: { AND: [where, match] },
      space,
      orderBy: { [labelField]: 'asc' },
      // One more than is shown, by which the list knows to say that there are more.
      limit: MOST_OPTIONS + 1,
    }) as Query<CollectionDefinition>;
  const found = useQuery(collection, offering(text ? { [labelField]: { contains: text } } : {}));
  // Else fifty names such as Alice would hide Li, whom no further letter can find.
  const starts = text ? spellings(text).map((start) => ({ [labelField]: { startsWith: start } })) : [];
  const leading = useQuery(collection, offering(text ? { OR: starts } : { id: { in: [] } }));
  const picked = useQuery(collection, { where: { id: { in: chosen } } } as Query<CollectionDefinition>);

  const records = useMemo(() => [...leading.data, ...found.data] as Fields[], [leading.data, found.data]);
  const pickedRecords = picked.data as Fields[];
  const labels = useMemo(
    // A record that was just picked is among those found before its own query answers.
    () =>
      new Map(
        [...records, ...pickedRecords].map((record) => [String(record.id), String(record[labelField] ?? '')]),
      ),
    [records, pickedRecords, labelField],
  );
  // An id may be in two spaces, and the field holds only the id.
  const options = [...new Map(records.map((record) => [String(record.id), record]))].map(
    ([value, record]) => ({
      value,
      label: String(record[labelField] ?? ''),
      description: describe?.(record),
    }),
  );
  const leads = ({ label }: Option): boolean => startsAs(label, text);
  return {
    options: [...options.filter(leads), ...options.filter((option) => !leads(option))],
    labels,
    searching: found.loading || leading.loading,
    labelling: picked.loading,
    error: found.error ?? leading.error ?? picked.error,
  };
}
