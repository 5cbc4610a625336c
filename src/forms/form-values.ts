import type { z } from 'zod';
import { isFileRef } from '../schema/file-field.ts';
import { isPlainObject, own, sameValue } from '../schema/values.ts';
import type { Fields } from '../schema/values.ts';

/** The schema inside `optional`, `default`, `nullable` and their like. */
function unwrap(schema: z.ZodType): z.ZodType {
  const { innerType, in: piped } = schema.def as { innerType?: z.ZodType; in?: z.ZodType };
  const inner = innerType ?? piped;
  return inner ? unwrap(inner) : schema;
}

function wrappers(schema: z.ZodType): string[] {
  const { type, innerType } = schema.def as { type: string; innerType?: z.ZodType };
  return innerType ? [type, ...wrappers(innerType)] : [];
}

/** The values of an empty form: the schema's defaults. */
export function defaultsOf(schema: z.ZodObject): Fields {
  const entries = Object.entries<z.ZodType>(schema.shape)
    .filter(([, field]) => wrappers(field).some((kind) => kind === 'default' || kind === 'prefault'))
    .map(([name, field]) => [name, field.safeParse(undefined).data]);
  return Object.fromEntries(entries) as Fields;
}

/**
 * Inputs and schemas have different ideas of nothing. A cleared input gives '' or null, where an optional
 * field wants undefined; and an untouched text box or checkbox gives undefined, though it shows '' or false.
 */
export function toSchemaInput(
  schema: z.ZodType,
  value: unknown,
  shown: readonly string[],
  path = '',
): unknown {
  const inner = unwrap(schema);
  const kinds = wrappers(schema);
  const below = (key: string | number): string => (path ? `${path}.${key}` : String(key));

  if (inner.def.type === 'object' && isPlainObject(value)) {
    const fields = Object.entries<z.ZodType>((inner as z.ZodObject).shape).map(([key, field]) => [
      key,
      toSchemaInput(field, own(value, key), shown, below(key)),
    ]);
    const whole = Object.entries({ ...value, ...Object.fromEntries(fields) }).filter(
      ([, field]) => field !== undefined,
    );
    // Showing the fields of an optional group must not bring the group into being.
    return kinds.includes('optional') && Object.values(value).every(isBlank)
      ? undefined
      : Object.fromEntries(whole);
  }
  if (inner.def.type === 'array' && Array.isArray(value)) {
    return value.map((item, index) =>
      toSchemaInput((inner as z.ZodArray<z.ZodType>).element, item, shown, below(index)),
    );
  }
  if (value !== undefined && value !== null && value !== '') return value;
  if (kinds.includes('default') && value !== null) return value;
  if (kinds.includes('nullable') && (value !== undefined || !kinds.includes('optional'))) return null;
  if (kinds.includes('optional') || kinds.includes('default')) return undefined;
  if (!shown.includes(path)) return value;
  return own<unknown>({ string: '', boolean: false, array: [] }, inner.def.type);
}

function isBlank(value: unknown): boolean {
  if (Array.isArray(value)) return value.length === 0;
  if (isPlainObject(value)) return Object.values(value).every(isBlank);
  return value === undefined || value === null || value === '';
}

/** Whether the user has left a field as it was. One kind of nothing counts as another. */
export function isUnchanged(stored: unknown, shown: unknown): boolean {
  if (isPlainObject(stored) && isPlainObject(shown)) {
    return Object.keys({ ...stored, ...shown }).every((key) =>
      isUnchanged(own(stored, key), own(shown, key)),
    );
  }
  if (Array.isArray(stored) && Array.isArray(shown) && stored.some(isPlainObject))
    return stored.length === shown.length && stored.every((item, index) => isUnchanged(item, shown[index]));
  return sameValue(stored, shown) || (isBlank(stored) && isBlank(shown));
}

/** An object whose fields two people can change apart. A file is one value: its name means nothing with another's id. */
export function isGroup(value: unknown): value is Fields {
  return isPlainObject(value) && !isFileRef(value);
}

/** The paths at which `next` differs from `before` and the user has changed nothing, with their new values. */
export function untouchedChanges(
  before: unknown,
  next: unknown,
  shown: unknown,
  path = '',
): [string, unknown][] {
  if (sameValue(before, next)) return [];
  if (!isGroup(before) || !isGroup(next) || !isGroup(shown)) {
    return isUnchanged(before, shown) ? [[path, next]] : [];
  }
  return Object.keys({ ...before, ...next }).flatMap((key) =>
    untouchedChanges(own(before, key), own(next, key), own(shown, key), path ? `${path}.${key}` : key),
  );
}
