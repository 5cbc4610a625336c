import type { z } from 'zod';
import { HaversackError, messageOf, type ValidationIssue } from '../errors.ts';
import { DEFAULT_LIMITS } from '../protocol/limits.ts';
import { encodeFields } from './encoding.ts';
import { outline } from './outline.ts';
import { carryUnknown, restoreUnknown } from './unknown-fields.ts';
import { type Fields, has, own, sameValue, setOwn, without } from './values.ts';

/** Checks one collection's records against its Zod schema. */
export class Validator {
  private readonly name: string;
  private readonly schema: z.ZodObject;
  private readonly declaresId: boolean;
  private readonly strict: boolean;
  private readonly transforms: boolean;

  constructor(name: string, schema: z.ZodObject) {
    this.name = name;
    this.schema = schema;
    this.declaresId = has(schema.shape, 'id');
    this.strict = schema._zod.def.catchall?._zod.def.type === 'never';
    this.transforms = outline(schema).includes('pipe(');
  }

  /** The fields of a new record, with defaults filled in. */
  created(id: string, input: Fields): Fields {
    return this.stable(id, this.parse(id, input));
  }

  /** `stored` with `patch` applied. Fields outside the patch stay exactly as they are. */
  patched(id: string, stored: Fields, patch: Fields): Fields {
    const merged = { ...stored, ...patch };
    for (const key of Object.keys(patch)) if (patch[key] === undefined) delete merged[key];
    const parsed = this.stable(id, this.parse(id, this.lessUnknown(merged, stored)));

    const next = { ...parsed, ...stored };
    for (const key of Object.keys(patch)) {
      const givenParsed = own(parsed, key);
      if (givenParsed !== undefined)
        setOwn(next, key, this.replace(key, own(stored, key), patch[key], givenParsed));
      else if (patch[key] === undefined || has(this.schema.shape, key)) delete next[key];
    }
    return next;
  }

  /** A record from elsewhere, with defaults filled in and unknown fields kept. The same object if it needs nothing. */
  conformed(id: string, fields: Fields): Fields {
    const parsed = this.parse(id, this.lessUnknown(fields, fields));
    if (sameValue(parsed, fields)) return fields;
    const whole = restoreUnknown(parsed, fields) as Fields;
    return sameValue(whole, fields) ? fields : whole;
  }

  private replace(key: string, stored: unknown, given: unknown, givenParsed: unknown): unknown {
    const field = own<z.ZodType>(this.schema.shape, key);
    if (typeof stored !== 'object' || stored === null || !field) return givenParsed;
    const before = field.safeParse(stored);
    return before.success
      ? carryUnknown({ stored, storedParsed: before.data, given, givenParsed })
      : givenParsed;
  }

  /** A strict schema must not trip over the fields that a newer app stored. */
  private lessUnknown(fields: Fields, stored: Fields): Fields {
    if (!this.strict) return fields;
    return without(
      fields,
      Object.keys(stored).filter((key) => !has(this.schema.shape, key)),
    );
  }

  private parse(id: string, fields: Fields): Fields {
    let input = fields;
    if (this.declaresId) input = { ...fields, id };
    else if (this.strict && has(fields, 'id')) input = without(fields, ['id']);

    let result: z.ZodSafeParseResult<Fields>;
    try {
      result = this.schema.safeParse(input);
    } catch (cause) {
      // A cycle overflows a recursive schema. The encoder can say where it is.
      encodeFields(fields, DEFAULT_LIMITS.recordDepth);
      const message = `The schema of "${this.name}" threw; its checks must be synchronous: ${messageOf(cause)}`;
      throw new HaversackError('validation', message, { cause });
    }
    if (result.success) return has(result.data, 'id') ? without(result.data, ['id']) : result.data;
    const issues = result.error.issues.map(({ path, message }) => ({
      path: path.map(String).join('.'),
      message,
    }));
    throw this.invalid(issues, result.error);
  }

  /** Every device checks a record again, so what a transform makes must pass through it unchanged. */
  private stable(id: string, parsed: Fields): Fields {
    if (!this.transforms) return parsed;
    for (const [path, field] of Object.entries<z.ZodType>(this.schema.shape)) {
      const value = path === 'id' ? id : own(parsed, path);
      const again = field.safeParse(value);
      if (value !== undefined && !(again.success && sameValue(again.data, value))) {
        const message =
          'its transform must accept its own output and leave it unchanged. Convert the value before writing it';
        throw this.invalid([{ path, message }]);
      }
    }
    return parsed;
  }

  private invalid(issues: ValidationIssue[], cause?: unknown): HaversackError {
    const shown = issues.slice(0, 5).map(({ path, message }) => (path ? `${path}: ${message}` : message));
    return new HaversackError('validation', `Not a valid "${this.name}" record. ${shown.join('; ')}`, {
      issues,
      cause,
    });
  }
}
