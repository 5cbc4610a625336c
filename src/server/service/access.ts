import { HaversackError } from '../../errors.ts';
import { fingerprint, PERSONAL_SPACE, SHARED_SPACE_ID } from '../../protocol/space-id.ts';
import type { CommitRef, Role, SpaceRef, Standing } from '../../protocol/wire.ts';
import type { Query } from '../sql/sql.ts';
import { checkCommit, invalid } from './inputs.ts';

/** A space as one user asks for it. */
export interface Target extends SpaceRef {
  userId: string;
  /** The value of `space_id` in the tables. */
  key: string;
  personal: boolean;
  /** Who stamps the records, if not `userId`. */
  author?: string;
}

export interface Access {
  standing: Standing;
  anchorLost: boolean;
  /** Null, like `head`, for anyone who is not a member. */
  role: Role | null;
  head: CommitRef | null;
}

export function targetOf(userId: string, { id, anchor = null }: { id: string } & Partial<SpaceRef>): Target {
  const personal = id === PERSONAL_SPACE;
  if (!personal && !SHARED_SPACE_ID.test(id)) {
    invalid(`A space's id must be "${PERSONAL_SPACE}", or the id of a shared space.`);
  }
  checkCommit(anchor);
  return { id, anchor, userId, personal, key: personal ? `personal-${fingerprint(userId)}` : id };
}

export function sharedTargetOf(userId: string, space: { id: string } & Partial<SpaceRef>): Target {
  const target = targetOf(userId, space);
  if (target.personal)
    forbid('The personal space cannot be shared. Create a space, and move records into it.');
  return target;
}

export function forbid(message: string): never {
  throw new HaversackError('forbidden', message);
}

export interface AccessRow {
  head_seq: number | null;
  head_tag: string | null;
  role: Role | null;
  listed: boolean;
  anchor_tag: string | null;
}

const NO_SPACE: AccessRow = { head_seq: null, head_tag: null, role: null, listed: false, anchor_tag: null };

export function toAccess(target: Target, row: AccessRow): Access {
  if (!target.personal && !row.listed)
    return { standing: 'unknown', anchorLost: false, role: null, head: null };
  const anchorLost = target.anchor !== null && row.anchor_tag !== target.anchor.tag;
  const role = target.personal ? 'owner' : row.role;
  if (role === null) return { standing: 'removed', anchorLost, role, head: null };
  const head = row.head_seq && row.head_tag ? { seq: row.head_seq, tag: row.head_tag } : null;
  return { standing: anchorLost ? 'diverged' : 'ok', anchorLost, role, head };
}

/** Checks membership, then history. */
export async function readAccess(query: Query, target: Target): Promise<Access> {
  const [row = NO_SPACE] = await query<AccessRow>(
    `select s.head_seq, s.head_tag, m.role, m.user_id is not null as listed,
      (select c.tag from haversack_commits c where c.space_id = $1 and c.seq = $3) as anchor_tag
    from haversack_spaces s
    left join haversack_members m on m.space_id = s.space_id and m.space_id = $1 and m.user_id = $2
    where s.space_id = $1`,
    [target.key, target.userId, target.anchor?.seq ?? null],
  );
  return toAccess(target, row);
}

export async function createSpace(query: Query, key: string, name: string): Promise<void> {
  await query('insert into haversack_spaces (space_id, name) values ($1, $2) on conflict do nothing', [
    key,
    name,
  ]);
}

/**
 * Takes the space's row lock, which is held until the commit: that makes the order of commit numbers
 * the order in which readers see them. Access is read by a later statement, because the snapshot of
 * the one that waited for the lock is from before the wait.
 */
export async function lockSpace(query: Query, target: Target): Promise<Access> {
  const lock = (): Promise<unknown[]> =>
    query('select 1 from haversack_spaces where space_id = $1 for update', [target.key]);
  if ((await lock()).length === 0) {
    // Someone may be creating it right now. Without a row there is no lock, so go no further.
    if (!target.personal) return { standing: 'unknown', anchorLost: false, role: null, head: null };
    await createSpace(query, target.key, '');
    await lock();
  }
  return readAccess(query, target);
}

export function requireMember(access: Access): void {
  if (access.role === null) forbid('You are not a member of this space. Ask its owner for an invitation.');
}
