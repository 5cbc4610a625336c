import { MAX_LOOKUPS } from '../protocol/limits.ts';
import { type Home, noteHeard } from '../store/files/homes.ts';
import { readSpace, type SpaceEntry } from '../store/ledger/space-table.ts';
import type { SyncEngine } from '../sync/engine.ts';
import { withFreshSpaces } from '../sync/run.ts';
import { commitAnswer, expectOk, refOf, type Session, SpaceChanged } from '../sync/session.ts';
import { fileKeyOf, orTooOld } from './line.ts';

/** After a restore, files wait for what records wait for. */
export function takesFiles(space: SpaceEntry | undefined): space is SpaceEntry {
  return !!space && !space.frozen && !space.awaitingPull && !space.awaitingOwner;
}

async function ask(session: Session, spaceId: string, homes: readonly Home[]): Promise<string[]> {
  const space = await readSpace(session.store, spaceId);
  if (!takesFiles(space)) return [];
  const input = { space: refOf(space), files: homes.map(fileKeyOf) };
  const answer = await session.api.call('keepFiles', input).catch(orTooOld);
  expectOk(answer);
  const stored = new Set(answer.stored);
  const absent = [...homes.map(({ name }) => name).filter((name) => !stored.has(name)), ...answer.lost];
  // With the head, so that a restore to before a file was stored is noticed.
  await commitAnswer(session.store, space, answer.head, async (batch, { epoch, role }) => {
    if (stored.size + absent.length === 0) return;
    noteHeard(batch, {
      space: spaceId,
      epoch,
      now: batch.now,
      stored: answer.stored,
      absent,
      canWrite: role !== 'viewer',
    });
    batch.topics.add('files');
  });
  return answer.stored;
}

/** Asks which of a space's files the server has, notes that, and gives their names. It takes its turn with sync. */
export async function askServer(
  engine: SyncEngine,
  spaceId: string,
  homes: readonly Home[],
): Promise<Set<string>> {
  const stored = new Set<string>();
  for (let at = 0; at === 0 || at < homes.length; at += MAX_LOOKUPS) {
    const page = homes.slice(at, at + MAX_LOOKUPS);
    const names = await engine.exclusive((session) =>
      ask(session, spaceId, page).catch((error: unknown) => {
        if (!(error instanceof SpaceChanged)) throw error;
        return withFreshSpaces(session, () => ask(session, spaceId, page));
      }),
    );
    for (const name of names) stored.add(name);
  }
  return stored;
}
