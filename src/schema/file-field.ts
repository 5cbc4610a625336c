import type { z } from 'zod';
import { FILE_ID } from '../protocol/files.ts';
import { Container } from './container.ts';
import { allParts, definitionOf, type Part } from './parts.ts';
import { isPlainObject } from './values.ts';

/** What a record holds of a file. */
export interface FileRef {
  id: string;
  /** Only text: it is never used as a path or in a header. */
  name: string;
  /** Such as `image/jpeg`. */
  type: string;
  /** In bytes. */
  size: number;
}

/** What `file()` says of its field. It hangs on the schema of `id`, which a copy of the object's schema keeps. */
export interface FileField {
  readonly types: readonly string[] | undefined;
  readonly maxBytes: number;
  readonly download: 'on-demand' | 'always';
  /** Loads the code for files, which so stays out of an app that has none. */
  readonly load: () => Promise<unknown>;
}

export type Marked = z.ZodType & { haversackFile?: FileField };

/** The file fields at any depth of a schema. */
export function fileFieldsIn(schema: z.ZodType): FileField[] {
  return allParts(schema).flatMap((part: Marked) => part.haversackFile ?? []);
}

export function isFileRef(value: unknown): value is FileRef {
  return isPlainObject(value) && typeof value.id === 'string' && FILE_ID.test(value.id);
}

/** The files in a value that its schema knows as such. */
export function filesOf(part: Part, value: unknown): [FileRef, FileField][] {
  if (!part || !(Array.isArray(value) || isPlainObject(value))) return [];
  const container = new Container(part, value);
  if (Array.isArray(value)) return value.flatMap((item, index) => filesOf(container.partAt(index), item));
  const id: Marked | undefined = container.member && definitionOf(container.member).shape?.id;
  if (id?.haversackFile && isFileRef(value)) return [[value, id.haversackFile]];
  return Object.keys(value).flatMap((key) => filesOf(container.partAt(key), value[key]));
}
