import { HaversackError } from '../errors.ts';
import { STORAGE_COLLECTION_PREFIX } from '../protocol/limits.ts';
import type { Change, PushAnswer, UnitResult } from '../protocol/wire.ts';
import { readState } from '../store/commit/state-table.ts';
import { type StoredPush, unansweredPush, unansweredPushId, writePush } from '../store/ledger/pushes.ts';
import { anyWithheld, hasQueue } from '../store/ledger/queue.ts';
import type { SpaceEntry } from '../store/ledger/space-table.ts';
import { Undelivered } from './blocked.ts';
import { storeNextPush } from './next-push.ts';
import { receive } from './receive.ts';
import { logRevivals } from './revivals.ts';
import { commitAnswer, expectOk, refOf, sameEpoch, type Session, SpaceChanged } from './session.ts';
import { settle } from './settle.ts';

/** After this many pushes in a row that only met conflicts, it is better to back off. */
const MAX_FRUITLESS = 50;

/** A push that is refused whole has no effect. Only our server's own verdict counts. If it is one unit, that unit is at fault; if more, they go again in halves. */
function refusedWhole(error: unknown, push: StoredPush): PushAnswer {
  if (
    !(error instanceof HaversackError) ||
    error instanceof Undelivered ||
    (error.code !== 'too-large' && error.code !== 'invalid-argument')
  )
    throw error;
  const code = error.code === 'too-large' ? 'too-large' : 'validation';
  const results =
    push.units.length === 1 ? [{ status: 'rejected', code, message: error.message } as const] : [];
  return { standing: 'ok', head: null, commit: null, results };
}

/**
 * What a withdrawn push sends: the same id and as many units, each of which the server must refuse. If the
 * push had arrived, its receipt answers. If not, this leaves one, so that it never can.
 */
function placeholders({ units }: StoredPush): Change[][] {
  const collection = `${STORAGE_COLLECTION_PREFIX}withdrawn`;
  return units.map((_, index) => [
    { collection, id: String(index), data: '', version: 0, schema: 0, base: null },
  ]);
}

async function request({ api }: Session, space: SpaceEntry, push: StoredPush): Promise<PushAnswer> {
  const input = { space: refOf(space), pushId: push.id };
  if (!push.withdrawn)
    return api
      .call('push', { ...input, units: push.units })
      .catch((error: unknown) => refusedWhole(error, push));
  // A server that will not take so many units cannot have applied them.
  const answer = await api
    .call('push', { ...input, units: placeholders(push) })
    .catch((error: unknown) => refusedWhole(error, push));
  // What did not apply is still queued, and meets its verdict in a later push.
  const results = answer.results.map((result): UnitResult =>
    result.status === 'applied' ? result : { status: 'conflict', current: [] },
  );
  return { ...answer, results };
}

async function withdraw({ store }: Session, space: SpaceEntry, push: StoredPush): Promise<StoredPush> {
  const withdrawn = { ...push, withdrawn: true };
  await store.write('remote', async (batch) => {
    if ((await unansweredPushId(store, space.id)) !== push.id) throw new SpaceChanged();
    writePush(batch, space.id, withdrawn);
  });
  return withdrawn;
}

interface Sent {
  readonly space: SpaceEntry;
  readonly answer: PushAnswer;
  /** Why the push did not get through, if it did not. */
  readonly obstacle?: Undelivered;
}

async function send(session: Session, asked: SpaceEntry, push: StoredPush, resent = false): Promise<Sent> {
  let answer: PushAnswer;
  try {
    answer = await request(session, asked, push);
  } catch (error) {
    if (!(error instanceof Undelivered) || push.withdrawn) throw error;
    // Only the server can say that an earlier try did not apply.
    const sent = await send(session, asked, await withdraw(session, asked, push));
    return sent.answer.commit ? sent : { ...sent, obstacle: error };
  }
  expectOk(answer);
  if (answer.commit) session.committed(answer.commit.tag);

  let space = await commitAnswer(session.store, asked, answer.head, async (batch) => {
    if (resent) await logRevivals(batch, asked, push, answer);
    await settle(batch, asked.id, push, answer);
  });
  const records = answer.results.flatMap((result) => (result.status === 'conflict' ? result.current : []));
  if (records.length > 0) space = await receive(session, space, { head: answer.head, records });
  session.report(
    push.units.filter((_, i) => ['applied', 'rejected'].includes(answer.results[i]?.status ?? '')).flat()
      .length,
    0,
  );
  return { space, answer };
}

/**
 * Sends the push that has had no answer, which must come before any pull. Undefined if it has to wait
 * for the space's owner, since it may hold lost records.
 */
export async function settleUnanswered(session: Session, space: SpaceEntry): Promise<SpaceEntry | undefined> {
  let push = await unansweredPush(session.store, space.id);
  if (!push) return space;
  if (space.awaitingOwner) return undefined;
  // Since it was stored, one of its records may have been moved away, or turned out to need the server's copy first.
  const contents = push.units.flat().filter(({ data }) => data !== null);
  if (!push.withdrawn && (await anyWithheld(session.store, space.id, contents)))
    push = await withdraw(session, space, push);
  return (await send(session, space, push, true)).space;
}

/** Units that the quota keeps waiting are left out of the next pushes, until this device deletes something. */
function noteRoom({ blocked }: Session, space: string, { units }: StoredPush, { results }: PushAnswer): void {
  const changes = (status: UnitResult['status']): Change[] =>
    units.filter((_, index) => results[index]?.status === status).flat();
  if (blocked.isFull(space) && changes('applied').some(({ data }) => data === null)) blocked.madeRoom(space);
  const waiting = results.find((result) => result.status === 'waiting');
  if (waiting) blocked.waitForRoom(space, changes('waiting'), waiting.message);
}

/** Uploads all that is queued now and free to go. True if there was any. */
export async function pushQueue(session: Session, start: SpaceEntry): Promise<boolean> {
  const { store } = session;
  if (!(await hasQueue(store, start.id))) return false;
  let space = start;
  const { tick } = await readState(store);
  let units = Infinity;
  for (let sent = 0, fruitless = 0; fruitless < MAX_FRUITLESS; sent++) {
    const bounds = {
      tick,
      units,
      blocked: session.blocked.in(space.id),
      full: session.blocked.isFull(space.id),
    };
    const push = await store.write('remote', async (batch) =>
      storeNextPush(batch, await sameEpoch(store, space), bounds),
    );
    if (!push) return sent > 0;
    const { answer, obstacle, space: next } = await send(session, space, push);
    space = next;
    if (obstacle && push.units.length === 1) {
      session.blocked.add(space.id, push.units[0]!, obstacle);
      [units, fruitless] = [Infinity, 0];
      continue;
    }
    noteRoom(session, space.id, push, answer);
    if (obstacle || answer.results.length === 0) units = Math.ceil(push.units.length / 2);
    fruitless = answer.results.some(({ status }) => status !== 'conflict') ? 0 : fruitless + 1;
  }
  throw new HaversackError(
    'server-error',
    'Other devices keep changing the same records. Sync will try again shortly.',
  );
}
