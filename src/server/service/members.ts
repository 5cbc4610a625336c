import { HaversackError } from '../../errors.ts';
import { MAX_SPACES } from '../../protocol/limits.ts';
import { erasedMemberId } from '../../protocol/users.ts';
import type { CommitRef, MemberEntry } from '../../protocol/wire.ts';
import type { Query } from '../sql/sql.ts';
import type { Target } from './access.ts';
import type { ServiceContext } from './context.ts';
import { readMemberships } from './spaces.ts';

export interface StoredMember extends MemberEntry {
  /** The commit that last changed the entry. */
  seq: number;
  /** The commit in which the owner last made them a viewer. */
  demotedSeq?: number | null;
}

export async function readMembers(query: Query, target: Target): Promise<Map<string, StoredMember>> {
  const rows = await query<StoredMember>(
    'select user_id as "userId", role, version, seq, demoted_seq as "demotedSeq" from haversack_members where space_id = $1',
    [target.key],
  );
  return new Map(rows.map((row) => [row.userId, row]));
}

/** The user's own entry, or else the one that has stood for them since they were erased. */
export function entryOf<T>(members: ReadonlyMap<string, T>, userId: string): T | undefined {
  return members.get(userId) ?? members.get(erasedMemberId(userId));
}

/** The entry of `target`'s own user counts as accepted. */
export async function writeMembers(
  query: Query,
  target: Target,
  commit: CommitRef,
  entries: readonly MemberEntry[],
): Promise<void> {
  if (entries.length === 0) return;
  await query(
    `insert into haversack_members as m (space_id, seq, accepted, user_id, role, version)
    select $1, $2, user_id = $6, * from unnest($3::text[], $4::text[], $5::bigint[]) as entry (user_id, role, version)
    on conflict (space_id, user_id) do update set role = excluded.role, version = excluded.version,
      seq = excluded.seq, accepted = m.accepted or excluded.accepted`,
    [
      target.key,
      commit.seq,
      entries.map((e) => e.userId),
      entries.map((e) => e.role),
      entries.map((e) => e.version),
      target.userId,
    ],
  );
}

/** A device asks about all of its spaces at once, the personal one included. */
export async function checkRoomForSpace(query: Query, userId: string): Promise<void> {
  if ((await readMemberships(query, userId, [])).length < MAX_SPACES - 1) return;
  throw new HaversackError('too-large', `You are a member of ${MAX_SPACES - 1} spaces. Leave one first.`);
}

export function checkRoomForMembers({ limits }: ServiceContext, entries: Iterable<MemberEntry>): void {
  if ([...entries].filter(({ role }) => role !== null).length <= limits.membersPerSpace) return;
  throw new HaversackError(
    'too-large',
    `A space holds at most ${limits.membersPerSpace} members. Its owner must remove someone first.`,
  );
}
