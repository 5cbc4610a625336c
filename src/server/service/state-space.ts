import { isCreatorOf } from '../../protocol/space-id.ts';
import { ERASED_USER, erasedMemberId } from '../../protocol/users.ts';
import type { MemberEntry, Operations, Protocol } from '../../protocol/wire.ts';
import { MAX_STATED_MEMBERS } from '../limits.ts';
import { createSpace, forbid, lockSpace, requireMember, sharedTargetOf } from './access.ts';
import { checkName } from './change-space.ts';
import { appendCommit } from './commits.ts';
import type { ServiceContext } from './context.ts';
import { isDeleted } from './empty-space.ts';
import { checkLength, checkText, invalid } from './inputs.ts';
import { checkRoomForMembers, checkRoomForSpace, entryOf, readMembers, writeMembers } from './members.ts';
import { writeSpace } from './write-space.ts';

const HIGHEST_VERSION = 2 ** 31;

/** The entry to store in place of `stored`, if any. */
function mergeMember(stored: MemberEntry | undefined, stated: MemberEntry): MemberEntry | undefined {
  if (!stored) return stated;
  // Someone held as removed stays so. The version catches up, so that devices agree with the server.
  if (stated.version > stored.version) return stored.role === null ? { ...stated, role: null } : stated;
  return stated.version === stored.version && stated.role === null && stored.role !== null
    ? stated
    : undefined;
}

/** The entries that a statement changes. An erased user's id is stored again only for a device that cannot do without it. */
function mergeMembers(
  stored: ReadonlyMap<string, MemberEntry>,
  statement: readonly MemberEntry[],
  protocol: Protocol,
): Map<string, MemberEntry> {
  const changed = new Map<string, MemberEntry>();
  const erased = new Map<string, MemberEntry>();
  for (const { userId, role = null, version } of statement) {
    const held = changed.get(userId) ?? entryOf(stored, userId);
    const entry = mergeMember(held, { userId, role, version });
    if (entry) changed.set(userId, entry);
    // It would state the members again and again, until it finds each of them listed.
    else if (protocol === 1 && held!.userId !== userId) changed.set(userId, { ...held!, userId });
    if (!held && role === null && userId.startsWith(ERASED_USER)) erased.set(userId, entry!);
  }
  // A restore has undone an erasure, which was a removal too.
  for (const held of erased.size > 0 ? stored.values() : []) {
    const removal = erased.get(erasedMemberId(held.userId));
    const entry = removal && held.role !== 'owner' && mergeMember(held, { ...removal, userId: held.userId });
    if (entry && !changed.has(held.userId)) changed.set(held.userId, entry);
  }
  return changed;
}

export async function stateSpace(
  context: ServiceContext,
  userId: string,
  { spaceId, name, nameVersion, members }: Operations['stateSpace']['input'],
  protocol: Protocol,
): Promise<boolean> {
  const target = sharedTargetOf(userId, { id: spaceId });
  if (!isCreatorOf(spaceId, userId)) forbid("Only a space's creator can create it or state its members.");
  checkName(name);
  checkLength(members, 'members', MAX_STATED_MEMBERS);
  const others = members.filter((member) => member.userId !== userId);
  for (const member of others) {
    checkText(member.userId, "A member's userId");
    if (member.role === 'owner')
      invalid('A space has one owner, its creator. State others as editor or viewer.');
    if (member.version < 1 || member.version > HIGHEST_VERSION) {
      invalid(`A member's version must be from 1 to ${HIGHEST_VERSION}.`);
    }
  }

  return writeSpace(context, target, async (query, announce) => {
    await createSpace(query, target.key, name);
    const access = await lockSpace(query, target);
    // Its creator is removed only when the space is deleted.
    if (access.standing === 'removed') return true;
    if (access.role === null && (await isDeleted(query, target))) {
      // It was deleted while the server lacked it. Its members' devices are told through these entries.
      const commit = await appendCommit(context, query, target);
      const userIds = [...new Set([userId, ...others.map((member) => member.userId)])];
      await writeMembers(
        query,
        target,
        commit,
        userIds.map((id) => ({ userId: id, role: null, version: 1 })),
      );
      return true;
    }
    if (access.role === null) await checkRoomForSpace(query, userId);

    const stored = await readMembers(query, target);
    const changed = mergeMembers(stored, [{ userId, role: 'owner', version: 1 }, ...others], protocol);
    checkRoomForMembers(context, new Map<string, MemberEntry>([...stored, ...changed]).values());

    const commit = await appendCommit(context, query, target, 'restatement');
    await writeMembers(query, target, commit, [...changed.values()]);
    await query(
      `update haversack_spaces set restatement_wanted = false, name_version = greatest(name_version, $3),
        name = case when name_version = 0 or name_version < $3 then $2 else name end
      where space_id = $1`,
      [target.key, name, Math.min(nameVersion ?? 0, HIGHEST_VERSION)],
    );
    // A restore can bring back an invitation that had been used.
    if (members.length > 0) {
      await query('delete from haversack_invitations where space_id = $1 and used_by is null', [target.key]);
    }
    const removed = [...changed.values()].filter(({ role }) => role === null);
    await announce(
      commit.tag,
      removed.map((entry) => entry.userId),
    );
    return true;
  });
}

export async function requestRestatement(
  context: ServiceContext,
  userId: string,
  { spaceId }: Operations['requestRestatement']['input'],
): Promise<boolean> {
  const target = sharedTargetOf(userId, { id: spaceId });
  return writeSpace(context, target, async (query, announce) => {
    requireMember(await lockSpace(query, target));
    const unattended = await query('select 1 from haversack_spaces where space_id = $1 and unattended', [
      target.key,
    ]);
    if (unattended.length > 0) {
      // No device would ever answer, so the members are as the server has them.
      await announce((await appendCommit(context, query, target, 'restatement')).tag);
      return true;
    }
    const changed = await query(
      `update haversack_spaces set restatement_wanted = true
      where space_id = $1 and not restatement_wanted returning 1`,
      [target.key],
    );
    // Only the first request hints. Otherwise waiting members would wake each other for ever.
    if (changed.length > 0) await announce(null);
    return true;
  });
}
