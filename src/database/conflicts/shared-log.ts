import { z } from 'zod';
import { SHARED_LOG } from '../../protocol/limits.ts';
import { dismissalId, lostIn, type Parties } from '../../protocol/shared-log.ts';
import { byteLength, decodeFields, encodeValue } from '../../schema/encoding.ts';
import { type Copy, copyOf, writtenText } from '../../store/codec/copy.ts';
import { isLive } from '../../store/codec/record-codec.ts';
import type { Batch } from '../../store/commit/batch.ts';
import type { StoreContext } from '../../store/commit/store-context.ts';
import { type ConflictEntry, conflictLog } from '../../store/ledger/logs.ts';
import { readSpace } from '../../store/ledger/space-table.ts';
import type { Row } from '../../store/records/row.ts';
import { DELETED, edit } from '../../store/write/local-edit.ts';
import { nextSpace } from '../../store/write/trail.ts';
import { trustedPart } from '../logged-record.ts';
import { loserOf } from './loser.ts';

// A shared entry is a record of `SHARED_LOG` in the conflict's space, with the entry's id. A user who dismisses it
// adds a record that says so; the last of those who lost deletes it for all. An older app just holds these.

export type SharedEntry = ConflictEntry & Parties;

const MAX_TIME = 8.64e15;

type Stored = Omit<SharedEntry, 'id' | 'key' | 'family'> & { collection: string; recordId: string };

/** Any editor can write these records, so each is checked. */
function entryShape(): z.ZodType<Stored> {
  const copy = z
    .object({ text: z.string().refine(isRecordText).nullable(), version: z.number(), schema: z.number() })
    .nullable();
  const [at, text] = [z.number().min(-MAX_TIME).max(MAX_TIME), z.string()];
  const loser = z.enum(['mine', 'theirs', 'both']);
  return z.object({
    collection: text,
    recordId: text,
    at,
    base: copy,
    mine: copy,
    theirs: copy,
    mineBy: text,
    theirsBy: text.optional(),
    loser,
    byFields: z.boolean().optional(),
  });
}
let shape: z.ZodType<Stored> | undefined;

function isRecordText(text: string): boolean {
  try {
    return !!decodeFields(text);
  } catch {
    return false;
  }
}

function isShared({ tables }: StoreContext, collection: string): boolean {
  return tables.get(collection)?.codec.definition.conflictLog === 'shared';
}

/** Undefined unless it is a whole entry, of a collection that shares its log in this app. */
function entryIn(store: StoreContext, row: Row | undefined): SharedEntry | undefined {
  if (!isLive(row) || !isRecordText(row.text)) return undefined;
  const parsed = (shape ??= entryShape()).safeParse(decodeFields(row.text)).data;
  if (!parsed || !isShared(store, parsed.collection)) return undefined;
  const { collection, recordId, ...rest } = parsed;
  return { ...rest, id: row.id, key: { space: row.space, collection, id: recordId }, family: 'resolved' };
}

export function sharesLog({ schema }: Pick<StoreContext, 'schema'>): boolean {
  return Object.values(schema.collections).some(({ conflictLog: log }) => log === 'shared');
}

/** Those that the user has not dismissed. */
export async function sharedEntries(store: StoreContext): Promise<SharedEntry[]> {
  const rows = await store.records.liveIn(SHARED_LOG);
  const ids = new Set(rows.map(({ id }) => id));
  return rows.flatMap((row) =>
    ids.has(dismissalId(row.id, store.userId)) ? [] : (entryIn(store, row) ?? []),
  );
}

export async function sharedEntry(store: StoreContext, id: string): Promise<SharedEntry | undefined> {
  return entryIn(store, (await store.records.withIds(SHARED_LOG, [String(id)])).find(isLive));
}

