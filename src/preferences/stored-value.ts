import { HaversackError } from '../errors.ts';

const FORMAT = 1;
const MAX_DEPTH = 64;

type Path = string[];

/** JSON, with the paths of the strings that stand for dates. */
interface Stored {
  format: number;
  value: unknown;
  dates?: Path[];
}

export function encodeValue(name: string, value: unknown): string {
  const dates: Path[] = [];
  const visit = (item: unknown, path: Path): void => {
    if (item instanceof Date && !Number.isNaN(item.getTime())) dates.push(path);
    else if (Array.isArray(item) && path.length < MAX_DEPTH) {
      for (const [index, child] of item.entries()) visit(child, [...path, String(index)]);
    } else if (isPlainObject(item) && path.length < MAX_DEPTH) {
      for (const [key, child] of Object.entries(item)) if (child !== undefined) visit(child, [...path, key]);
    } else if (
      item !== null &&
      typeof item !== 'string' &&
      typeof item !== 'boolean' &&
      !Number.isFinite(item)
    ) {
      const message = `Only JSON values and dates, at most ${MAX_DEPTH} levels deep, can be stored`;
      throw new HaversackError('validation', `The preference "${name}" was not saved. ${message}.`, {
        issues: [{ path: path.join('.'), message }],
      });
    }
  };
  visit(value, []);
  return JSON.stringify({ format: FORMAT, value, ...(dates.length > 0 && { dates }) } satisfies Stored);
}

export function decodeValue(name: string, text: string): unknown {
  let stored: Stored;
  try {
    stored = JSON.parse(text) as Stored;
    if (stored.format === FORMAT) {
      for (const path of stored.dates ?? []) reviveDate(stored, ['value', ...path]);
      return stored.value;
    }
    if (!(stored.format > FORMAT)) throw new Error('It has no format number.');
  } catch (cause) {
    throw new HaversackError('corrupt', `The preference "${name}" cannot be read. Set it again.`, { cause });
  }
  throw new HaversackError(
    'upgrade-required',
    `The preference "${name}" was written by a newer version of Haversack. Update the app.`,
  );
}

function reviveDate(parent: object, [key = '', ...rest]: Path): void {
  if (!Object.hasOwn(parent, key)) throw new Error(`It has no field "${key}".`);
  const fields = parent as Record<string, unknown>;
  if (rest.length > 0) reviveDate(fields[key] as object, rest);
  else fields[key] = new Date(fields[key] as string);
}

function isPlainObject(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}
