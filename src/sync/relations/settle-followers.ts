import type { Batch } from '../../store/commit/batch.ts';
import type { Store } from '../../store/commit/store.ts';
import { bringBackFollowers } from '../../store/integrity/bring-back.ts';
import {
  allContests,
  allFollowers,
  anyFollowersOrContests,
  dropContests,
  dropFollowers,
  type Follower,
} from '../../store/ledger/followers.ts';
import { readSpaces } from '../../store/ledger/space-table.ts';
import { isVisible, placeOf } from '../../store/records/row.ts';
import { noticeDeletes } from './notice-deletes.ts';

/** Brings back the children of each parent that an edit of this device has kept from being deleted. */
async function settleContests(batch: Batch, behind: ReadonlySet<string>): Promise<void> {
  const contests = (await allContests(batch.store)).filter(({ key }) => !behind.has(key.space));
  const rows = await batch.rowsAt(contests.map(({ key }) => key));
  const over = (at: number): boolean => !rows[at]?.held;
  const won = contests.filter((_, at) => over(at) && isVisible(rows[at]) && rows[at].own);
  await bringBackFollowers(batch, won);
  dropContests(
    batch,
    contests.filter((_, at) => over(at)),
  );
}

/** The followers whose parent may yet come back. */
async function stillNeeded(
  batch: Batch,
  followers: readonly Follower[],
  behind: ReadonlySet<string>,
): Promise<Set<Follower>> {
  const parents = await batch.rowsAt(followers.map(({ parent }) => parent));
  const children = await batch.rowsAt(followers.map(({ key }) => key));
  const needed = new Set<Follower>();
  // A large delete uploads in pages, so a child's can arrive before its parent's.
  const early: Follower[] = [];
  const explained = new Set<string>();
  const byParent = new Map<string, Follower[]>();
  followers.forEach((follower, at) => {
    const [parent, place] = [parents[at], placeOf(follower.parent)];
    (byParent.get(place) ?? byParent.set(place, []).get(place)!).push(follower);
    if (behind.has(follower.parent.space) || (parent && parent.queued !== null)) needed.add(follower);
    else if (follower.was && isVisible(parent) && parent.seq < (follower.heard ?? 0)) {
      if (!isVisible(children[at])) early.push(follower);
    } else if (follower.was && parent) explained.add(placeOf(follower.key));
  });
  // A child with several parents went for the sake of one. It does not wait for the others' deletes.
  for (const follower of early) if (!explained.has(placeOf(follower.key))) needed.add(follower);
  // A Set's iterator also visits what is added on the way.
  for (const { key, was } of needed) if (was) byParent.get(placeOf(key))?.forEach((next) => needed.add(next));
  return needed;
}

/** After `settleOrphans`, when it is known which parents stay in the spaces that are `pulled` to their end. */
export async function settleFollowers(store: Store, pulled: ReadonlySet<string>): Promise<void> {
  if (!(await anyFollowersOrContests(store))) return;
  const behind = new Set((await readSpaces(store)).flatMap(({ id }) => (pulled.has(id) ? [] : [id])));
  await store.write('remote', async (batch) => {
    await settleContests(batch, behind);
    const followers = await allFollowers(store);
    const needed = await stillNeeded(batch, followers, behind);
    dropFollowers(
      batch,
      followers.filter((follower) => !needed.has(follower)),
    );
    // A child that came back may have had another parent, which is gone.
    await noticeDeletes(batch);
  });
}
