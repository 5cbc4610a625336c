import { eraOf, isArrival, MARKS } from '../../protocol/marks.ts';
import type { StoreContext } from '../commit/store-context.ts';
import type { Row } from '../records/row.ts';
import { markOf } from './trail.ts';

// Where equal edits add up, a device must know whether a record with a familiar id is the same one, moved, or another.
// So a move starts its copy in an odd era, which no edit leaves, and whose number names the space that it came from.

/** Eras in a round. Each move puts its copy in a later round than its original. */
const ROUND = 2 ** 12;

const roundOf = (version: number): number => Math.floor(eraOf(version) / ROUND);

/** The first version in a round after that of `after`. Undefined if versions do not go so high. */
function inNextRound(after: number, place: number): number | undefined {
  const round = roundOf(after) + 1;
  return Number.isSafeInteger((round + 1) * ROUND * MARKS) ? (round * ROUND + place) * MARKS : undefined;
}

function placeFor(store: StoreContext, original: Row): number {
  // A record that was inserted after another had left is told from that one by its era.
  const era = isArrival(original.version) ? 0 : eraOf(original.version);
  return ((markOf(store, original.space, original) + era) % (ROUND / 2)) * 2 + 1;
}

/** The version at which `copy` starts as a move of `original`. */
export function arrivalVersion(store: StoreContext, copy: Row, original: Row): number {
  return inNextRound(Math.max(copy.version, original.version), placeFor(store, original)) ?? copy.version;
}

/** Whether a move made `copy` from the record that `original` is, whatever the edits of either since. */
export function arrivedFrom(store: StoreContext, copy: Row, original: Row): boolean {
  return eraOf(copy.version) % ROUND === placeFor(store, original);
}

/** Whether `later` may have been made from `earlier` by moves. */
export function arrivedAfter(later: Row, earlier: Row): boolean {
  return roundOf(later.version) > roundOf(earlier.version);
}

/** For a move's copy that meets a tombstone: a version that outranks that, and still says where the copy came from. */
export function arrivalAbove(version: number, tombstone: number): number {
  if (!isArrival(version) || version > tombstone) return version;
  return inNextRound(tombstone, eraOf(version) % ROUND) ?? version;
}
