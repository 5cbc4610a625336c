import { z } from 'zod';
import { HaversackError } from '../errors.ts';
import { MEDIA_TYPE } from '../platform/media-types.ts';
import { DEFAULT_FILE_BYTES, FILE_ID, MAX_FILE_BYTES } from '../protocol/files.ts';
import type { FileField } from '../schema/file-field.ts';

export interface FileOptions {
  /** Such as `['image/*', 'application/pdf']`. Any, unless given. */
  types?: readonly string[];
  /** 200 MB unless given. */
  maxBytes?: number;
  /** With `'always'`, every device fetches the file once it has the record. The default is `'on-demand'`. */
  download?: 'on-demand' | 'always';
}

export type FileSchema = z.ZodObject<{
  id: z.ZodString;
  name: z.ZodString;
  type: z.ZodString;
  size: z.ZodNumber;
}>;

export const MAX_NAME_LENGTH = 255;

function refuse(message: string): never {
  throw new HaversackError('invalid-argument', message);
}

export function typePattern(types: readonly string[] | undefined): RegExp {
  if (!types) return MEDIA_TYPE;
  const each = types.map((type) => type.replace(/[.+]/g, '\\$&').replace(/\*/g, '[a-z0-9][a-z0-9.+_-]*'));
  return new RegExp(`^(?:${each.join('|')})$`);
}

export function fileField(options: FileOptions, load: FileField['load']): FileSchema {
  const { maxBytes = DEFAULT_FILE_BYTES, download = 'on-demand' } = options;
  const isType = (type: unknown): boolean =>
    typeof type === 'string' && MEDIA_TYPE.test(type.toLowerCase().replace(/^\*(?=\/)|\*$/g, 'x'));
  if (
    options.types !== undefined &&
    !(Array.isArray(options.types) && options.types.length > 0 && options.types.every(isType))
  )
    refuse(`A file's types must be a list such as ['image/*', 'application/pdf'].`);
  if (!Number.isSafeInteger(maxBytes) || maxBytes < 1 || maxBytes > MAX_FILE_BYTES)
    refuse(`A file's maxBytes must be a whole number from 1 to ${MAX_FILE_BYTES}.`);
  if (download !== 'on-demand' && download !== 'always')
    refuse(`A file's download must be 'on-demand' or 'always'.`);
  const types = options.types?.map((type) => type.toLowerCase());
  const haversackFile: FileField = { types, maxBytes, download, load };
  return z.object({
    id: Object.assign(z.string().regex(FILE_ID, 'Use what db.files.add gives'), { haversackFile }),
    name: z.string().min(1).max(MAX_NAME_LENGTH),
    type: z.string().regex(typePattern(types), `Must be ${types?.join(' or ') ?? 'a media type'}`),
    size: z.number().int().min(0).max(maxBytes, `Must be at most ${maxBytes} bytes`),
  });
}
