import { type ErrorCode, HaversackError } from '../errors.ts';
import type { Store } from '../store/commit/store.ts';
import { anyFollowersOrContests } from '../store/ledger/followers.ts';
import { readSpace, readSpaces, type SpaceEntry } from '../store/ledger/space-table.ts';
import { anyWanted } from '../store/ledger/wanted.ts';
import { bindingChildren } from '../store/records/table.ts';
import { unlockRows } from '../store/write/review.ts';
import { refreshSpaces } from './directory.ts';
import { resumeConflicts } from './merge/resume.ts';
import { originalsInDoubt } from './pruned.ts';
import { fetchRecords, fetchWanted, pull, pullAhead } from './pull.ts';
import { pushQueue, settleUnanswered } from './push.ts';
import { settleFollowers } from './relations/settle-followers.ts';
import { settleOrphans } from './relations/settle-orphans.ts';
import { type Session, SpaceChanged } from './session.ts';
import { queueDefaults } from './share-defaults.ts';

/** A pull can free work to push: a recovery's lost records, a move's delete, a forwarded edit, shared defaults. */
const PASSES = 6;
const MAX_RESTARTS = 8;
/** Failures that can belong to one space, and so must not stop the others. */
const ONE_SPACE: readonly ErrorCode[] = [
  'wrong-key',
  'migration-failed',
  'server-error',
  'corrupt',
  'forbidden',
];

/** Does a step in each space that can sync. A space whose step fails is left out from then on. */
export class EachSpace {
  private readonly session: Session;
  private readonly failures = new Map<string, HaversackError>();

  constructor(session: Session) {
    this.session = session;
  }

  async run(step: (space: SpaceEntry) => Promise<unknown>): Promise<void> {
    const { session, failures } = this;
    for (const { id } of await readSpaces(session.store)) {
      const space = await readSpace(session.store, id);
      if (!space || space.frozen || space.offloaded || failures.has(id)) continue;
      try {
        const settled = await settleUnanswered(session, space);
        if (settled) await step(settled);
      } catch (error) {
        if (!(error instanceof HaversackError) || !ONE_SPACE.includes(error.code)) throw error;
        failures.set(id, error);
      }
    }
  }

  throwFirstFailure(): void {
    for (const failure of this.failures.values()) throw failure;
  }
}

/** Runs `work` on a fresh list of spaces, and again if a space turns out to have changed under it. */
export async function withFreshSpaces<T>(session: Session, work: () => Promise<T>): Promise<T> {
  for (let restarts = 0; restarts < MAX_RESTARTS; restarts++) {
    try {
      await refreshSpaces(session);
      return await work();
    } catch (error) {
      if (!(error instanceof SpaceChanged)) throw error;
    }
  }
  throw new HaversackError(
    'server-error',
    'The server gives conflicting answers about a space. Sync will try again shortly.',
  );
}

/** Applies `onDelete` to what the pulls have brought. */
async function settleDeletes(store: Store, spaces: EachSpace): Promise<void> {
  const hasRules = [...store.tables.values()].some((table) => bindingChildren(table).length > 0);
  if (!hasRules && !(await anyFollowersOrContests(store))) return;
  const pulled = new Set<string>();
  await spaces.run(async (space) => {
    if (space.awaitingPull || space.awaitingOwner) return;
    await settleOrphans(store, space);
    pulled.add(space.id);
  });
  await settleFollowers(store, pulled);
}

/** One whole sync: everything that was queued is pushed, and everything that the server had is pulled. */
export async function runSync(session: Session): Promise<void> {
  const { store } = session;
  const priority = (name: string): number => store.tables.get(name)!.codec.definition.priority;
  const firstToSync = [...store.tables.keys()]
    .filter((name) => priority(name) > 0)
    .sort((a, b) => priority(b) - priority(a));

  await unlockRows(store);
  await resumeConflicts(store, session.resolvers);
  await withFreshSpaces(session, async () => {
    session.report(0, store.pending);
    const spaces = new EachSpace(session);
    const fetchAll = async (queuedOnly: boolean): Promise<void> => {
      if (await anyWanted(store)) await spaces.run((space) => fetchWanted(session, space, queuedOnly));
    };
    if ((await readSpaces(store)).some(({ pruned }) => pruned))
      await spaces.run(async (space) =>
        fetchRecords(
          session,
          space,
          (await originalsInDoubt(store, space)).map(({ collection, id }) => ({ collection, id })),
        ),
      );
    await fetchAll(true);
    for (let pass = 0; pass < PASSES; pass++) {
      let pushed = false;
      await spaces.run(async (space) => (pushed = (await pushQueue(session, space)) || pushed));
      if (pass > 0 && !pushed && !session.followsMove) break;
      for (const collection of firstToSync)
        await spaces.run((space) => pullAhead(session, space, collection));
      await spaces.run((space) => pull(session, space));
      if (pass === 0) await fetchAll(false);
      for (let hops = 0; session.followsMove && hops < PASSES; hops++) {
        session.followsMove = false;
        await fetchAll(false);
      }
      await settleDeletes(store, spaces);
      if (await store.records.anyNeeding('upload')) await spaces.run((space) => queueDefaults(store, space));
      if (store.pending === 0) break;
    }
    spaces.throwFirstFailure();
  });
  const obstacle = await session.blocked.obstacle(store);
  if (obstacle) throw obstacle;
}
