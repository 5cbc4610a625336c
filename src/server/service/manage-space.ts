import { HaversackError } from '../../errors.ts';
import type { Operations, Protocol, SpaceState } from '../../protocol/wire.ts';
import { type Access, forbid, lockSpace, sharedTargetOf, type Target } from './access.ts';
import { authorizeEmptying } from './authorize-units.ts';
import { changeMember, checkName, checkRole, type Locked, rename } from './change-space.ts';
import type { ServiceContext } from './context.ts';
import { markDeleted } from './empty-space.ts';
import { removeDoomed } from './files/collect-files.ts';
import { checkText } from './inputs.ts';
import { readMembers } from './members.ts';
import { readStates } from './read-states.ts';
import { writeSpace } from './write-space.ts';

/** Does `work` if the caller's standing is `ok`, and gives their state afterwards. */
function manage(
  context: ServiceContext,
  target: Target,
  work: (locked: Locked, access: Access) => Promise<void>,
): Promise<SpaceState> {
  return writeSpace(context, target, async (query, announce) => {
    // The answer tells of a prune, so being behind one is no obstacle.
    const access = await lockSpace(query, { ...target, protocol: undefined });
    if (access.standing === 'ok') await work({ context, query, target, announce }, access);
    return (await readStates(query, target.userId, [target]))[0]!;
  });
}

function requireOwner({ role }: Access, what: string): void {
  if (role !== 'owner') forbid(`Only a space's owner can ${what}.`);
}

export async function removeMember(
  context: ServiceContext,
  userId: string,
  { space, userId: leaver }: Operations['removeMember']['input'],
  protocol: Protocol,
): Promise<SpaceState> {
  const target = { ...sharedTargetOf(userId, space), protocol };
  checkText(leaver, 'userId');
  return manage(context, target, async (locked, access) => {
    if (leaver !== userId) requireOwner(access, 'remove someone else');
    else if (access.role === 'owner')
      forbid('The owner cannot leave a space. Delete it, or remove its other members.');
    await changeMember(locked, leaver, null);
  });
}

export async function renameSpace(
  context: ServiceContext,
  userId: string,
  { space, name }: Operations['renameSpace']['input'],
): Promise<SpaceState> {
  const target = sharedTargetOf(userId, space);
  checkName(name);
  return manage(context, target, async (locked, access) => {
    requireOwner(access, 'rename it');
    await rename(locked, name);
  });
}

export async function setRole(
  context: ServiceContext,
  userId: string,
  { space, userId: member, role }: Operations['setRole']['input'],
): Promise<SpaceState> {
  const target = sharedTargetOf(userId, space);
  checkRole(target, member, role);
  return manage(context, target, async (locked, access) => {
    requireOwner(access, 'change roles');
    if (!(await readMembers(locked.query, target)).get(member)?.role)
      throw new HaversackError('not-found', 'That user is not a member of the space. Invite them first.');
    await changeMember(locked, member, role);
  });
}

export async function deleteSpace(
  context: ServiceContext,
  userId: string,
  { space }: Operations['deleteSpace']['input'],
): Promise<SpaceState> {
  const target = sharedTargetOf(userId, space);
  const state = await manage(context, target, async (locked, access) => {
    requireOwner(access, 'delete it');
    await authorizeEmptying(context, locked.query, target, access.head?.seq ?? 0);
    await markDeleted(locked);
  });
  // The space is gone whatever the file store says. The next sweep removes what this leaves.
  if (state.deleted) await removeDoomed(context, target.key).catch(() => {});
  return state;
}
