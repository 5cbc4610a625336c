import { HaversackError } from '../errors.ts';
import { type Fields, isDate, isPlainObject, Sealed, setOwn } from './values.ts';

// Records are JSON. A string that starts with "~" is tagged:
//   ~~…  a string that itself starts with "~"
//   ~t…  a Date, in ISO 8601; ~s… and ~u… are dates before the year 0 and after 9999, in digits
//   ~x…  an encrypted field
// Tagged values sort as the values that they stand for, so SQLite can index them as text.

const EARLIEST_DATE = -8.64e15;
const YEAR_0 = -62_167_219_200_000;
const YEAR_10000 = 253_402_300_800_000;

export function encodeString(text: string): string {
  return text.charCodeAt(0) === 0x7e ? `~${text}` : text;
}

export function encodeDate(date: Date): string {
  const ms = date.getTime();
  if (ms < YEAR_0) return `~s${String(ms - EARLIEST_DATE).padStart(16, '0')}`;
  return ms < YEAR_10000 ? `~t${date.toISOString()}` : `~u${String(ms).padStart(16, '0')}`;
}

/** Thrown inside the walk; each level adds its key on the way out, so success builds no paths. */
class Unstorable {
  readonly path: string[] = [];
  readonly reason: string | undefined;

  constructor(reason?: string) {
    this.reason = reason;
  }
}

/** Whether `JSON.stringify` alone would store the value exactly. Throws if nothing could. */
function isBareJson(value: unknown, levelsLeft: number): boolean {
  if (typeof value === 'string') return value.charCodeAt(0) !== 0x7e;
  if (typeof value === 'boolean' || value === null) return true;
  if (typeof value === 'number') {
    if (!Number.isFinite(value)) throw new Unstorable(String(value));
    return !Object.is(value, -0);
  }
  if (typeof value !== 'object')
    throw new Unstorable(value === undefined ? 'undefined' : `a ${typeof value}`);

  const isList = Array.isArray(value);
  if (!isList && !isPlainObject(value)) {
    if (value instanceof Sealed) return false;
    if (!isDate(value)) throw new Unstorable(`a ${value.constructor?.name ?? 'class instance'}`);
    if (Number.isNaN(value.getTime())) throw new Unstorable('an invalid Date');
    return false;
  }
  if (levelsLeft === 0) throw new Unstorable();
  let bare = true;
  let key: string | number = 0;
  try {
    if (isList) {
      for (key = 0; key < value.length; key++) bare = isBareJson(value[key], levelsLeft - 1) && bare;
    } else {
      for (key of Object.keys(value)) {
        if (value[key] !== undefined) bare = isBareJson(value[key], levelsLeft - 1) && bare;
      }
    }
  } catch (error) {
    if (error instanceof Unstorable) error.path.unshift(String(key));
    throw error;
  }
  return bare;
}

/** The JSON text of a value that is known to be storable. */
export function encodeValue(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(encodeString(value));
  if (Object.is(value, -0)) return '-0';
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(encodeValue).join(',')}]`;
  if (value instanceof Sealed) return JSON.stringify(`~x${value.text}`);
  if (isDate(value)) return `"${encodeDate(value)}"`;
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return `{${members.map(([key, member]) => `${JSON.stringify(key)}:${encodeValue(member)}`).join(',')}}`;
}

/** Where along `path` an object turns up inside itself, if one does. */
function cycleIn(fields: Fields, path: string[]): string[] | undefined {
  const seen = new Set<unknown>([fields]);
  let value: unknown = fields;
  for (const [index, key] of path.entries()) {
    value = (value as Fields)[key];
    if (seen.has(value)) return path.slice(0, index + 1);
    seen.add(value);
  }
  return undefined;
}

function refusal(fields: Fields, { path, reason }: Unstorable, maxDepth: number): HaversackError {
  const cycle = reason === undefined ? cycleIn(fields, path) : undefined;
  if (reason === undefined && !cycle) {
    const message = `Field "${path[0]}" is nested more than ${maxDepth} levels deep. Flatten it, or raise limits.recordDepth.`;
    return new HaversackError('too-large', message);
  }
  const field = (cycle ?? path).join('.');
  const message = `holds ${reason ?? 'a cycle'}, which cannot be stored. Use JSON values and dates.`;
  return new HaversackError('validation', `Field "${field}" ${message}`, {
    issues: [{ path: field, message }],
  });
}

/** The text that disk and server hold. Refuses, by field name, whatever would not come back exactly. */
export function encodeFields(fields: Fields, maxDepth: number): string {
  try {
    return isBareJson(fields, maxDepth) ? JSON.stringify(fields) : encodeValue(fields);
  } catch (error) {
    throw error instanceof Unstorable ? refusal(fields, error, maxDepth) : error;
  }
}

function decodeTagged(text: string): unknown {
  const rest = text.slice(2);
  const tag = text[1];
  if (tag === '~') return text.slice(1);
  if (tag === 'x') return new Sealed(rest);
  const ms =
    tag === 't'
      ? Date.parse(rest)
      : tag === 'u'
        ? Number(rest)
        : tag === 's'
          ? Number(rest) + EARLIEST_DATE
          : NaN;
  const date = new Date(ms);
  return Number.isNaN(date.getTime()) ? text : date;
}

/** Turns tagged strings back into values, in place. */
export function revive(value: unknown): unknown {
  if (typeof value === 'string') return value.charCodeAt(0) === 0x7e ? decodeTagged(value) : value;
  if (typeof value !== 'object' || value === null) return value;
  for (const key of Object.keys(value)) setOwn(value as Fields, key, revive((value as Fields)[key]));
  return value;
}

export function decodeValue(text: string): unknown {
  const value: unknown = JSON.parse(text);
  return text.includes('~') ? revive(value) : value;
}

export function decodeFields(text: string): Fields {
  const fields = decodeValue(text);
  if (!isPlainObject(fields)) throw new HaversackError('validation', 'A record must be a JSON object.');
  return fields;
}

const BEYOND_ASCII = /[\u0080-\uffff]/;

/** The size of well-formed text in UTF-8. */
export function byteLength(text: string): number {
  let bytes = text.length;
  if (!BEYOND_ASCII.test(text)) return bytes;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit > 0x7f) bytes += unit > 0x7ff && (unit < 0xd800 || unit > 0xdfff) ? 2 : 1;
  }
  return bytes;
}
