import { HaversackError } from '../../errors.ts';
import { PERSONAL_SPACE, SHARED_SPACE_ID } from '../../protocol/space-id.ts';
import { BACKEND_USER } from '../../protocol/users.ts';
import type { Change, CommitRef } from '../../protocol/wire.ts';
import type { Query } from '../sql/sql.ts';
import { lockSpace, type Target, targetOf } from './access.ts';
import type { Locked } from './change-space.ts';
import { commitChanges } from './commit-changes.ts';
import type { Rejection, ServiceContext } from './context.ts';
import { checkText, checkUnits, invalid } from './inputs.ts';
import { checkSize } from './push.ts';
import { hasQuota, judgeQuota, quotaExceeded } from './quota.ts';
import { screenUnits } from './record-data.ts';
import { readStubs } from './records.ts';
import { catchUpKeys } from './unique/catch-up.ts';
import { judgeKeys } from './unique/judge-keys.ts';
import { writeSpace } from './write-space.ts';

// How the app's own backend reaches a space. It needs no membership, and `authorize` is not asked.

export function backendTarget(spaceId: string): Target {
  if (spaceId === PERSONAL_SPACE) invalid('Each user has a personal space. Use admin.personal(userId).');
  if (typeof spaceId !== 'string' || !SHARED_SPACE_ID.test(spaceId))
    invalid(`"${String(spaceId).slice(0, 100)}" is not the id of a shared space.`);
  return { ...targetOf(BACKEND_USER, { id: spaceId }), author: BACKEND_USER };
}

export function personalTarget(userId: string): Target {
  checkText(userId, 'userId');
  return { ...targetOf(userId, { id: PERSONAL_SPACE }), author: BACKEND_USER };
}

/** Gives the space's head. A personal space always exists. */
export async function requireSpace(query: Query, target: Target): Promise<CommitRef | null> {
  const [row] = await query<{ seq: number; tag: string | null }>(
    'select head_seq as seq, head_tag as tag from haversack_spaces where space_id = $1 and not deleted',
    [target.key],
  );
  if (!row && !target.personal) throw new HaversackError('not-found', `There is no space "${target.id}".`);
  return row?.tag ? { seq: row.seq, tag: row.tag } : null;
}

export function readAsBackend<T>(
  context: ServiceContext,
  target: Target,
  work: (query: Query) => Promise<T>,
): Promise<T> {
  return context.sql.transaction('read', async (query) => {
    await requireSpace(query, target);
    return work(query);
  });
}

/** Runs `work` under the lock of a space that exists. */
export function changeAsBackend<T>(
  context: ServiceContext,
  target: Target,
  work: (locked: Locked, head: CommitRef | null) => Promise<T>,
): Promise<T> {
  return writeSpace(context, target, async (query, announce) => {
    await lockSpace(query, target);
    return work({ context, query, target, announce }, await requireSpace(query, target));
  });
}

function refuse({ code, message }: Rejection): never {
  throw new HaversackError(code, message);
}

/**
 * Runs `work` once, under the space's lock, and commits the changes that it gives as one unit, judged as a
 * device's are. Their `base` is not looked at, since nothing can have come between.
 */
export function writeAsBackend<T>(
  context: ServiceContext,
  target: Target,
  work: (query: Query) => Promise<{ changes: Change[]; result: T }>,
): Promise<T> {
  return changeAsBackend(context, target, async ({ query, announce }, head) => {
    const { changes, result } = await work(query);
    if (changes.length === 0) return result;
    checkUnits([changes]);
    checkSize(changes, context.limits);
    const [fault] = await screenUnits(context, [changes]);
    if (fault) refuse(fault);
    const stubs = await readStubs(query, target, hasQuota(context) ? changes : []);
    const quota = await judgeQuota(context, query, target, [changes], stubs);
    if (quota?.waiting.length) throw quotaExceeded(context);
    while (!(await catchUpKeys(context, query, target, head, changes)));
    const keys = await judgeKeys(context, query, target, [changes]);
    keys?.refused.forEach(refuse);
    const { commit } = await commitChanges(context, query, target, changes);
    await keys?.store(commit);
    await quota?.store(commit, changes);
    await announce(commit.tag);
    return result;
  });
}
