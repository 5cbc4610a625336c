// What a space's owner and the app's backend can both do to it. The caller holds its lock.
import { MAX_SPACE_NAME_LENGTH } from '../../protocol/limits.ts';
import { isCreatorOf } from '../../protocol/space-id.ts';
import type { Query } from '../sql/sql.ts';
import { forbid, type Target } from './access.ts';
import { appendCommit } from './commits.ts';
import type { ServiceContext } from './context.ts';
import { checkText, invalid } from './inputs.ts';
import { entryOf, readMembers, writeMembers } from './members.ts';
import type { Announce } from './write-space.ts';

export interface Locked {
  readonly context: ServiceContext;
  readonly query: Query;
  readonly target: Target;
  readonly announce: Announce;
}

export function checkName(name: unknown): void {
  checkText(name, "A space's name", MAX_SPACE_NAME_LENGTH);
}

export function checkRole(target: Target, userId: string, role: unknown): void {
  checkText(userId, 'userId');
  if (role !== 'editor' && role !== 'viewer') invalid("A member's role must be editor or viewer.");
  if (isCreatorOf(target.id, userId)) forbid("A space's creator stays its owner.");
}

export async function rename({ context, query, target, announce }: Locked, name: string): Promise<void> {
  await query('update haversack_spaces set name = $2, name_version = name_version + 1 where space_id = $1', [
    target.key,
    name,
  ]);
  await announce((await appendCommit(context, query, target)).tag);
}

/** Gives the user that role, or with null removes them. */
export async function changeMember(
  { context, query, target, announce }: Locked,
  userId: string,
  role: 'editor' | 'viewer' | null,
): Promise<void> {
  // Someone whom the server does not list is stored as removed too: after a restore, another of
  // the owner's devices may still state them as a member.
  const stored = entryOf(await readMembers(query, target), userId);
  if (stored?.role === role) return;
  const commit = await appendCommit(context, query, target);
  await writeMembers(query, target, commit, [{ userId, role, version: (stored?.version ?? 0) + 1 }]);
  if (stored?.role && role === 'viewer')
    await query('update haversack_members set demoted_seq = $3 where space_id = $1 and user_id = $2', [
      target.key,
      userId,
      commit.seq,
    ]);
  await announce(commit.tag, stored && role === null ? [userId] : []);
}
