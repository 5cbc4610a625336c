import type { FileKey } from '../../../protocol/wire.ts';
import type { Query } from '../../sql/sql.ts';

/**
 * A row of `haversack_files`. The store has the truth about a file's parts; the row says what may be done with them.
 *
 * - `partial`: parts may be uploaded. One that was found in the store with no row has no size.
 * - `stored`: it is whole, and never changes.
 * - `lost`: it was whole. Devices that hold it are asked for it.
 * - `doomed`: it is being collected.
 */
export interface FileRow {
  readonly state: 'partial' | 'stored' | 'lost' | 'doomed';
  readonly size: number | null;
  readonly sealed: boolean;
}

const ONE = 'space_id = $1 and name = $2';
const LOST_AT_ONCE = 1000;

export async function readFile(query: Query, space: string, name: string): Promise<FileRow | undefined> {
  return (
    await query<FileRow>(`select state, size, sealed from haversack_files where ${ONE}`, [space, name])
  )[0];
}

/** Makes the row if there is none, and saves it from collection. It waits for a collection that has begun. */
export async function claimFile(
  query: Query,
  space: string,
  { name, collection, id }: FileKey,
  size: number,
  sealed: boolean,
): Promise<FileRow> {
  const [row] = await query<FileRow>(
    `insert into haversack_files as old_row (space_id, name, state, size, sealed, collection, id)
    values ($1, $2, 'partial', $3, $4, $5, $6)
    on conflict (space_id, name) do update set unused_since = null,
      state = case when old_row.state = 'doomed' then 'partial' else old_row.state end,
      size = coalesce(old_row.size, excluded.size),
      sealed = case when old_row.size is null then excluded.sealed else old_row.sealed end,
      collection = coalesce(excluded.collection, old_row.collection), id = coalesce(excluded.id, old_row.id)
    returning state, size, sealed`,
    [space, name, size, sealed, collection ?? null, id ?? null],
  );
  return row!;
}

/** True if the file was in one of the states `from`. */
export async function changeState(
  query: Query,
  space: string,
  name: string,
  from: readonly FileRow['state'][],
  to: FileRow['state'],
): Promise<boolean> {
  const sql = `update haversack_files set state = $4 where ${ONE} and state = any($3::text[]) returning 1`;
  return (await query(sql, [space, name, from, to])).length > 0;
}

/** The rows are locked in order, since a sweep and several devices may do this at once. */
export async function markUsed(query: Query, space: string, names: readonly string[]): Promise<void> {
  await query(
    `update haversack_files set unused_since = null where space_id = $1 and name in (
      select name from haversack_files
      where space_id = $1 and name = any($2::text[]) and unused_since is not null and state <> 'doomed'
      order by name for update)`,
    [space, names],
  );
}

export interface HeldFile {
  readonly name: string;
  readonly collection: string | null;
  readonly id: string | null;
}

export function storedAmong(query: Query, space: string, names: readonly string[]): Promise<HeldFile[]> {
  return query<HeldFile>(
    `select name, collection, id from haversack_files
    where space_id = $1 and name = any($2::text[]) and state = 'stored' order by name`,
    [space, names],
  );
}

export async function setHolder(
  query: Query,
  space: string,
  { name, collection, id }: FileKey,
): Promise<void> {
  await query(`update haversack_files set collection = $3, id = $4 where ${ONE}`, [
    space,
    name,
    collection!,
    id!,
  ]);
}

export async function lostFiles(query: Query, space: string): Promise<string[]> {
  const rows = await query<{ name: string }>(
    `select name from haversack_files where space_id = $1 and state = 'lost' order by name limit ${LOST_AT_ONCE}`,
    [space],
  );
  return rows.map(({ name }) => name);
}

export async function spacesWithFiles(query: Query): Promise<string[]> {
  const rows = await query<{ space_id: string }>('select distinct space_id from haversack_files');
  return rows.map(({ space_id }) => space_id);
}

export interface SweptFile extends HeldFile, Pick<FileRow, 'state'> {
  readonly unused_since: number | null;
}

export function filesIn(query: Query, space: string): Promise<SweptFile[]> {
  return query<SweptFile>(
    'select name, collection, id, state, unused_since from haversack_files where space_id = $1 order by name',
    [space],
  );
}

export async function adoptFiles(
  query: Query,
  space: string,
  names: readonly string[],
  state: 'partial' | 'doomed' = 'partial',
): Promise<void> {
  await query(
    `insert into haversack_files (space_id, name, state, sealed, unused_since)
    select $1, name, $3, false, $4 from unnest($2::text[]) as name on conflict do nothing`,
    [space, names, state, state === 'doomed' ? 0 : null],
  );
}

/** Starts the grace period of each, or ends it if it began before `cutoff`. Gives all that are doomed. */
export async function markUnused(
  query: Query,
  space: string,
  names: readonly string[],
  now: number,
  cutoff: number,
): Promise<string[]> {
  const rows = await query<{ name: string; state: string }>(
    `update haversack_files set unused_since = coalesce(unused_since, $3),
      state = case when unused_since <= $4 then 'doomed' else state end
    where space_id = $1 and name in (
      select name from haversack_files
      where space_id = $1 and name = any($2::text[]) and (unused_since is null or unused_since <= $4)
      order by name for update)
    returning name, state`,
    [space, names, now, cutoff],
  );
  return rows.filter(({ state }) => state === 'doomed').map(({ name }) => name);
}

/** Its lock lasts until the transaction ends. False if the file has been claimed since. */
export async function dropDoomed(query: Query, space: string, name: string): Promise<boolean> {
  const sql = `delete from haversack_files where ${ONE} and state = 'doomed' returning 1`;
  return (await query(sql, [space, name])).length > 0;
}

/** Dooms all of a space's files, with no grace period, and forgets which records held them. */
export async function doomFiles(query: Query, space: string): Promise<void> {
  await query(
    `update haversack_files set state = 'doomed', unused_since = 0, collection = null, id = null
    where space_id = $1 and name in (select name from haversack_files where space_id = $1 order by name for update)`,
    [space],
  );
}
