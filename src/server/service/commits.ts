import { bytesToHex } from '@noble/hashes/utils.js';
import { MAX_LOOKUPS } from '../../protocol/limits.ts';
import type { CommitRef, Operations, Protocol } from '../../protocol/wire.ts';
import type { Query } from '../sql/sql.ts';
import { readAccess, refuseAsTooOld, requireMember, type Target, targetOf } from './access.ts';
import type { ServiceContext } from './context.ts';
import { checkCommit, checkLength } from './inputs.ts';
import { endOfOwnRun, extendOwnRun, tagInRun, werePruned } from './runs.ts';

/**
 * Adds a commit to a space's history. The caller holds the space's lock. An erasure takes the time as its number, which
 * puts it above those of any history that a restore has lost.
 */
export async function appendCommit(
  context: ServiceContext,
  query: Query,
  { key }: Pick<Target, 'key'>,
  kind: 'change' | 'restatement' | 'erasure' = 'change',
): Promise<CommitRef> {
  const random = bytesToHex(context.randomBytes(12));
  const end = endOfOwnRun(key);
  const at = Math.floor(context.now());
  const [commit] = await query<CommitRef>(
    `with advanced as (
      update haversack_spaces set head_seq = greatest(head_seq + 1, $5), head_tag = case
        when head_tag = $7 or exists (select 1 from haversack_commits where space_id = $1 and seq = $6 and tag = $7)
        then $8 else $2 end
      where space_id = $1 returning head_seq, head_tag
    )
    insert into haversack_commits (space_id, seq, tag, restatement, at)
    select $1, head_seq, head_tag, $3, $4 from advanced returning seq, tag`,
    [
      key,
      random,
      kind === 'restatement',
      at,
      kind === 'erasure' ? at : 0,
      end?.seq ?? null,
      end?.tag ?? null,
      end ? tagInRun(end, random) : null,
    ],
  );
  extendOwnRun(key, commit!);
  return commit!;
}

/** For each commit, whether it is in the space's history. */
export async function inHistory(
  query: Query,
  { key }: Target,
  commits: readonly CommitRef[],
): Promise<boolean[]> {
  const rows = await query<CommitRef>(
    'select seq, tag from haversack_commits where space_id = $1 and seq = any($2::bigint[])',
    [key, commits.map(({ seq }) => seq)],
  );
  const tags = new Map(rows.map(({ seq, tag }) => [seq, tag]));
  const pruned = await werePruned(
    query,
    key,
    commits.filter(({ seq }) => !tags.has(seq)),
  );
  return commits.map(({ seq, tag }) => (tags.has(seq) ? tags.get(seq) === tag : pruned.shift()!));
}

export async function knownCommits(
  context: ServiceContext,
  userId: string,
  { spaceId, commits }: Operations['knownCommits']['input'],
  protocol: Protocol,
): Promise<boolean[]> {
  const target = targetOf(userId, { id: spaceId });
  checkLength(commits, 'commits', MAX_LOOKUPS);
  commits.forEach(checkCommit);
  return context.sql.transaction('read', async (query) => {
    const access = await readAccess(query, target);
    requireMember(access);
    const known = await inHistory(query, target, commits);
    if (protocol === 1 && access.pruned && commits.length > 0) {
      // The device is about to offer what a restore lost, which may since have come back, been deleted and been pruned.
      const { through } = access.pruned;
      const mayAskMore = commits.length === MAX_LOOKUPS && commits.every(({ seq }) => seq >= through);
      if (!mayAskMore && !commits.some(({ seq }, index) => known[index] && seq >= through)) refuseAsTooOld();
    }
    return known;
  });
}
