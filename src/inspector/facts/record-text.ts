import { HaversackError, messageOf } from '../../errors.ts';
import { decodeValue, encodeValue } from '../../schema/encoding.ts';
import { type Fields, isDate, isPlainObject, own, sameValue } from '../../schema/values.ts';

// Records are edited in the form that they are stored in, which keeps a date apart from text.

export const DATE_HINT = 'A date is written "~t2026-01-31T09:00:00Z".';

export const textOf = (fields: Fields): string => JSON.stringify(JSON.parse(encodeValue(fields)), null, 2);

export function objectIn(text: string): Fields {
  let value: unknown;
  try {
    value = decodeValue(text.trim() || '{}');
  } catch (cause) {
    throw new HaversackError('validation', `This is not JSON yet: ${messageOf(cause)}`, { cause });
  }
  if (isPlainObject(value)) return value;
  throw new HaversackError('validation', 'This must be a JSON object, in braces.');
}

/** Only what differs, so that a field which has synced in meanwhile stays. */
export function patchBetween(before: Fields, after: Fields): Fields {
  const changed = Object.keys({ ...before, ...after }).filter(
    (key) => !sameValue(own(before, key), own(after, key)),
  );
  return Object.fromEntries(changed.map((key) => [key, own(after, key)]));
}

const brief = (value: unknown): string =>
  (isDate(value)
    ? value.toISOString().replace(/T00:00:00.000Z|\.000/, '')
    : typeof value === 'string'
      ? value
      : JSON.stringify(value)
  ).slice(0, 80);

/** A record in two lines: its first text, and its other fields. */
export function summaryOf({ id, _sync, ...fields }: Fields): { title: string; description: string } {
  const entries = Object.entries(fields).filter(([, value]) => value !== undefined && value !== '');
  const name = entries.find(([key, value]) => typeof value === 'string' && !/Id$/.test(key));
  const rest = entries.filter((entry) => entry !== name).map(([key, value]) => `${key}: ${brief(value)}`);
  return { title: brief(name?.[1] ?? id), description: rest.join(' · ') || `id: ${brief(id)}` };
}
