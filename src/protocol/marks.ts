import { fingerprint } from './space-id.ts';
import type { RecordKey } from './wire.ts';

// A delete has no data, so what it has to say is in the low bits of its version: where the record moved to, or why
// it was deleted.

export const MARKS: number = 2 ** 24;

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
  return version < MARKS
    ? 'deleted'
    : CAUSES.find((cause) => markFor([cause], tombstone) === version % MARKS);
}
