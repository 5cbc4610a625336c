import type { z } from 'zod';
import type { CollectionDefinition } from './collection.ts';

type Flat<T> = { [Key in keyof T]: T[Key] } & {};
type Less<T, Keys> = { [Key in keyof T as Key extends Keys ? never : Key]: T[Key] };
/** A list of field names that is known only as `string[]` names none. */
type Named<Names> = string extends Names ? never : Names;

/** A collection's record: its fields and `id`. */
export type RecordOf<D extends CollectionDefinition> = Flat<
  { id: string } & Less<z.output<D['schema']>, 'id'>
>;

/** A record as `find` and `watch` give it: without its lazy fields. */
export type ListedRecordOf<D extends CollectionDefinition> = Less<RecordOf<D>, Named<D['lazy'][number]>>;

/** What `insert` takes. */
export type InputOf<D extends CollectionDefinition> = Flat<
  { id?: string } & Less<z.input<D['schema']>, 'id'>
>;

/** What `update` takes. `undefined` clears an optional field. */
export type PatchOf<D extends CollectionDefinition> = Partial<Less<z.input<D['schema']>, 'id'>>;

type Scalar = string | number | boolean | Date;

export interface Operators<T> {
  eq?: T | null;
  ne?: T | null;
  gt?: T;
  gte?: T;
  lt?: T;
  lte?: T;
  in?: readonly (T | null)[];
  startsWith?: T extends string ? string : never;
}

type Comparable<T> = unknown extends T ? Scalar : Extract<T, Scalar>;
type Queryable<D extends CollectionDefinition> = Less<ListedRecordOf<D>, Named<D['encrypted'][number]>>;

/** `null` matches a field that is null or absent. A condition that is `undefined` is left out. */
export type Where<D extends CollectionDefinition> = {
  [Key in keyof Queryable<D>]?:
    Comparable<Queryable<D>[Key]> | null | Operators<Comparable<Queryable<D>[Key]>>;
} & {
  AND?: readonly Where<D>[];
  OR?: readonly Where<D>[];
  NOT?: Where<D>;
};

export type OrderBy<D extends CollectionDefinition> = { [Key in keyof Queryable<D>]?: 'asc' | 'desc' };

export interface Filter<D extends CollectionDefinition> {
  where?: Where<D>;
  /** Words as a person typed them. Each must start a word in one of the collection's `search` fields. */
  search?: string;
  /** Without it, a query covers all spaces. */
  space?: string;
}

export interface Query<D extends CollectionDefinition> extends Filter<D> {
  /** Nulls sort first. Ascending `id` breaks ties. */
  orderBy?: OrderBy<D> | readonly OrderBy<D>[];
  limit?: number;
  /** The last record of the page before. */
  after?: ListedRecordOf<D>;
}
