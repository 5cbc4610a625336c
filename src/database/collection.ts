import type { HaversackError } from '../errors.ts';
import type { CollectionDefinition } from '../schema/collection.ts';
import type { Filter, InputOf, ListedRecordOf, PatchOf, Query, RecordOf } from '../schema/record-types.ts';

export interface SpaceOption {
  /** For an insert: where the record goes; the user's own space by default. Otherwise needed only when an id is in two. */
  space?: string;
}

export interface ImportOptions {
  /** What to do with an id that is there already and differs. `'replace'`, the default, keeps the old record in the conflict log. */
  onExisting?: 'replace' | 'keep' | 'fail';
  /** Called as records are read. `total` is null if the input does not tell. */
  onProgress?: (progress: { done: number; total: number | null }) => void;
}

export interface ImportResult {
  /** Records written, of which `replaced` took the place of a different one. */
  imported: number;
  replaced: number;
  /** Records that were there already, and were left as they are. */
  skipped: number;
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
  get(id: string, options?: SpaceOption): Promise<RecordOf<D> | undefined>;
  /** One entry for each id, in the same order. */
  getMany(ids: readonly string[], options?: SpaceOption): Promise<(RecordOf<D> | undefined)[]>;
  /** Replaces the fields in `patch`, and gives the whole record. */
  update(id: string, patch: PatchOf<D>, options?: SpaceOption): Promise<RecordOf<D>>;
  /** Does nothing if there is no such record. */
  delete(id: string, options?: SpaceOption): Promise<void>;
  find(query?: Query<D>): Promise<ListedRecordOf<D>[]>;
  count(query?: Filter<D>): Promise<number>;
  /** The id of the space that the record is in. */
  spaceOf(id: string): Promise<string | undefined>;
}

export interface Collection<
  D extends CollectionDefinition = CollectionDefinition,
> extends TransactionCollection<D> {
  /** Calls back with the first result, then with each change to it. Unchanged records keep their identity. */
  watch(
    query: Query<D>,
    listener: (records: ListedRecordOf<D>[]) => void,
    onError?: ErrorListener,
  ): Unsubscribe;
  /** Like `watch`, for one whole record. */
  watchOne(
    id: string,
    listener: (record: RecordOf<D> | undefined) => void,
    onError?: ErrorListener,
    options?: SpaceOption,
  ): Unsubscribe;
  /** Shows the record in `space` at once. The original is deleted only when the server has the copy, and returns if that is refused. */
  move(id: string, space: string, options?: SpaceOption): Promise<void>;
  /** Takes the text or bytes of a JSON array, of JSON Lines, or of one object keyed by id. All or nothing. */
  import(
    data: string | Uint8Array | ArrayBuffer,
    options?: ImportOptions & SpaceOption,
  ): Promise<ImportResult>;
}
