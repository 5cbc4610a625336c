import type { SqlValue } from '../../platform/platform.ts';
import type { Copy } from '../codec/copy.ts';
import type { Batch } from '../commit/batch.ts';
import type { PackedReader } from '../commit/store-context.ts';
import { placeOf, type RowKey } from '../records/row.ts';
import { LIST, type SqlReader, type SqlWriter } from '../sql.ts';
import { keyOnly } from './logs.ts';

// Children that were deleted or cleared along with a parent, kept while its delete may yet fail. They share the logs' table,
// where the family names the parent and the id starts with the child.

export interface Follower {
  readonly key: RowKey;
  readonly parent: RowKey;
  /** The name of the child's relation to it. */
  readonly link: string;
  /** The commit in which another device deleted or cleared the child. Undefined if this one deleted the parent. */
  readonly heard?: number;
  /** The child as it was, if it was deleted. */
  readonly was?: Copy | undefined;
  /** If `was` had unsent edits: the copy that they were made on. */
  readonly base?: Copy | null | undefined;
}

/** A parent, and the commit that deleted it. */
export interface DeletedAt {
  readonly key: RowKey;
  readonly seq: number;
}

const idOf = ({ key, parent, link }: Follower): string => JSON.stringify([placeOf(key), link, parent.id]);
const contestIdOf = (key: RowKey): string => `contested ${placeOf(key)}`;

async function read<T>(store: PackedReader, condition: string, ...params: SqlValue[]): Promise<T[]> {
  const rows = await store.query(`SELECT entry FROM logs WHERE ${condition} ORDER BY n`, ...params);
  return rows.map(([entry]) => JSON.parse(store.packer.unpack(entry)!) as T);
}

function drop(batch: SqlWriter, ids: readonly string[]): void {
  batch.runEach(
    'DELETE FROM logs WHERE id = ?',
    ids.map((id) => [id]),
  );
}

export function noteFollowers(batch: Batch, followers: readonly Follower[]): void {
  const runs = followers.map((follower) => [
    idOf(follower),
    placeOf(follower.parent),
    batch.store.packer.pack(JSON.stringify(follower)),
  ]);
  batch.runEach(`INSERT OR REPLACE INTO logs (id, kind, family, entry) VALUES (?, 'followers', ?, ?)`, runs);
}

export function allFollowers(store: PackedReader): Promise<Follower[]> {
  return read(store, `kind = 'followers'`);
}

export function followersOf(store: PackedReader, parents: readonly RowKey[]): Promise<Follower[]> {
  return read(store, `kind = 'followers' AND family IN ${LIST}`, JSON.stringify(parents.map(placeOf)));
}

export function dropFollowers(batch: SqlWriter, followers: readonly Follower[]): void {
  drop(batch, followers.map(idOf));
}

/** The server has taken `sent`, an edit of `child` on top of `base`. So that edit must not be made again if it comes back. */
export async function rebaseFollower(
  batch: Batch,
  child: RowKey,
  base: Copy | null,
  sent: Copy,
): Promise<void> {
  const start = `[${JSON.stringify(placeOf(child))}`;
  const followers = await read<Follower>(batch.store, 'id > ? AND id < ?', `${start},`, `${start}-`);
  noteFollowers(
    batch,
    followers
      .filter((each) => each.base !== undefined && each.base?.text === base?.text)
      .map((each) => ({ ...each, base: sent })),
  );
}

/** Notes that an edit of this device has met another's delete of a parent, and may prevail. */
export function noteContest(batch: Batch, { key, seq }: DeletedAt): void {
  batch.run(
    `INSERT OR REPLACE INTO logs (id, kind, family, entry) VALUES (?, 'contests', '', ?)`,
    contestIdOf(key),
    batch.store.packer.pack(JSON.stringify({ key: keyOnly(key), seq })),
  );
}

export function allContests(store: PackedReader): Promise<DeletedAt[]> {
  return read(store, `kind = 'contests'`);
}

export function dropContests(batch: SqlWriter, contests: readonly DeletedAt[]): void {
  drop(
    batch,
    contests.map(({ key }) => contestIdOf(key)),
  );
}

export async function anyFollowersOrContests(store: SqlReader): Promise<boolean> {
  return !!(await store.value(`SELECT 1 FROM logs WHERE kind IN ('followers', 'contests') LIMIT 1`));
}
