import { isLive } from '../../store/codec/record-codec.ts';
import type { StoreContext } from '../../store/commit/store-context.ts';
import type { ConflictEntry } from '../../store/ledger/logs.ts';
import { currentRow } from '../../store/write/trail.ts';
import { type AnyRecord, recordOf, trustedPart } from '../logged-record.ts';
import { mergeOf, openSides } from './merge-of.ts';
import type { SharedEntry } from './shared-log.ts';

/** A record that two devices changed. In `base`, `mine` and `theirs`, `null` stands for deleted or absent. */
export interface Conflict {
  readonly id: string;
  readonly collection: string;
  readonly recordId: string;
  readonly space: string;
  /** The space that the record is in now, if it has moved since. */
  readonly movedTo?: string;
  readonly base: AnyRecord | null;
  readonly mine: AnyRecord | null;
  readonly theirs: AnyRecord | null;
  /** False while the record waits for `resolve`. */
  readonly resolved: boolean;
  readonly at: Date;
  /** With `merge` rules or an `assistedMerge`, if both sides' edits were merged: the fields in which an edit does not merge. */
  readonly clashes?: readonly string[];
  /** With `clashes`: both sides merged, with `mine` where they clash. It may fail the schema. */
  readonly merged?: AnyRecord;
  /** If `merged` fails the schema: the fields at fault. None is named for a rule about the whole record. */
  readonly invalid?: readonly string[];
  /** While it waits: the whole record that an `assistedMerge` proposes. Pass it to `resolve` to accept it. */
  readonly suggestion?: AnyRecord;
  /** In a shared log: the users who wrote each side, and which side lost. The sides are named as on the device that settled it. */
  readonly shared?: {
    readonly mineBy: string;
    readonly theirsBy: string | null;
    readonly loser: 'mine' | 'theirs' | 'both';
    readonly settledHere: boolean;
  };
}

/** An entry from another device, without the encrypted fields that it has as plain text. */
export function trusting(store: StoreContext, entry: ConflictEntry): ConflictEntry {
  const [base, mine, theirs] = [entry.base, entry.mine, entry.theirs].map((copy) =>
    isLive(copy) ? trustedPart(store, entry.key, copy) : copy,
  );
  return { ...entry, base: base!, mine: mine!, theirs: theirs! };
}

async function mergeDetails(store: StoreContext, entry: ConflictEntry): Promise<Partial<Conflict>> {
  const codec = store.tables.get(entry.key.collection)?.codec;
  if (!codec || !(codec.definition.merge || codec.definition.assistant)) return {};
  const sides = (entry.byFields || entry.family === 'open') && (await openSides(store, entry));
  return sides ? mergeOf(codec, entry.key.id, sides) : {};
}

/** `own` is the entry in this device's log, and `shared` the one that syncs. It has one at least. */
export async function describe(
  store: StoreContext,
  own: ConflictEntry | undefined,
  shared: SharedEntry | undefined,
): Promise<Conflict> {
  const entry = own ?? trusting(store, shared!);
  const { id, key, at, family } = entry;
  const rows = await store.records.withIds(key.collection, [key.id]);
  const now = await currentRow(
    { store, row: async (at) => rows.find(({ space }) => space === at.space) },
    key,
  );
  // The user may go on editing a record that waits.
  const waiting = family === 'open' ? rows.find((row) => row.held === id) : undefined;
  const fits = waiting && waiting.version === entry.mine?.version;
  const suggestion = fits && (await recordOf(store, key, entry.suggestion ?? null));
  return {
    id,
    collection: key.collection,
    recordId: key.id,
    space: key.space,
    ...(now && now.space !== key.space && { movedTo: now.space }),
    base: await recordOf(store, key, entry.base),
    mine: await recordOf(store, key, waiting ?? entry.mine),
    theirs: await recordOf(store, key, entry.theirs, true),
    resolved: waiting === undefined,
    at: new Date(at),
    ...(await mergeDetails(store, { ...entry, mine: waiting ?? entry.mine })),
    ...(suggestion && { suggestion }),
    ...(shared && {
      shared: {
        mineBy: shared.mineBy,
        theirsBy: shared.theirsBy ?? null,
        loser: shared.loser,
        settledHere: !!own,
      },
    }),
  };
}
