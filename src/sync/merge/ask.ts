import type { ConflictSides } from '../../schema/collection.ts';
import { checkInputSize } from '../../schema/input-size.ts';
import { onlyKnown } from '../../schema/unknown-fields.ts';
import { copyValue, type Fields, has, isPlainObject, own, without } from '../../schema/values.ts';
import type { Opened, RecordCodec } from '../../store/codec/record-codec.ts';
import type { RecordLimits } from '../../protocol/limits.ts';
import type { RowKey } from '../../store/records/row.ts';
import { mergedCopy, mergeSides, secretsOf } from '../../store/write/merge-copies.ts';
import { chosenCopy, type OpenedSides } from './copies.ts';
import type { Answer, Consultation } from './resolvers.ts';

type Resolver = (sides: ConflictSides<Fields>) => unknown;

export interface LiveSides extends OpenedSides {
  readonly mine: Opened;
  readonly theirs: Opened;
}

/** The collection's conflict function gives the whole record. */
export function askResolver(
  consultation: Consultation,
  key: RowKey,
  codec: RecordCodec,
  sides: OpenedSides,
): Answer {
  // Copies, since a resolver may change what it is given.
  const record = (side: Opened | null): Fields | null =>
    side && { ...copyValue(codec.forApp(side)), id: key.id };
  return consultation.answer(key, sides, async () => {
    const resolver = codec.definition.conflicts as Resolver;
    const chosen = await resolver({
      base: record(sides.base),
      mine: record(sides.mine),
      theirs: record(sides.theirs),
    });
    return chosen === null || isPlainObject(chosen) ? { record: chosen } : 'none';
  });
}

function secretFields({ definition }: RecordCodec, { base, mine, theirs }: OpenedSides): string[] {
  return [...definition.encrypted, ...secretsOf(base, mine, theirs)];
}

/** The clashes that the collection's assistant may be told of: none that is secret, or that this app does not know. */
export function askableFields(codec: RecordCodec, sides: OpenedSides, clashes: readonly string[]): string[] {
  const { assistant, schema } = codec.definition;
  const secret = secretFields(codec, sides);
  return assistant ? clashes.filter((field) => has(schema.shape, field) && !secret.includes(field)) : [];
}

/** The merge, with `chosen` where the fields clash and nowhere else. Throws if that fails the schema. */
export function assistedCopy(codec: RecordCodec, id: string, sides: LiveSides, chosen: Fields): Opened {
  const { fields, clashes } = mergeSides(codec, sides, chosen);
  const copy = mergedCopy(codec, id, fields, sides.mine, sides.theirs);
  // It is stored as a user's choice would be: as the schema shows it, or as a side stores it if that side shows the same.
  const { stored } = chosenCopy(codec, id, codec.forApp(copy), sides);
  const checked = Object.fromEntries(
    clashes.flatMap((field) => (has(chosen, field) ? [[field, own(stored, field)]] : [])),
  );
  return mergedCopy(codec, id, mergeSides(codec, sides, checked).fields, sides.mine, sides.theirs);
}

/** The assistant gives just `fields`, and only if they make a valid record. */
export function askAssistant(
  consultation: Consultation,
  key: RowKey,
  codec: RecordCodec,
  sides: LiveSides,
  fields: readonly string[],
  limits: RecordLimits,
): Answer {
  const { schema, assistant } = codec.definition;
  const plain = ({ seen }: Opened): Fields =>
    onlyKnown(schema, without(seen, secretFields(codec, sides))) as Fields;
  const ask = async (signal: AbortSignal): Promise<Answer> => {
    const [base, mine, theirs] = [sides.base && plain(sides.base), plain(sides.mine), plain(sides.theirs)];
    const record = await assistant!.suggest({ schema, fields, base, mine, theirs, signal });
    checkInputSize(record, undefined, limits, 'The answer');
    assistedCopy(codec, key.id, sides, record);
    return { record };
  };
  return consultation.answer(key, sides, ask, assistant!.timeoutMs);
}
