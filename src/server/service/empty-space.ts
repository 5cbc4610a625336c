import type { CommitRef } from '../../protocol/wire.ts';
import { noteRemoval } from '../changes/outbox.ts';
import type { Query } from '../sql/sql.ts';
import type { Target } from './access.ts';
import type { Locked } from './change-space.ts';
import { appendCommit } from './commits.ts';
import { doomFiles } from './files/file-table.ts';
import { eraseReceipts } from './receipts.ts';
import { dropKeys } from './unique/key-tables.ts';

/** How many live records and files a space has. */
export interface Contents {
  readonly records: number;
  readonly files: number;
}

export async function contentsOf(query: Query, { key }: Target): Promise<Contents> {
  const [contents] = await query<Contents>(
    `select (select count(*) from haversack_records where space_id = $1 and data is not null) as records,
      (select count(*) from haversack_files where space_id = $1 and state <> 'doomed') as files`,
    [key],
  );
  return contents!;
}

/** Removes a space's records, with no tombstones, and dooms its files. The caller then calls `removeDoomed`. */
async function empty(
  { context, query, target }: Locked,
  commit: CommitRef,
  erase: boolean,
): Promise<Contents> {
  const { key } = target;
  const contents = await contentsOf(query, target);
  await noteRemoval(context, query, target, commit, { erase });
  for (const table of ['records', 'invitations', 'first_pulls'])
    await query(`delete from haversack_${table} where space_id = $1`, [key]);
  await dropKeys(query, key);
  await doomFiles(query, key);
  await query(
    `update haversack_spaces set name = '', counted_seq = null, pruned_seq = null, pruned_tag = null, pruned_through = null
    where space_id = $1`,
    [key],
  );
  return contents;
}

/** Deletes a shared space. To a device that speaks protocol 1, that is a removal. See `noteRemoval` for `erase`. */
export async function markDeleted(locked: Locked, erase = false): Promise<Contents> {
  const { context, query, target, announce } = locked;
  const commit = await appendCommit(context, query, target);
  await announce(commit.tag);
  const contents = await empty(locked, commit, erase);
  await query('delete from haversack_receipts where space_id = $1', [target.key]);
  await query(
    'update haversack_members set role = null, version = version + 1, seq = $2 where space_id = $1 and role is not null',
    [target.key, commit.seq],
  );
  await query('update haversack_spaces set deleted = true, restatement_wanted = false where space_id = $1', [
    target.key,
  ]);
  return contents;
}

/** Erases a personal space. Devices that had synced it drop their copies, and any other starts with it empty. */
export async function markErased(locked: Locked): Promise<Contents> {
  const { context, query, target, announce } = locked;
  const commit = await appendCommit(context, query, target, 'erasure');
  await announce(commit.tag);
  const contents = await empty(locked, commit, true);
  await eraseReceipts(query, target, target.userId);
  await query('delete from haversack_commits where space_id = $1 and seq < $2', [target.key, commit.seq]);
  await query('update haversack_spaces set erased_seq = $2 where space_id = $1', [target.key, commit.seq]);
  return contents;
}

export async function isDeleted(query: Query, { key }: Target): Promise<boolean> {
  return (await query('select 1 from haversack_spaces where space_id = $1 and deleted', [key])).length > 0;
}
