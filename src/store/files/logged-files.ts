import { keysBySpace, type StoreContext } from '../commit/store-context.ts';
import { conflictLog, rejectionLog, setAsideLog } from '../ledger/logs.ts';
import { unansweredPush } from '../ledger/pushes.ts';
import { snapshotsIn } from '../ledger/snapshots.ts';
import { readSpaces } from '../ledger/space-table.ts';
import type { RowKey } from '../records/row.ts';
import { mayHoldFiles, type Mentions, mentionsOf } from './mentions.ts';

interface Held {
  readonly key: RowKey;
  readonly text: string | null | undefined;
}

async function filesIn(store: StoreContext, copies: readonly Held[], found: Mentions): Promise<Mentions> {
  const keysOf = keysBySpace(store);
  for (const { key, text } of copies)
    if (mayHoldFiles(store, key.collection, text))
      mentionsOf(store, key, text, await keysOf(key.space), found);
  return found;
}

/** The files in every copy that the app can take back out of a log, by space. */
export async function loggedFiles(store: StoreContext): Promise<Map<string, Mentions>> {
  const copies: Held[] = [
    ...(await conflictLog.list(store)).flatMap(({ key, mine, theirs }) =>
      [mine, theirs].map((copy) => ({ key, text: copy?.text })),
    ),
    ...(await rejectionLog.list(store)).map(({ key, mine }) => ({ key, text: mine.text })),
    ...(await setAsideLog.list(store)),
  ];
  const bySpace = new Map<string, Mentions>();
  for (const space of new Set(copies.map(({ key }) => key.space))) {
    const held = copies.filter(({ key }) => key.space === space);
    bySpace.set(space, await filesIn(store, held, new Map()));
  }
  return bySpace;
}

/** Adds those in earlier copies of rows that the server has, or will get, before the latest. */
export async function filesUnderWay(store: StoreContext, found: Mentions): Promise<Mentions> {
  const copies: Held[] = [];
  for (const { id: space } of await readSpaces(store)) {
    for (const { collection, id, data } of (await unansweredPush(store, space))?.units.flat() ?? [])
      copies.push({ key: { space, collection, id }, text: data });
    for (const entry of await snapshotsIn(store, space)) copies.push({ key: entry, text: entry.text });
  }
  return filesIn(store, copies, found);
}
