import { type Merged, mergeFields } from '../../merge/merge-fields.ts';
import { ruleTreeOf } from '../../schema/merge-rules.ts';
import type { Fields } from '../../schema/values.ts';
import type { Opened, RecordCodec } from '../codec/record-codec.ts';

export function secretsOf(...copies: (Opened | null)[]): string[] {
  return [...new Set(copies.flatMap((copy) => copy?.secrets ?? []))];
}

/** By the collection's rules. */
export function mergeSides(
  { definition }: RecordCodec,
  { base, mine, theirs }: { base: Opened | null; mine: Opened; theirs: Opened },
  chosen?: Fields,
): Merged {
  const options = { rules: ruleTreeOf(definition), schema: definition.schema, shownBase: base?.seen, chosen };
  return mergeFields(base && base.stored, mine.stored, theirs.stored, options);
}

/** The record whose stored fields are `fields`, from a merge of the two. Throws if they fail the schema. */
export function mergedCopy(
  codec: RecordCodec,
  id: string,
  fields: Fields,
  mine: Opened,
  theirs: Opened,
): Opened {
  return codec.opened(id, codec.validator.recomputed(id, fields), secretsOf(mine, theirs), mine.seen);
}
