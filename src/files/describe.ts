import { HaversackError } from '../errors.ts';
import type { OpenSource } from '../platform/file-host.ts';
import { MEDIA_TYPE, typeOfName } from '../platform/media-types.ts';
import type { Schema } from '../schema/define-schema.ts';
import { resolvePath } from '../schema/field-paths.ts';
import { type FileField, fileFieldsIn, type FileRef } from '../schema/file-field.ts';
import { own } from '../schema/values.ts';
import { MAX_NAME_LENGTH, typePattern } from './file-field.ts';
import type { AddFileOptions } from './types.ts';

function refuse(message: string): never {
  throw new HaversackError('invalid-argument', message);
}

function fieldsFor({ collections }: Schema, field: string | undefined): FileField[] {
  if (field === undefined) return Object.values(collections).flatMap(({ schema }) => fileFieldsIn(schema));
  const [name, ...path] = String(field).split('.');
  const schema = own(collections, name!)?.schema;
  const parts = (schema && resolvePath(schema, path.join('.'), true)?.parts) ?? [];
  const fields = parts.flatMap((part) => (part ? fileFieldsIn(part) : []));
  return fields.length > 0 ? fields : refuse(`"${field}" is no file field. Name one as 'collection.field'.`);
}

/** All that a record will say of the file but its id. Refuses one that the schema has no place for. */
export function describeSource(
  schema: Schema,
  source: OpenSource,
  options: AddFileOptions,
): Omit<FileRef, 'id'> {
  const { size } = source;
  const name = options.name ?? (source.name?.slice(-MAX_NAME_LENGTH) || 'file');
  if (typeof name !== 'string' || name === '' || name.length > MAX_NAME_LENGTH)
    refuse(`A file's name must be text of 1 to ${MAX_NAME_LENGTH} characters.`);
  const type = String(options.type || source.type || typeOfName(name))
    .split(';')[0]!
    .trim()
    .toLowerCase();
  if (!MEDIA_TYPE.test(type)) refuse(`A file's type must be a media type, such as 'image/jpeg'.`);

  const fields = fieldsFor(schema, options.field);
  const suited = fields.filter(({ types }) => typePattern(types).test(type));
  if (suited.length === 0) {
    const message = `Must be ${[...new Set(fields.flatMap(({ types }) => types!))].join(' or ')}`;
    throw new HaversackError(
      'validation',
      `"${name}" is of the type ${type}. ${message}. Nothing was added.`,
      {
        issues: [{ path: 'type', message }],
      },
    );
  }
  const limit = Math.max(...suited.map(({ maxBytes }) => maxBytes));
  if (size > limit) {
    const message = `"${name}" has ${size} bytes, and the limit is ${limit}. Choose a smaller file, or raise maxBytes in file(). Nothing was added.`;
    throw new HaversackError('too-large', message);
  }
  return { name, type, size };
}
