import { dismissalId, lostIn, type Parties } from '../../protocol/shared-log.ts';
import type { Change, RecordCopy, RecordKey } from '../../protocol/wire.ts';
import { decodeFields } from '../../schema/encoding.ts';
import { type Fields, isPlainObject, own, sameValue } from '../../schema/values.ts';
import type { ServerLimits } from '../limits.ts';
import { measureJson } from '../measure-json.ts';
import type { AuthorizedRecord, AuthorizeRequest } from './context.ts';
import { checkKey } from './inputs.ts';

export type Question = Pick<AuthorizeRequest, 'collection' | 'before' | 'after'>;

/** Null for a delete. A copy is text within the entry, so the record limits have yet to be applied to it. */
function fieldsOf(copy: unknown, { recordDepth, recordValues }: Required<ServerLimits>): Fields | null {
  if (!isPlainObject(copy) || typeof copy.text !== 'string') return null;
  const { depth, values } = measureJson(copy.text, { depth: recordDepth });
  if (depth > recordDepth || values > recordValues) throw new Error('The copy is past a limit.');
  return decodeFields(copy.text);
}

/** Undefined if the data is no entry. */
function readEntry(
  data: string,
  limits: Required<ServerLimits>,
): { key: RecordKey; copies: (Fields | null)[] } | undefined {
  try {
    const { collection, recordId: id, base, mine, theirs } = decodeFields(data);
    if (typeof collection !== 'string' || typeof id !== 'string') return undefined;
    checkKey({ collection, id });
    return { key: { collection, id }, copies: [base, mine, theirs].map((copy) => fieldsOf(copy, limits)) };
  } catch {
    return undefined;
  }
}

/** The edit from `base` to `mine`, made on the stored record. */
function editedAs(stored: Fields, base: Fields, mine: Fields): Fields {
  const fields = Object.keys({ ...stored, ...mine }).map((key): [string, unknown] => [
    key,
    own(sameValue(own(base, key), own(mine, key)) ? stored : mine, key),
  ]);
  return Object.fromEntries(fields.filter(([, value]) => value !== undefined));
}

/**
 * Judges a change to the shared conflict log, which is no collection of the app's. An entry shows its writer's edit to
 * every member, so this gives the question that `authorize` must answer about that edit. The rest needs no question:
 * an entry never changes, only someone who lost deletes it, and nobody dismisses it for another.
 */
export async function judgeLogChange(
  userId: string,
  { id, data }: Change,
  existing: RecordCopy | undefined,
  read: (key: RecordKey) => Promise<AuthorizedRecord | null>,
  limits: Required<ServerLimits>,
): Promise<Question | boolean> {
  const [entryId] = id.split(' ') as [string];
  if (id !== entryId) return data === null || (data === '{}' && id === dismissalId(entryId, userId));
  if (existing?.data != null)
    return data === null && lostIn(decodeFields(existing.data) as unknown as Parties, userId);
  if (data === null) return true;

  const entry = readEntry(data, limits);
  if (!entry) return false;
  const { collection, id: recordId } = entry.key;
  const [base, mine, theirs] = entry.copies;
  const stored = await read(entry.key);
  if (mine)
    return {
      collection,
      before: stored,
      after: { ...(stored ? editedAs(stored, base ?? {}, mine) : mine), id: recordId },
    };
  // The delete may have gone ahead of its entry.
  const before = stored ?? (theirs && { ...theirs, id: recordId });
  return !!before && { collection, before, after: null };
}
