// How the history check outlasts pruning.
//
// A run is a series of commits to one space whose tags start alike. A process adds to its run only if the run's latest
// commit is in the space's history, so a restore ends the run. Whoever has a commit of a run therefore has all of its
// earlier ones, and the last is the only one that must be kept.
import type { CommitRef } from '../../protocol/wire.ts';
import type { Query } from '../sql/sql.ts';

const RUN_LENGTH = 12;
const REMEMBERED_SPACES = 50_000;

export const RUN_OF_TAG = `left(tag, ${RUN_LENGTH})`;

const ends = new Map<string, CommitRef>();

/** The last commit that this process made in a space, or tried to. */
export function endOfOwnRun(key: string): CommitRef | undefined {
  return ends.get(key);
}

export function extendOwnRun(key: string, commit: CommitRef): void {
  ends.delete(key);
  ends.set(key, commit);
  if (ends.size > REMEMBERED_SPACES) ends.delete(ends.keys().next().value!);
}

/** `random` made into a tag of the run that `end` is in. */
export function tagInRun(end: CommitRef, random: string): string {
  return end.tag.slice(0, RUN_LENGTH) + random.slice(RUN_LENGTH);
}

/** For each run of these commits that is in the space's history: its highest number there. */
async function endsOfRuns(
  query: Query,
  key: string,
  commits: readonly CommitRef[],
): Promise<Map<string, number>> {
  const rows = await query<{ run: string; seq: number }>(
    `select ${RUN_OF_TAG} as run, max(seq) as seq from haversack_commits
    where space_id = $1 and seq > $2 and ${RUN_OF_TAG} = any($3::text[]) group by 1`,
    [key, Math.min(...commits.map(({ seq }) => seq)), commits.map(({ tag }) => tag.slice(0, RUN_LENGTH))],
  );
  return new Map(rows.map(({ run, seq }) => [run, seq]));
}

/** For commits whose numbers the table lacks: whether each is in the space's history all the same. */
export async function werePruned(
  query: Query,
  key: string,
  commits: readonly CommitRef[],
): Promise<boolean[]> {
  if (commits.length === 0) return [];
  const highest = await endsOfRuns(query, key, commits);
  return commits.map(({ seq, tag }) => seq < (highest.get(tag.slice(0, RUN_LENGTH)) ?? 0));
}

export async function wasPruned(query: Query, key: string, commit: CommitRef): Promise<boolean> {
  return (await werePruned(query, key, [commit]))[0]!;
}
