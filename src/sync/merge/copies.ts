import type { ConflictSides } from '../../schema/collection.ts';
import { withComputedDefaults } from '../../schema/defaults.ts';
import { type Fields, without } from '../../schema/values.ts';
import type { Opened, RecordCodec } from '../../store/codec/record-codec.ts';
import { sealedIn } from '../../store/codec/sealing.ts';
import { mergeSides, secretsOf } from '../../store/write/merge-copies.ts';
import { asNew } from '../../store/write/writer.ts';

/** The copies of a record that two sides changed, opened. Null stands for deleted or absent. */
export type OpenedSides = ConflictSides<Opened>;

/** An edit never removes a computed default. A copy that lacks one was made before it was shared. */
export function withSharedDefaults(
  codec: RecordCodec,
  copy: Opened | null,
  base: Opened | null,
): Opened | null {
  if (!copy || !base) return copy;
  return { ...copy, stored: withComputedDefaults(codec.definition.schema, copy.stored, base.stored) };
}

/**
 * The record that a resolver or a user chose for a conflict. What they did not choose, because the app does
 * not show it or shows it the same on both sides, is merged. Throws if it fails the schema.
 */
export function chosenCopy(
  codec: RecordCodec,
  id: string,
  record: Fields,
  { base, mine, theirs }: OpenedSides,
): Opened {
  const sources = [theirs, mine].filter((side) => side !== null);
  if (mine && theirs) {
    const { fields } = mergeSides(codec, { base, mine, theirs });
    try {
      sources.unshift(codec.opened(id, fields, [], mine.seen));
    } catch {
      sources.unshift(asNew(fields));
    }
  }
  return replacedCopy(codec, id, record, sources);
}

/** `record` in place of the first of `sources`, from which the app may have taken its values. */
export function replacedCopy(
  codec: RecordCodec,
  id: string,
  record: Fields,
  sources: readonly Opened[],
): Opened {
  return {
    ...codec.validator.replaced(id, sources, without(record, ['id', ...sealedIn(record)])),
    secrets: secretsOf(...sources),
  };
}
