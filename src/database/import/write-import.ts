import { HaversackError } from '../../errors.ts';
import { withGapsFilled } from '../../schema/defaults.ts';
import { withUnknown } from '../../schema/unknown-fields.ts';
import { type Fields, sameValue } from '../../schema/values.ts';
import { isLive, type Opened, type RecordCodec } from '../../store/codec/record-codec.ts';
import type { Keys } from '../../store/codec/sealing.ts';
import type { Batch } from '../../store/commit/batch.ts';
import { logConflict } from '../../store/ledger/logs.ts';
import { assertWritable } from '../../store/ledger/space-table.ts';
import { isVisible, nameOf, placeOf, type Row } from '../../store/records/row.ts';
import { holdsRecord } from '../../store/records/table.ts';
import { edit } from '../../store/write/local-edit.ts';
import { secretsOf } from '../../store/write/merge-copies.ts';
import { currentRow } from '../../store/write/trail.ts';
import { replacedCopy } from '../../sync/merge/copies.ts';
import type { ImportOptions, ImportResult } from '../collection.ts';
import { notImported } from './not-imported.ts';
import type { Incoming } from './spool.ts';

export const PROGRESS_EVERY = 1000;

const UUID = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

export function checkImportOptions({ onExisting }: ImportOptions): void {
  if (onExisting === undefined || ['replace', 'keep', 'fail'].includes(onExisting)) return;
  throw new HaversackError('invalid-argument', `onExisting must be 'replace', 'keep' or 'fail'.`);
}

/** The file's record in place of `existing`, which keeps the fields that neither this app nor the file knows. */
function replacing(codec: RecordCodec, { id, opened, from }: Incoming, existing: Opened): Opened {
  if (from === undefined) return replacedCopy(codec, id, opened.seen, [existing]);
  const stored = withUnknown(
    codec.definition.schema,
    opened.stored,
    existing.stored,
    (_, inList) => !inList,
  ) as Fields;
  return codec.opened(id, stored, secretsOf(opened, existing), { ...opened.seen, ...existing.seen });
}

function writeOne(
  batch: Batch,
  record: Incoming,
  before: Row | undefined,
  keys: Keys,
  options: ImportOptions,
): Row | undefined {
  const table = batch.store.tables.get(record.collection)!;
  const { codec } = table;
  const { id } = record;
  const exists = holdsRecord(table, before);
  if (exists && options.onExisting === 'keep') return undefined;
  if (record.from !== undefined && record.from !== record.space)
    codec.sealing.checkOpened(id, record.opened.stored);
  const existing = exists ? codec.read(id, before, keys) : undefined;
  const opened = existing ? replacing(codec, record, existing) : record.opened;
  if (
    existing &&
    sameValue(withGapsFilled(opened.stored, opened.seen), withGapsFilled(existing.stored, existing.seen))
  )
    return undefined;
  if ((exists && options.onExisting === 'fail') || (isLive(before) && before.movedTo)) {
    throw new HaversackError(
      'already-exists',
      `"${record.collection}" already has a different record "${record.id}".`,
    );
  }
  const written = codec.write(id, opened, keys);
  // The server may have a record that this device has not met. Taken as the base, the file's copy yields to that one.
  const presumed =
    options.onExisting === 'keep' ? { text: written.text, version: 0, schema: codec.schemaVersion } : null;
  const after = edit(batch, record, before, written, { presumed, echo: true });
  if (exists)
    logConflict(batch, record, 'resolved', { base: null, mine: after, theirs: before }, { unshared: true });
  return after;
}

/** A record that has moved since it was exported is imported where it lives now, not as a second one with its id. */
export async function followMoves(
  batch: Batch,
  records: readonly Incoming[],
  writable: readonly string[],
  repeated: ReadonlyMap<string, unknown>,
): Promise<Incoming[]> {
  const homes = new Map<string, string>();
  for (const collection of new Set(records.map((record) => record.collection))) {
    const ids = records.filter((record) => record.collection === collection).map(({ id }) => id);
    for (const rows of (await batch.rowsById(collection, ids)).values()) {
      const [only, another] = rows.filter(isVisible);
      for (const left of rows.filter((row) => !isVisible(row))) {
        // A move by the first release left no trail. Only a random id shows that it is the same record.
        const home = UUID.test(left.id) && !another ? only : await currentRow(batch, left);
        if (isVisible(home) && writable.includes(home.space)) homes.set(placeOf(left), home.space);
      }
    }
  }
  return records.map((record) => {
    const space = homes.get(placeOf(record));
    return space !== undefined && !repeated.has(nameOf(record)) ? { ...record, space } : record;
  });
}

export async function writeImport(
  batch: Batch,
  records: readonly Incoming[],
  options: ImportOptions,
): Promise<ImportResult> {
  const result = { imported: 0, replaced: 0, skipped: 0 };
  for (const space of new Set(records.map((record) => record.space))) {
    await assertWritable(batch.store, space);
    const keys = await batch.store.keys(space);
    const inSpace = records.filter((record) => record.space === space);
    const rows = await batch.rows(space, inSpace);
    // Records of two spaces that the user is not in may share an id, and both land here.
    const written = new Map<string, Row>();
    for (const [index, record] of inSpace.entries()) {
      const before = written.get(nameOf(record)) ?? rows[index];
      let after: Row | undefined;
      try {
        after = writeOne(batch, record, before, keys, options);
      } catch (error) {
        throw notImported(error, record.position);
      }
      if (after) written.set(nameOf(record), after);
      result[after ? 'imported' : 'skipped']++;
      if (after && isVisible(before)) result.replaced++;
    }
  }
  return result;
}
