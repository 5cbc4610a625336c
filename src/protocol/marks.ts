import { fingerprint } from './space-id.ts';
import type { RecordKey } from './wire.ts';

// A delete has no data, so what it has to say is in the low bits of its version: where the record moved to, or why
// it was deleted.

export const MARKS: number = 2 ** 24;

/** The high bits of a version. A marked delete starts an even era, and the copy of a move may start an odd one. */
export function eraOf(version: number): number {
  return Math.floor(version / MARKS);
}

/** Whether the record came to its space by a move that says so. See `store/write/arrival.ts`. */
export function isArrival(version: number): boolean {
  return eraOf(version) % 2 === 1;
}

/**
 * Why a record was deleted, where that is marked.
 *
 * - `cascade`: along with its parent.
 * - `orphaned`: by sync, because it met a parent that was deleted without it.
 * - `deleted`: plainly, but at a version that could be taken for a move's.
 */
export type Cause = 'cascade' | 'orphaned' | 'deleted';
const CAUSES: Cause[] = ['deleted', 'cascade', 'orphaned'];

export function markFor(subject: readonly unknown[], { collection, id }: RecordKey): number {
  return parseInt(fingerprint(JSON.stringify([...subject, collection, id])).slice(0, 6), 16);
}

/** Undefined for a tombstone that a move may have left. */
export function causeOfTombstone(tombstone: RecordKey & { version: number }): Cause | undefined {
  const { version } = tombstone;
  return version < MARKS || isArrival(version)
    ? 'deleted'
    : CAUSES.find((cause) => markFor([cause], tombstone) === version % MARKS);
}
