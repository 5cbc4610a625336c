import { bytesToHex } from '@noble/hashes/utils.js';
import { isCreatorOf, sharedSpaceId } from '../../protocol/space-id.ts';
import type { Role } from '../../protocol/wire.ts';
import { forbid } from '../service/access.ts';
import { backendTarget, changeAsBackend, readAsBackend } from '../service/backend.ts';
import { changeMember, checkName, checkRole, rename } from '../service/change-space.ts';
import { appendCommit } from '../service/commits.ts';
import type { ServiceContext } from '../service/context.ts';
import { type Contents, contentsOf, markDeleted } from '../service/empty-space.ts';
import { removeDoomed } from '../service/files/collect-files.ts';
import { checkText, invalid } from '../service/inputs.ts';
import { checkRoomForMembers, checkRoomForSpace, readMembers, writeMembers } from '../service/members.ts';
import { readMemberships } from '../service/spaces.ts';
import { writeSpace } from '../service/write-space.ts';
import type { Query } from '../sql/sql.ts';

export interface AdminSpaceInfo {
  readonly id: string;
  readonly name: string;
  /** That of the user who was asked about. */
  readonly role?: Role;
  readonly members: readonly { readonly userId: string; readonly role: Role }[];
}

export interface DryRun {
  /** Gives the report, and changes nothing. */
  dryRun?: boolean | undefined;
}

/** The shared spaces. */
export interface AdminSpaces {
  create(space: { name: string; owner: string }): Promise<{ id: string }>;
  /** By id: a user's, or all. For the next page, pass the last id as `after`. */
  list(query?: {
    userId?: string | undefined;
    after?: string | undefined;
    limit?: number | undefined;
  }): Promise<AdminSpaceInfo[]>;
  rename(spaceId: string, name: string): Promise<void>;
  /** Adds the user, with no invitation, or changes their role. */
  setMember(spaceId: string, userId: string, role: 'editor' | 'viewer'): Promise<void>;
  removeMember(spaceId: string, userId: string): Promise<void>;
  /** Deletes its records and files for good, and gives their numbers. */
  delete(spaceId: string, options?: DryRun): Promise<Contents>;
}

const NOTHING: Contents = { records: 0, files: 0 };

async function create(context: ServiceContext, name: string, owner: string): Promise<{ id: string }> {
  checkName(name);
  checkText(owner, 'owner');
  const id = sharedSpaceId(owner, bytesToHex(context.randomBytes(16)));
  const target = { ...backendTarget(id), userId: owner };
  await writeSpace(context, target, async (query, announce) => {
    await checkRoomForSpace(query, owner);
    await query('insert into haversack_spaces (space_id, name, unattended) values ($1, $2, true)', [
      id,
      name,
    ]);
    const commit = await appendCommit(context, query, target);
    await writeMembers(query, target, commit, [{ userId: owner, role: 'owner', version: 1 }]);
    await announce(commit.tag);
  });
  return { id };
}

async function listSpaces(
  query: Query,
  { userId, after = '', limit }: NonNullable<Parameters<AdminSpaces['list']>[0]>,
): Promise<AdminSpaceInfo[]> {
  if (userId !== undefined) checkText(userId, 'userId');
  if (after !== '') checkText(after, 'after');
  if (limit !== undefined && !(Number.isSafeInteger(limit) && limit >= 0))
    invalid('limit must be a whole number.');
  const theirs = userId === undefined ? null : await readMemberships(query, userId, []);
  const spaces = await query<{ id: string; name: string }>(
    `select space_id as id, name from haversack_spaces
    where space_id > $1 and not deleted and not starts_with(space_id, 'personal-')
      and ${theirs ? 'space_id = any($3::text[])' : '$3::text[] is null'} order by space_id limit $2`,
    [after, limit ?? null, theirs && theirs.map(({ space_id }) => space_id)],
  );
  const rows = await query<{ space_id: string; members: AdminSpaceInfo['members'] }>(
    `select space_id, json_agg(json_build_object('userId', user_id, 'role', role) order by user_id) as members
    from haversack_members where space_id = any($1::text[]) and role is not null group by space_id`,
    [spaces.map(({ id }) => id)],
  );
  const bySpace = new Map(rows.map(({ space_id, members }) => [space_id, members]));
  return spaces.map((space) => {
    const members = bySpace.get(space.id) ?? [];
    const role = members.find((member) => member.userId === userId)?.role;
    return { ...space, ...(role && { role }), members };
  });
}

async function setMember(
  context: ServiceContext,
  spaceId: string,
  userId: string,
  role: 'editor' | 'viewer',
): Promise<void> {
  const target = { ...backendTarget(spaceId), userId };
  checkRole(target, userId, role);
  await changeAsBackend(context, target, async (locked) => {
    const { query } = locked;
    const members = await readMembers(query, target);
    if (!members.get(userId)?.role) {
      checkRoomForMembers(context, [...members.values(), { userId, role, version: 1 }]);
      await checkRoomForSpace(query, userId);
    }
    // The backend's word is enough to put the space into the user's app.
    await query('update haversack_members set accepted = true where space_id = $1 and user_id = $2', [
      spaceId,
      userId,
    ]);
    await changeMember(locked, userId, role);
  });
}

async function removeMember(context: ServiceContext, spaceId: string, userId: string): Promise<void> {
  const target = backendTarget(spaceId);
  checkText(userId, 'userId');
  if (isCreatorOf(spaceId, userId)) forbid("A space's owner cannot be removed. Delete the space instead.");
  await changeAsBackend(context, target, (locked) => changeMember(locked, userId, null));
}

/** Deleting it again does no harm, and finishes what a failure left of its files. */
export async function deleteSpace(
  context: ServiceContext,
  spaceId: string,
  { dryRun, erase }: DryRun & { erase?: boolean } = {},
): Promise<Contents> {
  const target = backendTarget(spaceId);
  const [row] = await context.sql.transaction('read', (query) =>
    query<{ deleted: boolean }>('select deleted from haversack_spaces where space_id = $1', [spaceId]),
  );
  // A restore may have lost the space, which its owner's device would make anew. The call still fails, with `not-found`.
  if (!row && !dryRun)
    await context.sql.transaction('write', (query) =>
      query(
        `insert into haversack_spaces (space_id, name, deleted) values ($1, '', true) on conflict do nothing`,
        [spaceId],
      ),
    );
  if (dryRun)
    return row?.deleted ? NOTHING : readAsBackend(context, target, (query) => contentsOf(query, target));
  const contents = row?.deleted
    ? NOTHING
    : await changeAsBackend(context, target, (locked) => markDeleted(locked, erase));
  await removeDoomed(context, spaceId);
  return contents;
}

export function createAdminSpaces(context: ServiceContext): AdminSpaces {
  return {
    create: async ({ name, owner }) => create(context, name, owner),
    list: (filter = {}) => context.sql.transaction('read', (query) => listSpaces(query, filter)),
    async rename(spaceId, name) {
      checkName(name);
      await changeAsBackend(context, backendTarget(spaceId), (locked) => rename(locked, name));
    },
    setMember: setMember.bind(null, context),
    removeMember: removeMember.bind(null, context),
    delete: deleteSpace.bind(null, context),
  };
}
