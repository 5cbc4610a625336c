import { mergeFields } from '../merge/merge-fields.ts';
import { sameValue } from '../schema/values.ts';
import { copyOf } from '../store/codec/copy.ts';
import { isLive, isWrongKey, type Opened, type RecordCodec } from '../store/codec/record-codec.ts';
import type { Keys } from '../store/codec/sealing.ts';
import { hasUnsentEdit, type Row } from '../store/records/row.ts';
import { mergedCopy } from '../store/write/merge-copies.ts';

/**
 * The server's copy, at the very revision that the row has, is not the one that the row holds: format 1 stored
 * the app's reading in its place. Gives the row on the true copy, with only what the user changed since.
 */
export function mended(codec: RecordCodec, row: Row, theirs: Row, keys: Keys): Row {
  const untrusted = isLive(theirs) && codec.untrustedIn(theirs).length > 0;
  // What the app shows stays in sight, unless it came from a forged older version.
  if (row.aside === null && theirs.aside !== null && !(untrusted && theirs.schema < codec.schemaVersion))
    return row;
  if (!hasUnsentEdit(row)) return { ...theirs, own: row.own, touched: row.touched };
  const rebased = { ...row, base: copyOf(theirs), stamps: theirs.stamps };
  if (row.held !== null || untrusted || !isLive(row) || !isLive(row.base) || !isLive(theirs)) return rebased;
  try {
    const [reading, mine, truth] = [row.base, row, theirs].map((copy) => codec.read(row.id, copy, keys)) as [
      Opened,
      Opened,
      Opened,
    ];
    const { fields } = mergeFields(reading.stored, mine.stored, truth.stored, {
      schema: codec.definition.schema,
    });
    if (sameValue(fields, mine.stored)) return rebased;
    return {
      ...rebased,
      ...codec.write(row.id, mergedCopy(codec, row.id, fields, mine, truth), keys),
      schema: codec.schemaVersion,
    };
  } catch (error) {
    if (isWrongKey(error)) throw error;
    return rebased;
  }
}
