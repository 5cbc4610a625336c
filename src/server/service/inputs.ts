import { HaversackError } from '../../errors.ts';
import { COLLECTION_NAME, isPlainText, MAX_ID_LENGTH } from '../../protocol/limits.ts';
import type { Change, CommitRef, RecordKey } from '../../protocol/wire.ts';

const MAX_TAG_LENGTH = 128;

export function invalid(message: string): never {
  throw new HaversackError('invalid-argument', message);
}

export function checkText(value: unknown, name: string, maxLength: number = MAX_ID_LENGTH): void {
  if (isPlainText(value, maxLength)) return;
  invalid(`${name} must be text of 1 to ${maxLength} characters, with no NUL or unpaired surrogate.`);
}

export function checkTag(value: unknown, name: string): void {
  checkText(value, name, MAX_TAG_LENGTH);
}

export function checkCommit(commit: CommitRef | null | undefined): void {
  if (commit) checkTag(commit.tag, "A commit's tag");
}

export function checkLength(list: readonly unknown[], name: string, max: number): void {
  if (list.length <= max) return;
  throw new HaversackError('too-large', `${name} has ${list.length} entries. Send at most ${max} at a time.`);
}

export function checkCollection(name: unknown): void {
  if (typeof name === 'string' && COLLECTION_NAME.test(name)) return;
  invalid("A collection's name must be a letter followed by up to 63 letters, digits or underscores.");
}

export function checkKey(key: RecordKey): void {
  checkCollection(key.collection);
  checkText(key.id, "A record's id");
}

/** One string for each record of a space. A collection's name has no slash. */
export function keyOf({ collection, id }: RecordKey): string {
  return `${collection}/${id}`;
}

function checkChange(change: Change): void {
  if (typeof change !== 'object' || change === null) invalid('A change must be an object.');
  checkKey(change);
  if (change.data !== null && typeof change.data !== 'string') {
    invalid("A change's data must be JSON text, or null for a delete.");
  }
  if (change.base !== null && typeof change.base !== 'string') {
    invalid("A change's base must be a revision, or null.");
  }
  for (const field of ['version', 'schema'] as const) {
    if (!Number.isSafeInteger(change[field]) || change[field] < 0) {
      invalid(`A change's ${field} must be a whole number from 0 to 2^53 - 1.`);
    }
  }
}

/** `Units` is an opaque scalar to GraphQL, so that large pushes are cheap. Its shape is checked here. */
export function checkUnits(units: Change[][]): void {
  if (!Array.isArray(units)) invalid('units must be a list of lists of changes.');
  const seen = new Set<string>();
  for (const unit of units) {
    if (!Array.isArray(unit) || unit.length === 0)
      invalid('Each unit must be a list of at least one change.');
    for (const change of unit) {
      checkChange(change);
      const key = keyOf(change);
      if (seen.has(key)) invalid('A record may appear only once in a push.');
      seen.add(key);
    }
  }
}
