import type { z } from 'zod';
import { HaversackError } from '../errors.ts';
import { resolvePath } from '../schema/field-paths.ts';
import type { Marked } from '../schema/file-field.ts';
import { alternativesOf, definitionOf } from '../schema/parts.ts';
import type { Part } from '../schema/parts.ts';

/** What the schema says of the field that a FileField edits. */
export interface FileTarget {
  /** As `db.files.add` takes it. */
  readonly field: string;
  readonly multiple: boolean;
  /** The longest that the list may be. */
  readonly max: number | undefined;
  readonly types: readonly string[] | undefined;
  readonly maxBytes: number;
  /** Whether the device fetches such a file unasked. */
  readonly eager: boolean;
}

function rulesOf(part: Part): NonNullable<Marked['haversackFile']>[] {
  return alternativesOf(part).flatMap(
    (form) => (definitionOf(form).shape?.id as Marked | undefined)?.haversackFile ?? [],
  );
}

export function fileTarget(collection: { name: string; schema: z.ZodObject }, name: string): FileTarget {
  // The schema knows no rows. A number may also be a key of a `z.record`, so the name is tried as it is first.
  const path =
    resolvePath(collection.schema, name, true) ??
    resolvePath(collection.schema, name.replace(/\.\d+(?=\.|$)/g, ''), true);
  const forms = path?.parts.flatMap(alternativesOf) ?? [];
  const list = forms.find((form) => rulesOf(definitionOf(form).element).length > 0);
  const rules = list ? rulesOf(definitionOf(list).element) : forms.flatMap(rulesOf);
  if (!path || rules.length === 0) {
    const message = `FileField edits a file() field or a list of them, and "${name}" of ${collection.name} is neither.`;
    throw new HaversackError('invalid-argument', message);
  }
  const isItem = path.name !== name && /\.\d+$/.test(name);
  const limits = (list && definitionOf(list).checks)?.map(
    ({ _zod }) => _zod.def as { maximum?: number; length?: number },
  );
  return {
    field: `${collection.name}.${path.name}`,
    multiple: list !== undefined && !isItem,
    max: limits?.map(({ maximum, length }) => maximum ?? length).find((limit) => limit !== undefined),
    types: rules.every(({ types }) => types) ? rules.flatMap(({ types }) => types!) : undefined,
    maxBytes: Math.max(...rules.map(({ maxBytes }) => maxBytes)),
    eager: rules.some(({ download }) => download === 'always'),
  };
}