/** A copy with nothing in plain text that this app encrypts. Undefined if sealing it takes a key that is missing. */
async function sealed(
  store: StoreContext,
  { key }: ConflictEntry,
  copy: Copy | null,
  own: boolean,
): Promise<Copy | null | undefined> {
  const { codec } = store.tables.get(key.collection)!;
  if (!isLive(copy) || !codec.sealed) return copy;
  const trusted = own ? copy : trustedPart(store, key, copy);
  const content = codec.admit(key.id, trusted, await store.keys(key.space), { trusted: true });
  // Admitting it has sealed it, unless it failed. Then only a copy that shows no such field in plain text is safe.
  const safe =
    content.aside === null ||
    (!codec.migrates(copy) && codec.untrustedIn({ ...trusted, schema: codec.schemaVersion }).length === 0);
  return safe ? copyOf(content) : undefined;
}

async function share(batch: Batch, entry: ConflictEntry): Promise<void> {
  const { store } = batch;
  const { key, at, theirsBy } = entry;
  const row = await batch.row(key);
  // Nothing of a record that has moved may reach the space that it left.
  const moved = row && (row.movedTo !== null || (await nextSpace(store, row)));
  const space = await readSpace(store, key.space);
  if (moved || !space || space.role === 'viewer') return;
  const base = await sealed(store, entry, entry.base, false);
  const [mine, theirs] = [
    await sealed(store, entry, entry.mine, true),
    await sealed(store, entry, entry.theirs, false),
  ];
  if (mine === undefined || theirs === undefined) return;
  const fields = {
    collection: key.collection,
    recordId: key.id,
    at,
    mine,
    theirs,
    mineBy: entry.mineBy ?? store.userId,
    theirsBy,
    loser: await loserOf(store, entry, row),
  };
  // Without its base, an entry cannot show how its sides merged.
  const text = [...(base === undefined ? [] : [{ base, byFields: entry.byFields }]), { base: null }]
    .map((more) => encodeValue({ ...fields, ...more }))
    .find((each) => byteLength(each) <= store.limits.recordBytes);
  if (text === undefined) return;
  const after = edit(
    batch,
    { space: key.space, collection: SHARED_LOG, id: entry.id },
    undefined,
    writtenText(text),
  );
  // It goes up with the record that it is about. After a restore it may hold what was lost, and waits as that does.
  const lost = space.awaitingPull || space.awaitingOwner;
  batch.put(after, { ...after, queued: Math.min(row?.queued ?? Infinity, after.queued!), lost });
}

/** Uploads the entries that the batch settles, and follows those that others have dismissed. */
export async function followSharedLog(batch: Batch): Promise<void> {
  const { store } = batch;
  // The one sweep that settles conflicts is the removal of their space.
  for (const entry of (batch.sweeping ? [] : batch.settled) as ConflictEntry[]) {
    if (isShared(store, entry.key.collection) && !entry.unshared) await share(batch, entry);
  }
  for (const { key, before, after } of batch.changes) {
    if (key.collection !== SHARED_LOG || before?.text === after?.text) continue;
    batch.topics.add('conflicts');
    const [id] = key.id.split(' ') as [string];
    if (key.id === id ? after?.text === null : key.id === dismissalId(id, store.userId))
      conflictLog.removeResolved(batch, id);
  }
}

export async function dismissShared(batch: Batch, id: string): Promise<void> {
  const { store } = batch;
  const row = (await batch.rowsWithId(SHARED_LOG, String(id))).find(isLive);
  const entry = entryIn(store, row);
  if (!row || !entry) return;
  const writes = (await readSpace(store, row.space))?.role !== 'viewer';
  const records = (await store.records.liveIn(SHARED_LOG, id)).filter(
    (each) => each.space === row.space && (each.id === id || each.id.startsWith(`${id} `)),
  );
  const other = store.userId === entry.mineBy ? entry.theirsBy : entry.mineBy;
  const othersHaveSeen =
    entry.loser !== 'both' ||
    other === store.userId ||
    records.some((each) => each.id === dismissalId(id, other));
  if (writes && lostIn(entry, store.userId) && othersHaveSeen) {
    for (const each of records) edit(batch, each, each, DELETED);
    return;
  }
  const key = { space: row.space, collection: SHARED_LOG, id: dismissalId(id, store.userId) };
  const before = await batch.row(key);
  const after = isLive(before) ? before : edit(batch, key, before, writtenText('{}'));
  // A viewer's dismissal stays on their device.
  if (!writes) batch.put(after, { ...after, queued: null, base: null });
}
