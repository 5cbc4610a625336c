import { SHARED_LOG } from '../../protocol/limits.ts';
import type { Change, RecordCopy, RecordKey } from '../../protocol/wire.ts';
import { decodeFields } from '../../schema/encoding.ts';
import type { Query } from '../sql/sql.ts';
import { forbid, type Target } from './access.ts';
import { judgeLogChange } from './authorize-log.ts';
import type { AuthorizedRecord, Rejection, ServiceContext } from './context.ts';
import { keyOf } from './inputs.ts';
import { readChanges } from './pull.ts';
import { readPage, readStubs, type Stubs } from './records.ts';

function decode(copy: RecordCopy | undefined): AuthorizedRecord | null {
  return copy?.data == null ? null : { ...decodeFields(copy.data), id: copy.id };
}

/** Asks the app's `authorize` about each change, and gives the units that it refuses. */
export async function authorizeUnits(
  { authorize, limits }: ServiceContext,
  query: Query,
  target: Target,
  units: readonly Change[][],
  stubs: Stubs,
): Promise<Map<Change[], Rejection>> {
  const refused = new Map<Change[], Rejection>();
  if (!authorize) return refused;

  const read = async (key: RecordKey): Promise<AuthorizedRecord | null> => {
    const { found } = await readPage(query, target, [key], await readStubs(query, target, [key]), limits);
    return decode(found.get(keyOf(key)));
  };

  // Small changes can replace large records, so the old copies are loaded a page at a time.
  const waiting = units.flatMap((unit) => unit.map((change) => ({ ...change, unit })));
  while (waiting.length > 0) {
    const { found, answered } = await readPage(query, target, waiting, stubs, limits);
    for (const { unit, ...change } of waiting.splice(0, answered)) {
      if (refused.has(unit)) continue;
      const existing = found.get(keyOf(change));
      const question =
        change.collection === SHARED_LOG
          ? await judgeLogChange(target.userId, change, existing, read, limits)
          : { collection: change.collection, before: decode(existing), after: decode(change) };
      const allowed =
        typeof question === 'boolean'
          ? question
          : await authorize({ userId: target.userId, space: target.id, ...question });
      if (allowed === true) continue;
      const message = `The server's rules do not allow this change to ${keyOf(change)}.`;
      refused.set(unit, { status: 'rejected', code: 'forbidden', message });
    }
  }
  return refused;
}

/** Deleting a space deletes each of its records, so the app's rules must allow that. `last` is the head's number. */
export async function authorizeEmptying(
  { authorize, limits }: ServiceContext,
  query: Query,
  target: Target,
  last: number,
): Promise<void> {
  for (let after = 0; authorize && after < last;) {
    const { records, cursor } = await readChanges(query, target, { after }, last, limits);
    for (const record of records) {
      const { collection } = record;
      const before = collection === SHARED_LOG ? null : decode(record);
      if (
        before &&
        (await authorize({ userId: target.userId, space: target.id, collection, before, after: null })) !==
          true
      )
        forbid(`The server's rules do not allow you to delete ${keyOf(record)}, so the space stays.`);
    }
    after = cursor;
  }
}
