import { HaversackError } from '../../errors.ts';
import type { Invitation, MemberEntry, Operations } from '../../protocol/wire.ts';
import { forbid, lockSpace, sharedTargetOf } from './access.ts';
import { appendCommit } from './commits.ts';
import type { ServiceContext } from './context.ts';
import { invalid } from './inputs.ts';
import { CODE_LENGTH, formatCode, hashCode } from './invitation-code.ts';
import { checkRoomForMembers, checkRoomForSpace, entryOf, readMembers, writeMembers } from './members.ts';
import { writeSpace } from './write-space.ts';

const DAY_SECONDS = 24 * 60 * 60;
const DEFAULT_SECONDS = 7 * DAY_SECONDS;
const MAX_SECONDS = 90 * DAY_SECONDS;
const MAX_TYPED_LENGTH = 200;

interface InvitationRow {
  role: 'editor' | 'viewer';
  issued_after: number;
  expires_at: number;
  used_by: string | null;
}

/** One answer for every cause, so that it tells a guesser nothing. */
function refuse(): never {
  throw new HaversackError(
    'invalid-invitation',
    "This invitation is mistyped, used or expired. Check the code, or ask the space's owner for a new one.",
  );
}

export async function invite(
  context: ServiceContext,
  userId: string,
  { spaceId, role, expiresInSeconds }: Operations['invite']['input'],
): Promise<Invitation> {
  const target = sharedTargetOf(userId, { id: spaceId });
  if (role !== 'editor' && role !== 'viewer') invalid("An invitation's role must be editor or viewer.");
  const seconds = expiresInSeconds ?? DEFAULT_SECONDS;
  if (seconds < 1 || seconds > MAX_SECONDS)
    invalid(`expiresInSeconds must be from 1 to ${MAX_SECONDS} (90 days).`);

  return writeSpace(context, target, async (query) => {
    const access = await lockSpace(query, target);
    if (access.role !== 'owner') forbid("Only a space's owner can invite people to it.");
    const code = formatCode(context.randomBytes(CODE_LENGTH));
    const now = context.now();
    const expiresAt = now + seconds * 1000;
    await query(
      `with expired as (
        delete from haversack_invitations where space_id = $1 and used_by is null and expires_at <= $6
      )
      insert into haversack_invitations (space_id, code_hash, role, issued_after, expires_at)
      values ($1, $2, $3, $4, $5)`,
      [target.key, hashCode(code), role, access.head?.seq ?? 0, expiresAt, now],
    );
    return { code, expiresAt: new Date(expiresAt).toISOString() };
  });
}

export async function join(
  context: ServiceContext,
  userId: string,
  { code }: Operations['join']['input'],
): Promise<string> {
  if (code.length > MAX_TYPED_LENGTH) refuse();
  const hash = hashCode(code);
  const [found] = await context.sql.transaction('read', (query) =>
    query<{ space_id: string }>('select space_id from haversack_invitations where code_hash = $1', [hash]),
  );
  if (!found) refuse();
  const target = sharedTargetOf(userId, { id: found.space_id });

  return writeSpace(context, target, async (query, announce) => {
    const access = await lockSpace(query, target);
    const [invitation] = await query<InvitationRow>(
      `select role, issued_after, expires_at, used_by from haversack_invitations
      where space_id = $1 and code_hash = $2`,
      [target.key, hash],
    );
    if (!invitation) refuse();
    if (invitation.used_by === userId && access.role !== null) return target.id;
    if (invitation.used_by !== null || invitation.expires_at <= context.now()) refuse();
    // An owner who tries a link before sending it does not use it up.
    if (access.role === 'owner') return target.id;

    const members = await readMembers(query, target);
    const stored = entryOf(members, userId);
    // A code that someone kept from before their removal is no way back in.
    if (stored?.role === null && stored.seq > invitation.issued_after) refuse();
    // Nor does one from before they were made a viewer undo that.
    if ((stored?.demotedSeq ?? 0) > invitation.issued_after) refuse();

    const role = stored?.role === 'editor' ? 'editor' : invitation.role;
    const entry: MemberEntry = { userId, role, version: (stored?.version ?? 0) + 1 };
    if (access.role === null) {
      checkRoomForMembers(context, [...members.values(), entry]);
      await checkRoomForSpace(query, userId);
    }
    const commit = await appendCommit(context, query, target);
    await writeMembers(query, target, commit, [role === stored?.role ? stored : entry]);
    await query('update haversack_invitations set used_by = $3 where space_id = $1 and code_hash = $2', [
      target.key,
      hash,
      userId,
    ]);
    await announce(commit.tag);
    return target.id;
  });
}
