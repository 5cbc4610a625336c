import type { Spelt } from '../../schema/checked-types.ts';
import type { CollectionDefinition } from '../../schema/collection.ts';
import type { Schema } from '../../schema/define-schema.ts';
import type { OwnPath } from '../../schema/field-types.ts';
import type { Flat, InputOf, Less, PatchOf, RecordOf } from '../../schema/record-types.ts';
import type { OrderBy, Where } from '../../schema/where-types.ts';
import type { Upkeep } from './upkeep.ts';

/** An encrypted field, as the server sees it. A write may pass it back unchanged. */
export interface SealedValue {
  readonly text: string;
}

/** A list of field names that is known only as `string[]` names none. */
type Listed<Names extends readonly string[]> = string extends Names[number] ? never : Names[number];

type WithSealed<T, D extends CollectionDefinition> = [Listed<D['encrypted']>] extends [never]
  ? T
  : T extends unknown
    ? Flat<Less<T, Listed<D['encrypted']>> & { [Key in Listed<D['encrypted']>]?: SealedValue }>
    : never;

/** A record as the backend sees it: with its encrypted fields sealed. */
export type AdminRecord<D extends CollectionDefinition = CollectionDefinition> = WithSealed<RecordOf<D>, D>;

type AdminListed<D extends CollectionDefinition> = Less<AdminRecord<D>, Listed<D['lazy']>>;
type AdminPatch<D extends CollectionDefinition> = WithSealed<PatchOf<D>, D>;

export interface AdminQuery<D extends CollectionDefinition = CollectionDefinition> {
  where?: Where<D>;
  /** Nulls sort first. Ascending `id` breaks ties. */
  orderBy?: OrderBy<D> | readonly OrderBy<D>[];
  limit?: number;
  /** The last record of the page before. */
  after?: AdminListed<D>;
}

/** One collection of one space. Outside a transaction, each write is a commit of its own. */
export interface AdminCollection<D extends CollectionDefinition = CollectionDefinition> {
  get(id: string): Promise<AdminRecord<D> | undefined>;
  /** As on a device, it leaves out lazy fields. It follows no relation. */
  find(query?: AdminQuery<D>): Promise<AdminListed<D>[]>;
  count(filter?: { where?: Where<D> }): Promise<number>;
  /** The id is a random UUID unless the record has one. */
  insert(record: Less<InputOf<D>, Listed<D['encrypted']>>): Promise<AdminRecord<D>>;
  /** Replaces the fields in `patch`, and gives the whole record. A function reads and writes in one step. */
  update(
    id: string,
    patch:
      | (AdminPatch<D> & { [Symbol.hasInstance]?: never })
      | { patch(record: AdminRecord<D>): AdminPatch<D> }['patch'],
  ): Promise<AdminRecord<D>>;
  /** Inserts the record, or updates the fields given. It matches by `id`, or by the unique key in `by`. */
  upsert(
    record: AdminPatch<D> & { id?: string },
    options?: { by?: readonly Spelt<OwnPath<D>>[] },
  ): Promise<AdminRecord<D>>;
  /** Applies the relations' `onDelete` within the space. Does nothing if there is no such record. */
  delete(id: string): Promise<void>;
}

export interface AdminTransaction<S extends Schema = Schema> {
  readonly collections: {
    readonly [Name in keyof S['collections']]: AdminCollection<S['collections'][Name]>;
  };
}

export interface AdminSpace<S extends Schema = Schema> extends AdminTransaction<S> {
  /** Runs `work` once, while other writers to the space wait. Its writes are one commit, or none if it throws. */
  transaction<T>(work: (tx: AdminTransaction<S>) => T | Promise<T>): Promise<T>;
}

/** The way in for the app's own backend. It needs no membership, and `authorize` is not asked. */
export interface Admin<S extends Schema = Schema> extends Upkeep {
  /** A shared space. */
  space(id: string): AdminSpace<S>;
  /** A user's own space. */
  personal(userId: string): AdminSpace<S>;
}
