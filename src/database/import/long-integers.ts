import { Container } from '../../schema/container.ts';
import { kindsOf } from '../../schema/field-kinds.ts';
import type { Part } from '../../schema/parts.ts';
import { type Fields, setOwn } from '../../schema/values.ts';
import { badValue } from './bad-value.ts';

const STRINGS_AND_NUMBERS = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** Refuses the digits of a whole number that would not be written back as they are. */
export function checkExact(digits: string, path: string): void {
  const number = Number(digits);
  if (Number.isSafeInteger(number) || !/^-?\d+$/.test(digits) || String(number) === digits) return;
  if (Number.isFinite(number) && BigInt(number) === BigInt(digits)) return;
  throw badValue(
    path,
    digits,
    'has too many digits for a number, and would be rounded. Make the field text.',
  );
}

/** `spelt` is `value` again, with its long integers as text. */
function settled(value: unknown, spelt: unknown, part: Part, path: string): unknown {
  if (typeof value === 'number' && typeof spelt === 'string') {
    const kinds = kindsOf(part);
    if ((path === 'id' && !part) || (kinds.has('text') && !kinds.has('number'))) return spelt;
    checkExact(spelt, path);
  }
  if (typeof value !== 'object' || value === null) return value;
  const container = new Container(part, value as Fields);
  for (const key of Object.keys(value)) {
    if (!container.knows(key) && (path !== '' || key !== 'id')) continue;
    const inner = container.partAt(Array.isArray(value) ? Number(key) : key);
    const [was, digits] = [(value as Fields)[key], (spelt as Fields)[key]];
    setOwn(value as Fields, key, settled(was, digits, inner, path ? `${path}.${key}` : key));
  }
  return value;
}

/** Parsing `text` gave `value`, and rounded its long integers. Those become text where the schema has text, and are otherwise refused. */
export function keepLongIntegers(text: string, value: unknown, schema: Part, path = ''): unknown {
  if (!/(?:^|[:,[])\s*-?\d{16}/.test(text)) return value;
  const quoted = text.replace(STRINGS_AND_NUMBERS, (token) =>
    /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${token}"` : token,
  );
  return settled(value, JSON.parse(quoted), schema, path);
}
