import { SHARED_LOG } from '../../protocol/limits.ts';
import { isCreatorOf } from '../../protocol/space-id.ts';
import { ERASED_USER, erasedMemberId } from '../../protocol/users.ts';
import { encodeValue } from '../../schema/encoding.ts';
import { forgetAuthor, forgetContents } from '../changes/outbox.ts';
import { forbid, lockSpace, type Target } from '../service/access.ts';
import { backendTarget, changeAsBackend, personalTarget } from '../service/backend.ts';
import { appendCommit } from '../service/commits.ts';
import type { ServiceContext } from '../service/context.ts';
import { contentsOf, markErased } from '../service/empty-space.ts';
import { removeDoomed } from '../service/files/collect-files.ts';
import { readMembers, writeMembers } from '../service/members.ts';
import { eraseReceipts } from '../service/receipts.ts';
import { writeSpace } from '../service/write-space.ts';
import type { Query } from '../sql/sql.ts';
import { deleteSpace, type DryRun } from './admin-spaces.ts';

export interface EraseOptions extends DryRun {
  /** Also deletes the shared spaces that the user owns, for all their members. */
  deleteSharedSpaces?: boolean | undefined;
}

export interface EraseReport {
  /** In the personal space and in `deletedSpaces`. */
  readonly records: number;
  readonly files: number;
  readonly deletedSpaces: string[];
  /** Other people's spaces that the user was a member of. Their records stay. */
  readonly leftSpaces: string[];
}

/** Every space that lists the user, also as removed. */
export function entriesOf(query: Query, userId: string): Promise<{ id: string; isMember: boolean }[]> {
  return query(
    'select space_id as id, role is not null as "isMember" from haversack_members where user_id = $1 order by space_id',
    [userId],
  );
}

/** The records keep their revisions, since nothing that an app wrote changes. */
async function unname(query: Query, { key }: Target, userId: string): Promise<void> {
  await query(
    `update haversack_records set created_by = case when created_by = $2 then $3 else created_by end,
      updated_by = case when updated_by = $2 then $3 else updated_by end
    where space_id = $1 and $2 in (created_by, updated_by)`,
    [key, userId, ERASED_USER],
  );
  for (const side of ['mineBy', 'theirsBy']) {
    const [named, unnamed] = [userId, ERASED_USER].map((id) => `"${side}":${encodeValue(id)}`) as [
      string,
      string,
    ];
    await query(
      `update haversack_records set data = replace(data, $3, $4), bytes = octet_length(replace(data, $3, $4))
      where space_id = $1 and collection = $2 and strpos(data, $3) > 0`,
      [key, SHARED_LOG, named, unnamed],
    );
  }
  await query('update haversack_spaces set counted_seq = null where space_id = $1', [key]);
}

/** Removes the user from a shared space, and their id from all that the server itself keeps there. */
function eraseFrom(context: ServiceContext, spaceId: string, userId: string): Promise<void> {
  const target = backendTarget(spaceId);
  return writeSpace(context, target, async (query, announce) => {
    await lockSpace(query, target);
    const entry = (await readMembers(query, target)).get(userId);
    if (!entry) return;
    const commit = await appendCommit(context, query, target);
    const standIn = { userId: erasedMemberId(userId), role: null, version: entry.version + 1 };
    await writeMembers(query, target, commit, [standIn]);
    await query('delete from haversack_members where space_id = $1 and user_id = $2', [spaceId, userId]);
    await query('delete from haversack_invitations where space_id = $1 and used_by = $2', [spaceId, userId]);
    await query('delete from haversack_first_pulls where space_id = $1 and user_id = $2', [spaceId, userId]);
    await eraseReceipts(query, target, userId);
    await forgetAuthor(query, spaceId, userId);
    // The space may have been deleted earlier, which leaves waiting changes as they are.
    if (isCreatorOf(spaceId, userId)) await forgetContents(query, spaceId);
    await unname(query, target, userId);
    await announce(commit.tag, [userId]);
  });
}

/** Each space is its own transaction. After a failure, calling it again finishes the work. */
export async function eraseUser(
  context: ServiceContext,
  userId: string,
  { deleteSharedSpaces, dryRun }: EraseOptions = {},
): Promise<EraseReport> {
  const personal = personalTarget(userId);
  const read = <T>(work: (query: Query) => Promise<T>): Promise<T> => context.sql.transaction('read', work);
  const entries = async (): ReturnType<typeof entriesOf> => {
    const found = await read((query) => entriesOf(query, userId));
    const owned = found.filter(({ id, isMember }) => isMember && isCreatorOf(id, userId));
    if (owned.length === 0 || deleteSharedSpaces === true) return found;
    const ids = owned.map(({ id }) => id).join(', ');
    forbid(
      `The user owns shared spaces: ${ids}. Delete those first, or pass deleteSharedSpaces: true (--delete-shared-spaces).`,
    );
  };

  await entries();
  // This comes first, so that the user's devices learn of an erasure before they learn of a removal.
  const contents = await (dryRun
    ? read((query) => contentsOf(query, personal))
    : changeAsBackend(context, personal, markErased));
  const report = { ...contents, deletedSpaces: [] as string[], leftSpaces: [] as string[] };
  for (const { id, isMember } of await entries()) {
    const isOwn = isCreatorOf(id, userId);
    if (isMember) report[isOwn ? 'deletedSpaces' : 'leftSpaces'].push(id);
    if (isOwn) {
      const { records, files } = await deleteSpace(context, id, { dryRun, erase: true });
      report.records += records;
      report.files += files;
    }
    if (!dryRun) await eraseFrom(context, id, userId);
  }
  if (!dryRun) await removeDoomed(context, personal.key);
  return report;
}
