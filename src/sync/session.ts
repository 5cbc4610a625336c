import { HaversackError } from '../errors.ts';
import type { CommitRef, SpaceRef, Standing } from '../protocol/wire.ts';
import type { Batch } from '../store/commit/batch.ts';
import type { Store } from '../store/commit/store.ts';
import { readSpace, type SpaceEntry, writeSpace } from '../store/ledger/space-table.ts';
import type { SqlReader } from '../store/sql.ts';
import type { Api } from './api.ts';
import type { Blocked } from './blocked.ts';
import type { Resolvers } from './merge/resolvers.ts';
import { finishMoves } from './moves/finish-moves.ts';
import { noticeDeletes } from './relations/notice-deletes.ts';

/** What the steps of one run of sync share. */
export interface Session {
  readonly store: Store;
  readonly api: Api;
  readonly userId: string;
  /** A shared space is held only once the app asks for it. */
  readonly choosesSpaces: boolean;
  readonly resolvers: Resolvers;
  readonly blocked: Blocked;
  /** The records that this run has asked for by id, by `placeOf`. */
  readonly fetched: Set<string>;
  /** The moves that it has set out to follow: a delete's revision, and where the copy should be. */
  readonly followed: Set<string>;
  /** An edit waits for the copy of a record that someone moved, which is now wanted. */
  followsMove: boolean;
  /** Adds to the count of records that have been sent or received, and to the count expected. */
  report(done: number, expected: number): void;
  /** Tells of a commit that this device made, whose hint it need not follow. */
  committed(tag: string): void;
}

/** The space is no longer what the request took it for. The run starts again from the list of spaces. */
export class SpaceChanged extends Error {}

export function refOf({ id, anchor }: SpaceEntry): SpaceRef {
  return { id, anchor };
}

export function expectOk(answer: { standing: Standing }): void {
  if (answer.standing !== 'ok') throw new SpaceChanged();
}

/** For the operations that have no standing in their answer: the user was removed since the list of spaces came. */
export function noLongerMember(error: unknown): never {
  throw error instanceof HaversackError && error.code === 'forbidden' ? new SpaceChanged() : error;
}

/** The entry as it is now, unless it was purged or recovered since `asked` was read. */
export async function sameEpoch(store: SqlReader, asked: SpaceEntry): Promise<SpaceEntry> {
  const space = await readSpace(store, asked.id);
  if (space?.epoch !== asked.epoch) throw new SpaceChanged();
  return space;
}

/**
 * Commits what the server answered about a space, together with the head that it named. `work` may
 * give changes to the space's entry.
 */
export function commitAnswer(
  store: Store,
  asked: SpaceEntry,
  head: CommitRef | null,
  work: (batch: Batch, space: SpaceEntry) => Promise<Partial<SpaceEntry> | void>,
): Promise<SpaceEntry> {
  return store.write('remote', async (batch) => {
    const space = await sameEpoch(store, asked);
    const anchor = head && head.seq > (space.anchor?.seq ?? 0) ? head : space.anchor;
    const next = { ...space, anchor, ...(await work(batch, space)) };
    if (JSON.stringify(next) !== JSON.stringify(space)) writeSpace(batch, next);
    if (batch.changes.length === 0) return next;
    await finishMoves(batch);
    await noticeDeletes(batch);
    return next;
  });
}
