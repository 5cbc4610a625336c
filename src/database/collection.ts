import type { HaversackError } from '../errors.ts';
import type { CollectionDefinition } from '../schema/collection.ts';
import type { AggregateGroup, CheckedAggregate } from '../schema/aggregate-types.ts';
import type { Spelt, Unless } from '../schema/checked-types.ts';
import type { Include, WithIncluded } from '../schema/include-types.ts';
import type { OwnPath } from '../schema/field-types.ts';
import type { CheckedOptions, CheckedQuery, Filter, Query } from '../schema/query-types.ts';
import type { InputOf, ListedRecordOf, PatchOf, RecordOf, UpsertOf } from '../schema/record-types.ts';
import type { Where } from '../schema/where-types.ts';
import type { TextSource } from './import/read-text.ts';

export interface SpaceOption {
  /** For an insert: where the record goes; the user's own space by default. Otherwise needed only when an id is in two. */
  space?: string;
}

export interface IncludeOption<D extends CollectionDefinition> {
  include?: Include<D>;
}

export interface UpsertOptions<D extends CollectionDefinition> extends SpaceOption {
  /** The fields of one of the collection's `unique` keys. Without it, records are matched by `id`. */
  by?: readonly Spelt<OwnPath<D>>[];
}

/** The records that a write is for. `where: {}` means all, and a condition that is `undefined` is refused. */
export interface Selection<D extends CollectionDefinition> extends Filter<D> {
  where: Where<D>;
}

/** Gives the patch for a record as it is stored. It must not wait, and may run more than once. */
export type Updater<D extends CollectionDefinition> = (record: RecordOf<D>) => PatchOf<D>;

/** Any function would pass for a patch of a collection that has a `name` field. */
interface NoFunction {
  [Symbol.hasInstance]?: never;
}

/** `Patch`, or also an `Updater` once a call has inferred a `Result`. A plain union would change `Parameters` of `update`. */
type PatchOrUpdater<D extends CollectionDefinition, Patch, Result> =
  | Unless<
      0 extends 1 & Result ? false : unknown extends Result ? true : false,
      Patch,
      (Patch & NoFunction) | Updater<D>
    >
  | ([Result] extends [never] ? (record: RecordOf<D>) => Result | Patch : never);

export interface ImportOptions {
  /** What to do with an id that is there already and differs. `'replace'`, the default, keeps the old record in the conflict log. */
  onExisting?: 'replace' | 'keep' | 'fail';
  /** Called as records are read. `total` is null if the input does not tell. */
  onProgress?: (progress: { done: number; total: number | null }) => void;
}

/** How a collection reads a file of plain records. */
export interface RecordImportOptions extends ImportOptions, SpaceOption {
  /** For JSON that wraps its records: the keys that lead to them, such as `'state.pets'`. */
  at?: string;
  /** How the file writes dates such as 3/4/2020, and in CSV numbers such as 1,234. For example `'en-GB'`. */
  locale?: string;
  /** The zone of the days and times that name none, such as `'Europe/London'`. */
  timeZone?: string;
  /** For bytes that are neither Unicode nor Western European, such as `'shift_jis'`. */
  encoding?: string;
  /** For CSV: the field for each heading that is not a field's name. */
  columns?: Readonly<Record<string, string>>;
}

export interface ImportResult {
  /** Records written, of which `replaced` took the place of a different one. */
  imported: number;
  replaced: number;
  /** Records that were there already, and were left as they are. */
  skipped: number;
  /** The fields or columns that held values but are not in the schema, and so were left out. Absent if there were none. */
  ignored?: string[];
}

export type Unsubscribe = () => void;
export type ErrorListener = (error: HaversackError) => void;

