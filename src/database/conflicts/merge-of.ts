import { HaversackError } from '../../errors.ts';
import { isLive, type Opened, type RecordCodec } from '../../store/codec/record-codec.ts';
import type { StoreContext } from '../../store/commit/store-context.ts';
import type { ConflictEntry } from '../../store/ledger/logs.ts';
import { mergedCopy, mergeSides, secretsOf } from '../../store/write/merge-copies.ts';
import type { LiveSides } from '../../sync/merge/ask.ts';
import { type AnyRecord, openLogged, trustedPart } from '../logged-record.ts';

/** Undefined unless both sides are edits that this app can open. */
export async function openSides(
  store: StoreContext,
  { key, ...entry }: ConflictEntry,
): Promise<LiveSides | undefined> {
  if (!isLive(entry.theirs)) return undefined;
  const copies = [entry.base, entry.mine, trustedPart(store, key, entry.theirs)];
  const [base, mine, theirs] = await Promise.all(
    copies.map((copy) => openLogged(store, key, copy).catch(() => undefined)),
  );
  return base === undefined || !mine || !theirs ? undefined : { base, mine, theirs };
}

/** How the sides merge. See `Conflict`. */
export function mergeOf(
  codec: RecordCodec,
  id: string,
  sides: LiveSides,
): { clashes: string[]; merged: AnyRecord; invalid?: string[] } {
  const { fields, clashes } = mergeSides(codec, sides);
  const shown = (copy: Opened): AnyRecord => ({ ...codec.forApp(copy), id });
  try {
    return { clashes, merged: shown(mergedCopy(codec, id, fields, sides.mine, sides.theirs)) };
  } catch (error) {
    // That is why it waits, and the user needs to see it.
    const merged = shown({ stored: fields, seen: fields, secrets: secretsOf(sides.mine, sides.theirs) });
    const issues = error instanceof HaversackError ? error.issues : [];
    return { clashes, merged, invalid: [...new Set(issues.flatMap(({ path }) => path.split('.')[0] || []))] };
  }
}
