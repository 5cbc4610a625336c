import { isLive } from '../../store/codec/record-codec.ts';
import type { StoreContext } from '../../store/commit/store-context.ts';
import type { ConflictEntry } from '../../store/ledger/logs.ts';
import { mergedCopy, mergeSides } from '../../store/write/merge-copies.ts';
import { type AnyRecord, openLogged, recordOf, trustedPart } from '../logged-record.ts';
import type { SharedEntry } from './shared-log.ts';

/** A record that two devices changed. In `base`, `mine` and `theirs`, `null` stands for deleted or absent. */
export interface Conflict {
  readonly id: string;
  readonly collection: string;
  readonly recordId: string;
  readonly space: string;
  readonly base: AnyRecord | null;
  readonly mine: AnyRecord | null;
  readonly theirs: AnyRecord | null;
  /** False while the record waits for `resolve`. */
  readonly resolved: boolean;
  readonly at: Date;
  /** With `merge` rules or an `assistedMerge`, if both sides edited: the fields in which an edit does not merge. */
  readonly clashes?: readonly string[];
  /** With `clashes`: both sides merged, with `mine` where they clash. It may fail the schema. */
  readonly merged?: AnyRecord;
  /** While it waits: the whole record that an `assistedMerge` proposes. Pass it to `resolve` to accept it. */
  readonly suggestion?: AnyRecord;
  /** In a shared log: the users who wrote each side, and which side lost. The sides are named as on the device that settled it. */
  readonly shared?: {
    readonly mineBy: string;
    readonly theirsBy: string | null;
    readonly loser: 'mine' | 'theirs';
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

async function mergeOf(store: StoreContext, { key, ...entry }: ConflictEntry): Promise<Partial<Conflict>> {
  const codec = store.tables.get(key.collection)?.codec;
  if (!codec || !(codec.definition.merge || codec.definition.assistant) || !isLive(entry.theirs)) return {};
  const copies = [entry.base, entry.mine, trustedPart(store, key, entry.theirs)];
  const [base, mine, theirs] = await Promise.all(
    copies.map((copy) => openLogged(store, key, copy).catch(() => undefined)),
  );
  if (base === undefined || !mine || !theirs) return {};
  const { fields, clashes } = mergeSides(codec, { base, mine, theirs });
  let merged = { stored: fields, seen: fields, secrets: [...mine.secrets, ...theirs.secrets] } as typeof mine;
  try {
    merged = mergedCopy(codec, key.id, fields, mine, theirs);
  } catch {
    // That is why it waits, and the user needs to see it.
  }
  return { clashes, merged: { ...codec.forApp(merged), id: key.id } };
}

/** `own` is the entry in this device's log, and `shared` the one that syncs. It has one at least. */
export async function describe(
  store: StoreContext,
  own: ConflictEntry | undefined,
  shared: SharedEntry | undefined,
): Promise<Conflict> {
  const entry = own ?? trusting(store, shared!);
  const { id, key, at, family } = entry;
  // The user may go on editing a record that waits.
  const waiting =
    family === 'open'
      ? (await store.records.withIds(key.collection, [key.id])).find((row) => row.held === id)
      : undefined;
  const fits = waiting && waiting.version === entry.mine?.version;
  const suggestion = fits && (await recordOf(store, key, entry.suggestion ?? null));
  return {
    id,
    collection: key.collection,
    recordId: key.id,
    space: key.space,
    base: await recordOf(store, key, entry.base),
    mine: await recordOf(store, key, waiting ?? entry.mine),
    theirs: await recordOf(store, key, entry.theirs, true),
    resolved: waiting === undefined,
    at: new Date(at),
    ...(await mergeOf(store, { ...entry, mine: waiting ?? entry.mine })),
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