/** A collection as a transaction sees it. */
export interface TransactionCollection<D extends CollectionDefinition = CollectionDefinition> {
  readonly name: string;
  /** The Zod schema of its records. */
  readonly schema: D['schema'];
  /** The id is a random UUID unless the record has one. */
  insert(record: InputOf<D>, options?: SpaceOption): Promise<RecordOf<D>>;
  /** All or none on this device. They upload in pages. */
  insertMany(records: readonly InputOf<D>[], options?: SpaceOption): Promise<RecordOf<D>[]>;
  get<const Q>(
    id: string,
    options?: CheckedOptions<D, Q, SpaceOption & IncludeOption<D>>,
  ): Promise<WithIncluded<RecordOf<D>, D, Q> | undefined>;
  /** One entry for each id, in the same order. */
  getMany<const Q>(
    ids: readonly string[],
    options?: CheckedOptions<D, Q, SpaceOption & IncludeOption<D>>,
  ): Promise<(WithIncluded<RecordOf<D>, D, Q> | undefined)[]>;
  /** Replaces the fields in `patch`, and gives the whole record. A function reads and writes in one step. */
  update<Result>(
    id: string,
    patch: PatchOrUpdater<D, PatchOf<D>, Result>,
    options?: SpaceOption,
  ): Promise<RecordOf<D>>;
  /** Inserts the record, or updates the fields given if it exists. An equal record writes nothing. */
  upsert(record: UpsertOf<D>, options?: UpsertOptions<D>): Promise<RecordOf<D>>;
  /** All or none on this device. */
  upsertMany(records: readonly UpsertOf<D>[], options?: UpsertOptions<D>): Promise<RecordOf<D>[]>;
  /** Updates every record that matches, all or none on this device, and gives their number. */
  updateMany<const Q>(
    selection: CheckedOptions<D, Q, Selection<D>>,
    patch: (PatchOf<D> & NoFunction) | Updater<D>,
  ): Promise<number>;
  /** Does nothing if there is no such record. */
  delete(id: string, options?: SpaceOption): Promise<void>;
  /** Deletes every record that matches, all or none on this device, and gives their number. */
  deleteMany<const Q>(selection: CheckedOptions<D, Q, Selection<D>>): Promise<number>;
  find<const Q>(query?: CheckedQuery<D, Q, Query<D>>): Promise<WithIncluded<ListedRecordOf<D>, D, Q>[]>;
  count<const Q>(query?: CheckedOptions<D, Q, Filter<D>>): Promise<number>;
  /** One entry for each group, in the order of the groups. Without `groupBy`, exactly one. */
  aggregate<const Q>(query?: CheckedAggregate<D, Q>): Promise<AggregateGroup<D, Q>[]>;
  /** The id of the space that the record is in. */
  spaceOf(id: string): Promise<string | undefined>;
}

export interface Collection<
  D extends CollectionDefinition = CollectionDefinition,
> extends TransactionCollection<D> {
  /** Calls back with the first result, then with each change to it. Unchanged records keep their identity. */
  watch<const Q>(
    query: CheckedQuery<D, Q, Query<D>>,
    listener: (records: WithIncluded<ListedRecordOf<D>, D, Q>[]) => void,
    onError?: ErrorListener,
  ): Unsubscribe;
  /** Like `watch`, for one whole record. */
  watchOne<const Q>(
    id: string,
    listener: (record: WithIncluded<RecordOf<D>, D, Q> | undefined) => void,
    onError?: ErrorListener,
    options?: CheckedOptions<D, Q, SpaceOption & IncludeOption<D>>,
  ): Unsubscribe;
  /** Like `watch`, for `count`. */
  watchCount<const Q>(
    filter: CheckedOptions<D, Q, Filter<D>>,
    listener: (count: number) => void,
    onError?: ErrorListener,
  ): Unsubscribe;
  /** Like `watch`, for `aggregate`. */
  watchAggregate<const Q>(
    query: CheckedAggregate<D, Q>,
    listener: (groups: AggregateGroup<D, Q>[]) => void,
    onError?: ErrorListener,
  ): Unsubscribe;
  /** Shows the record in `space` at once. The original is deleted only when the server has the copy, and returns if that is refused. */
  move(id: string, space: string, options?: SpaceOption): Promise<void>;
  /** Takes CSV, a JSON array, JSON Lines or one object keyed by id: text or bytes, whole or in chunks. All or nothing. */
  import(data: TextSource, options?: RecordImportOptions): Promise<ImportResult>;
  import(
    data: string | Uint8Array | ArrayBuffer,
    options?: ImportOptions & SpaceOption,
  ): Promise<ImportResult>;
  /** The records that match, as CSV for a spreadsheet: a line of headings, then a page of lines at a time. */
  exportCsv(filter?: Filter<D>): AsyncIterable<string>;
}
