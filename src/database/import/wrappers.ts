import type { z } from 'zod';
import { HaversackError } from '../../errors.ts';
import { type Fields, has, isPlainObject } from '../../schema/values.ts';

// State libraries and APIs wrap their records in an object, which could pass for one record itself.

const DEEPEST = 4;

export function isField(schema: z.ZodObject, key: string): boolean {
  return key === 'id' || has(schema.shape, key);
}

export function looksLikeRecord(schema: z.ZodObject, value: unknown): boolean {
  return isPlainObject(value) && Object.keys(value).some((key) => isField(schema, key));
}

/** redux-persist writes each part of the state as JSON inside JSON. */
function unquoted(value: unknown): unknown {
  try {
    return typeof value === 'string' && /^[[{]/.test(value) ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}

/** The keys that lead to records, among those of `object` that are no fields. */
export function wrappedAt(schema: z.ZodObject, object: Fields, depth = 0): string | undefined {
  for (const key of Object.keys(object)) {
    const value = isField(schema, key) ? undefined : unquoted(object[key]);
    if (typeof value !== 'object' || value === null) continue;
    if (Object.values(value).some((item) => looksLikeRecord(schema, item))) {
      const deeper = isPlainObject(value) && !Object.values(value).every(isPlainObject);
      if (!deeper) return key;
    }
    const inner = isPlainObject(value) && depth < DEEPEST ? wrappedAt(schema, value, depth + 1) : undefined;
    if (inner !== undefined) return `${key}.${inner}`;
  }
  return undefined;
}

export function wrapped(path: string, orElse = ''): HaversackError {
  const message = `The records are inside "${path}". To read them, pass at: '${path}'.${orElse} Nothing was imported.`;
  return new HaversackError('validation', message);
}
