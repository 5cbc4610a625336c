import { isFileRef } from '../schema/file-field.ts';
import type { FileRef } from '../schema/file-field.ts';
import { isPlainObject } from '../schema/values.ts';

/** The files at any depth of a form's values, each with its path. */
export function filesWithin(value: unknown, path = ''): { path: string; file: FileRef }[] {
  if (isFileRef(value)) return [{ path, file: value }];
  if (!Array.isArray(value) && !isPlainObject(value)) return [];
  return Object.entries(value).flatMap(([key, part]) => filesWithin(part, path ? `${path}.${key}` : key));
}

export const fileIdsWithin = (value: unknown): Set<string> =>
  new Set(filesWithin(value).map(({ file }) => file.id));
