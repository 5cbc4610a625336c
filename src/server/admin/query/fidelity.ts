import type { z } from 'zod';
import { isDefault } from '../../../schema/defaults.ts';
import { allParts, definitionOf } from '../../../schema/parts.ts';
import { membersOf } from '../../../schema/union-schema.ts';

/**
 * How far the stored form of a field tells what the app sees of it.
 *
 * - `exact`: always.
 * - `unless-absent`: a default may stand in for what is not stored.
 * - `never`: the schema may put another value in its place.
 */
export type Fidelity = 'exact' | 'unless-absent' | 'never';

const REWRITING = ['pipe', 'transform', 'catch', 'success', 'lazy'];

interface Rule {
  check?: string;
  format?: string;
  coerce?: boolean;
}

function rewrites(part: z.ZodType): boolean {
  const definition = definitionOf(part);
  const rules = [definition, ...(definition.checks ?? []).map(({ _zod }) => _zod.def)] as Rule[];
  return (
    REWRITING.includes(definition.type) ||
    // A default there lengthens the list.
    !!definition.items?.some((item) => allParts(item).some(isDefault)) ||
    rules.some(({ check, format, coerce }) => coerce || check === 'overwrite' || format === 'url')
  );
}

export function fidelityOf(schema: z.ZodObject, field: string): Fidelity {
  const parts = allParts(schema.shape[field]);
  if ([schema, ...membersOf(schema), ...parts].some(rewrites)) return 'never';
  return parts.some(isDefault) ? 'unless-absent' : 'exact';
}
