import { HaversackError } from '../../errors.ts';
import { fingerprint, PERSONAL_SPACE, SHARED_SPACE_ID } from '../../protocol/space-id.ts';
import { erasedMemberId } from '../../protocol/users.ts';
import type { CommitRef, Protocol, Pruning, Role, SpaceRef, Standing } from '../../protocol/wire.ts';
import type { Query } from '../sql/sql.ts';
import { checkCommit, invalid } from './inputs.ts';
import { wasPruned } from './runs.ts';

/** A space as one user asks for it. */
export interface Target extends SpaceRef {
  userId: string;
  /** The value of `space_id` in the tables. */
  key: string;
  personal: boolean;
  /** Who stamps the records, if not `userId`. */
  author?: string;
  /** What the device speaks, where its answer depends on the space's history. */
  protocol?: Protocol | undefined;
}

export interface Access {
  standing: Standing;
  anchorLost: boolean;
  /** Null, like `head`, for anyone who is not a member. */
  role: Role | null;
  head: CommitRef | null;
  pruned: Pruning | null;
}

export function targetOf(
  userId: string,
  { id, anchor = null }: { id: string } & Partial<SpaceRef>,
  protocol?: Protocol,
): Target {
  const personal = id === PERSONAL_SPACE;
  if (!personal && !SHARED_SPACE_ID.test(id)) {
    invalid(`A space's id must be "${PERSONAL_SPACE}", or the id of a shared space.`);
  }
  checkCommit(anchor);
  return { id, anchor, userId, personal, protocol, key: personal ? `personal-${fingerprint(userId)}` : id };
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

/** A row of `haversack_spaces`. */
export interface SpaceRow {
  head_seq: number;
  head_tag: string | null;
  /** Its id is never used again. Only its members' entries are left, to tell their devices. */
  deleted: boolean;
  /** See `erased` and `Pruning` in the protocol. */
  erased_seq: number;
  pruned_seq: number | null;
  pruned_tag: string | null;
  pruned_through: number | null;
  /** Receipts from before this commit may be gone, so a push with an older anchor may be a repeat. */
  horizon_seq: number;
}

export const SPACE_COLUMNS =
  'head_seq, head_tag, deleted, erased_seq, pruned_seq, pruned_tag, pruned_through, horizon_seq';

export interface AccessRow extends Partial<SpaceRow> {
  role: Role | null;
  listed: boolean;
  /** Whether the anchor, if there is one, is in the space's history. */
  known: boolean;
}

const STRANGER: Access = { standing: 'unknown', anchorLost: false, role: null, head: null, pruned: null };

/** A device that speaks protocol 1 cannot learn of a delete whose tombstone is gone. */
export function refuseAsTooOld(): never {
  throw new HaversackError(
    'upgrade-required',
    'This device has been away for longer than the server keeps deletes. Update the app to sync again; unsent work is kept.',
  );
}

export function toAccess({ personal, anchor, protocol }: Target, row: AccessRow): Access {
  if (!personal && !row.listed) return STRANGER;
  // An erasure's number is above that of every commit before it, even of those that a restore has lost.
  if (row.deleted || (anchor && anchor.seq < (row.erased_seq ?? 0)))
    return { ...STRANGER, standing: 'removed' };
  const anchorLost = anchor !== null && !row.known;
  const role = personal ? 'owner' : row.role;
  if (role === null) return { ...STRANGER, standing: 'removed', anchorLost };
  const head = row.head_seq && row.head_tag ? { seq: row.head_seq, tag: row.head_tag } : null;
  const pruned = row.pruned_tag
    ? { seq: row.pruned_seq!, tag: row.pruned_tag, through: row.pruned_through! }
    : null;
  if (protocol === 1 && pruned && anchor && !anchorLost && anchor.seq < pruned.through) refuseAsTooOld();
  return { standing: anchorLost ? 'diverged' : 'ok', anchorLost, role, head, pruned };
}

/** Checks membership, then history. */
export async function readAccess(query: Query, target: Target): Promise<Access> {
  const { key, userId, anchor, personal, protocol } = target;
  const [found] = await query<SpaceRow & { role: Role | null; listed: boolean; anchor_tag: string | null }>(
    `select ${SPACE_COLUMNS}, m.role, m.user_id is not null as listed,
      (select c.tag from haversack_commits c where c.space_id = $1 and c.seq = $3) as anchor_tag
    from haversack_spaces s
    left join haversack_members m on m.space_id = s.space_id and m.space_id = $1 and m.user_id = $2
    where s.space_id = $1`,
    [key, userId, anchor?.seq ?? null],
  );
  if (!found) return toAccess(target, { role: null, listed: false, known: false });
  const listed = found.listed || (!personal && (await wasErasedFrom(query, [key], userId)).size > 0);
  const known =
    found.anchor_tag === null
      ? !!anchor && (await wasPruned(query, key, anchor))
      : found.anchor_tag === anchor!.tag;
  const access = toAccess(target, { ...found, listed, known });
  const isBehind =
    protocol === 2 &&
    (anchor?.seq ?? 0) < Math.max(found.pruned_seq ?? 0, found.erased_seq, found.horizon_seq);
  return access.standing === 'ok' && isBehind ? { ...access, standing: 'behind' } : access;
}

/** Those of the spaces in which an entry stands for the user, who was erased. */
export async function wasErasedFrom(
  query: Query,
  keys: readonly string[],
  userId: string,
): Promise<Set<string>> {
  if (keys.length === 0) return new Set();
  const rows = await query<{ space_id: string }>(
    'select space_id from haversack_members where space_id = any($1::text[]) and user_id = $2',
    [keys, erasedMemberId(userId)],
  );
  return new Set(rows.map(({ space_id }) => space_id));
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
    if (!target.personal) return STRANGER;
    await createSpace(query, target.key, '');
    await lock();
  }
  return readAccess(query, target);
}

export function requireMember(access: Access): void {
  if (access.role === null) forbid('You are not a member of this space. Ask its owner for an invitation.');
}
