import { MAX_LOOKUPS } from '../protocol/limits.ts';
import type { CommitRef, Pruning } from '../protocol/wire.ts';
import { anyLost, commitsBelow, markEchoes, markLost } from '../store/ledger/history.ts';
import { unansweredPush } from '../store/ledger/pushes.ts';
import { type SpaceEntry, writeSpace } from '../store/ledger/space-table.ts';
import { noLongerMember, sameEpoch, type Session } from './session.ts';

/** The newest commit that one of the device's rows came from and the server still has. History is a chain, so it has all before that too. */
async function lastSharedCommit({ store, api }: Session, spaceId: string): Promise<CommitRef | null> {
  for (let below = Number.MAX_SAFE_INTEGER; ;) {
    const commits = await commitsBelow(store, spaceId, below, MAX_LOOKUPS);
    if (commits.length === 0) return null;
    const known = await api.call('knownCommits', { spaceId, commits }).catch(noLongerMember);
    const newest = commits[known.indexOf(true)];
    if (newest) return newest;
    below = commits[commits.length - 1]!.seq;
  }
}

/** The last prune that the device knew of, if the server still has it. */
async function sharedPruning({ api }: Session, { id, pruned }: SpaceEntry): Promise<Pruning | undefined> {
  if (!pruned) return undefined;
  const commits = [{ seq: pruned.seq, tag: pruned.tag }];
  const [known] = await api.call('knownCommits', { spaceId: id, commits }).catch(noLongerMember);
  return known ? pruned : undefined;
}

/** The server was restored or wiped. Queues what it lost, and starts the pull afresh. Nothing is deleted. */
export async function recover(session: Session, asked: SpaceEntry, isOwner: boolean): Promise<void> {
  const { store } = session;
  const anchor = await lastSharedCommit(session, asked.id);
  const pruned = await sharedPruning(session, asked);
  await store.write('remote', async (batch) => {
    const space = await sameEpoch(store, asked);
    const earlierFork = (await anyLost(store, space.id)) ? (space.forkedAt ?? 0) : Infinity;
    const hasLost = await markLost(batch, space.id, anchor?.seq ?? 0);
    // If that push had applied, others may have it, and offer it again before it is resent.
    markEchoes(batch, space.id, (await unansweredPush(store, space.id))?.units.flat() ?? []);
    writeSpace(batch, {
      ...space,
      anchor,
      cursor: 0,
      backfills: {},
      epoch: batch.tick,
      awaitingPull: !space.offloaded,
      // The restore may have brought back a removed member, who must not get what was written since.
      awaitingOwner: !isOwner && hasLost,
      pruned,
      forkedAt: Math.min(earlierFork, Math.max(anchor?.seq ?? 0, pruned?.seq ?? 0)),
    });
  });
}
