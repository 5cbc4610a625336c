import type { Change } from '../protocol/wire.ts';
import type { Copy } from '../store/codec/copy.ts';
import { isLive } from '../store/codec/record-codec.ts';
import type { Batch } from '../store/commit/batch.ts';
import type { StoreContext } from '../store/commit/store-context.ts';
import { type StoredPush, unansweredPush, writePush } from '../store/ledger/pushes.ts';
import { anyHeldBack, editName, headOfQueue, type PushBounds } from '../store/ledger/queue.ts';
import { snapshotAfter, type SnapshotEntry } from '../store/ledger/snapshots.ts';
import { type SpaceEntry, writeSpace } from '../store/ledger/space-table.ts';
import { hasUnsentEdit, nameOf, type Row } from '../store/records/row.ts';
import { dropUnborn } from './moves/finish-moves.ts';
import { withDefaults } from './share-defaults.ts';

const SENDER_LENGTH = 12;

function changeOf(row: Row, { text, version, schema }: Copy): Change {
  return { collection: row.collection, id: row.id, data: text, version, schema, base: row.rev };
}

/** The oldest snapshot that waits neither for its records nor for an older one. */
async function fromSnapshots(
  batch: Batch,
  space: SpaceEntry,
  bounds: PushBounds,
): Promise<Omit<StoredPush, 'id'> | undefined> {
  const { store } = batch;
  const waiting = new Set<string>();
  for (let n = 0; ;) {
    const entries = await snapshotAfter(store, space.id, n);
    if (entries.length === 0) return undefined;
    n = entries[0]!.n;
    const waits = (entry: SnapshotEntry): boolean =>
      waiting.has(nameOf(entry)) || bounds.blocked.includes(editName(entry));
    if (entries.some(waits) || (await anyHeldBack(store, space, entries))) {
      for (const entry of entries) waiting.add(nameOf(entry));
      continue;
    }
    const rows = (await batch.rows(space.id, entries)) as Row[];
    const keys = await store.keys(space.id);
    // A field may have been added to `encrypted` since the snapshot was made.
    const sealed = (entry: SnapshotEntry): Copy => {
      const codec = store.tables.get(entry.collection)?.codec;
      return codec?.sealed ? codec.admit(entry.id, entry, keys, { trusted: true }) : entry;
    };
    return { units: [rows.map((row, index) => changeOf(row, sealed(entries[index]!)))], snapshot: n };
  }
}

async function fromQueue(store: StoreContext, space: SpaceEntry, bounds: PushBounds): Promise<Change[][]> {
  const units = await headOfQueue(store, space, bounds);
  const sharesDefaults = (row: Row): boolean =>
    row.needs === 'upload' && !hasUnsentEdit(row) && store.tables.has(row.collection);
  const keys = units.some((unit) => unit.some(sharesDefaults)) ? await store.keys(space.id) : undefined;
  const outgoing = (row: Row): Copy =>
    sharesDefaults(row) && isLive(row)
      ? withDefaults(store.tables.get(row.collection)!.codec, row, keys)
      : row;
  return units.map((unit) => unit.map((row) => changeOf(row, outgoing(row))));
}

/** Stores the space's next push. Undefined if nothing can be sent. */
export async function storeNextPush(
  batch: Batch,
  space: SpaceEntry,
  bounds: PushBounds,
): Promise<StoredPush | undefined> {
  const { store } = batch;
  const unanswered = await unansweredPush(store, space.id);
  if (unanswered) return unanswered;
  await dropUnborn(batch, space.id);
  const content = (await fromSnapshots(batch, space, bounds)) ?? {
    units: await fromQueue(store, space, bounds),
    snapshot: null,
  };
  if (content.units.length === 0) return undefined;
  const token = store.random.token();
  const sender = space.sender ?? token.slice(0, SENDER_LENGTH);
  if (!space.sender) writeSpace(batch, { ...space, sender });
  const push = { id: `${sender}.${token}`, ...content };
  writePush(batch, space.id, push);
  return push;
}
