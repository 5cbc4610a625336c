import type { z } from 'zod';
import { isPlainObject } from './values.ts';

function isSchema(value: unknown): value is z.core.$ZodType {
  return typeof value === 'object' && value !== null && '_zod' in value;
}

// Not `defaultValue`: reading that runs the app's default function.
const PARTS = [
  'shape',
  'innerType',
  'element',
  'items',
  'rest',
  'options',
  'valueType',
  'in',
  'out',
  'left',
  'right',
];

/** A schema's structure as text: its types and keys, without its checks. It changes when a field does. */
export function outline(part: unknown, enclosing: readonly unknown[] = []): string {
  if (enclosing.includes(part)) return 'self';
  if (Array.isArray(part)) return part.map((item) => outline(item, enclosing)).join(',');
  if (isSchema(part)) {
    const def = part._zod.def as unknown as Record<string, unknown>;
    const inner = PARTS.filter((name) => def[name]).map((name) => def[name]);
    return `${String(def.type)}(${outline(inner, [...enclosing, part])})`;
  }
  if (!isPlainObject(part)) return '';
  const members = Object.keys(part).map((key) => `${JSON.stringify(key)}:${outline(part[key], enclosing)}`);
  return members.sort().join(',');
}
