import { MAX_LOOKUPS } from '../protocol/limits.ts';
import type { PullAnswer, PullInput, RecordKey } from '../protocol/wire.ts';
import { own } from '../schema/values.ts';
import type { SpaceEntry } from '../store/ledger/space-table.ts';
import { dropWanted, readWanted } from '../store/ledger/wanted.ts';
import { nameOf, placeOf } from '../store/records/row.ts';
import { receive } from './receive.ts';
import { expectOk, refOf, type Session } from './session.ts';

/** Fewer commits than this arrive soon enough in any order. */
const WORTH_PRIORITISING = 20;

const headOf = (space: SpaceEntry): number => space.anchor?.seq ?? 0;

/** Pulls page after page, each in one commit with what `advance` makes of its cursor. */
async function pullPages(
  session: Session,
  start: SpaceEntry,
  input: Omit<PullInput, 'space'>,
  advance: (space: SpaceEntry, page: PullAnswer) => Partial<SpaceEntry>,
): Promise<SpaceEntry> {
  let space = start;
  let request = session.api.call('pull', { ...input, space: refOf(space), count: true });
  for (;;) {
    const page = await request;
    expectOk(page);
    session.report(0, page.remaining ?? 0);
    if (page.more) {
      // The next page downloads while this one is written.
      request = session.api.call('pull', {
        ...input,
        space: { id: space.id, anchor: page.head },
        after: page.cursor,
      });
      request.catch(() => {});
    }
    space = await receive(session, space, page, (_, current) => advance(current, page));
    session.report(page.records.length, 0);
    if (!page.more) return space;
  }
}

/** Brings every change up to the space's head. Nothing else moves the cursor. */
export async function pull(session: Session, space: SpaceEntry): Promise<void> {
  if (space.cursor >= headOf(space) && !space.awaitingPull) return;
  const skip = Object.entries(space.backfills).map(([collection, through]) => ({ collection, through }));
  await pullPages(session, space, { after: space.cursor, skip }, (current, page) => ({
    cursor: Math.max(current.cursor, page.cursor),
    backfills: Object.fromEntries(
      Object.entries(current.backfills).filter(([, through]) => through > page.cursor),
    ),
    awaitingPull: current.awaitingPull && page.more,
  }));
}

/** Brings one collection ahead of the rest, when the device is far behind. */
export async function pullAhead(session: Session, space: SpaceEntry, collection: string): Promise<void> {
  const after = Math.max(space.cursor, own(space.backfills, collection) ?? 0);
  if (after >= headOf(space) || (space.cursor > 0 && headOf(space) - after < WORTH_PRIORITISING)) return;
  await pullPages(session, space, { after, only: collection }, (current, page) => ({
    backfills: { ...current.backfills, [collection]: page.cursor },
  }));
}

/** Brings a whole collection again, for the records that the device has dropped. */
export async function backfill(session: Session, space: SpaceEntry, collection: string): Promise<void> {
  await pullPages(session, space, { after: 0, only: collection }, () => ({}));
}

/** Brings records by id, and strikes them from the list of those wanted. */
export async function fetchRecords(
  session: Session,
  start: SpaceEntry,
  wanted: readonly RecordKey[],
): Promise<SpaceEntry> {
  let space = start;
  for (let done = 0; done < wanted.length;) {
    const keys = wanted.slice(done, done + MAX_LOOKUPS);
    const answer = await session.api.call('records', { space: refOf(space), keys });
    expectOk(answer);
    const answered = keys.slice(0, answer.answered);
    for (const key of answered) session.fetched.add(placeOf({ ...key, space: start.id }));
    const found = new Set(answer.records.map(nameOf));
    const absent = answered.filter((key) => !found.has(nameOf(key)));
    space = await receive(session, space, { ...answer, absent }, (batch) =>
      dropWanted(batch, start.id, answered),
    );
    done += Math.max(answer.answered, 1);
  }
  return space;
}

/** Brings the records that are wanted; with `queuedOnly`, just those that hold up unsent work. */
export async function fetchWanted(session: Session, start: SpaceEntry, queuedOnly: boolean): Promise<void> {
  let space = start;
  for (let after: RecordKey | undefined; ;) {
    const keys = await readWanted(session.store, space.id, after, MAX_LOOKUPS, queuedOnly);
    space = await fetchRecords(session, space, keys);
    if (keys.length < MAX_LOOKUPS) return;
    after = keys[keys.length - 1];
  }
}
