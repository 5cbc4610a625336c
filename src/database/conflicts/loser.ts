import { favouring } from '../../merge/merge-fields.ts';
import type { Parties } from '../../protocol/shared-log.ts';
import { own, sameValue } from '../../schema/values.ts';
import type { Opened } from '../../store/codec/record-codec.ts';
import type { StoreContext } from '../../store/commit/store-context.ts';
import type { ConflictEntry } from '../../store/ledger/logs.ts';
import type { Row } from '../../store/records/row.ts';
import { mergeSides } from '../../store/write/merge-copies.ts';
import { openLogged } from '../logged-record.ts';
import { openSides } from './merge-of.ts';

/** Whose edit is not in `result`, the row that settles the conflict. */
export async function loserOf(
  store: StoreContext,
  entry: ConflictEntry,
  result: Row | undefined,
): Promise<Parties['loser']> {
  if ((result?.text ?? null) === (entry.theirs?.text ?? null)) return 'mine';
  const sides = entry.byFields && (await openSides(store, entry));
  const kept = sides && (await openLogged(store, entry.key, result ?? null).catch(() => undefined));
  if (!sides || !kept) return 'theirs';
  const { codec } = store.tables.get(entry.key.collection)!;
  const lost = (side: Opened, other: Opened): boolean => {
    const { fields, clashes } = mergeSides(codec, sides, favouring(side.stored, other.stored));
    return clashes.some((field) => !sameValue(own(fields, field), own(kept.stored, field)));
  };
  if (!lost(sides.mine, sides.theirs)) return 'theirs';
  return lost(sides.theirs, sides.mine) ? 'both' : 'mine';
}
