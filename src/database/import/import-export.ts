import { HaversackError } from '../../errors.ts';
import type { FileRoom } from '../../files/file-room.ts';
import { PART_BYTES } from '../../protocol/files.ts';
import { PERSONAL_SPACE } from '../../protocol/space-id.ts';
import { encodeFields, encodeValue, revive } from '../../schema/encoding.ts';
import { checkRecordSize } from '../../schema/input-size.ts';
import { type Fields, isPlainObject } from '../../schema/values.ts';
import type { Opened } from '../../store/codec/record-codec.ts';
import type { Keys } from '../../store/codec/sealing.ts';
import { keysBySpace } from '../../store/commit/store-context.ts';
import type { Store } from '../../store/commit/store.ts';
import { listSpaces } from '../../store/ledger/space-table.ts';
import { checkObject } from '../../store/write/patcher.ts';
import { checkNewId } from '../../store/write/writer.ts';
import type { Access } from '../access.ts';
import type { ImportOptions, ImportResult } from '../collection.ts';
import { EXPORT_FORMAT, EXPORT_VERSION } from '../export.ts';
import { requireTable } from '../logged-record.ts';
import { keepLongIntegers } from './long-integers.ts';
import { notImported } from './not-imported.ts';
import { parseJson, readLines } from './read-lines.ts';
import type { TextSource } from './read-text.ts';
import { type Incoming, Spool } from './spool.ts';
import { checkImportOptions, followMoves, PROGRESS_EVERY } from './write-import.ts';
import { writeSpool } from './write-spool.ts';

/** A part of a file, in base64. */
const PART_LINE_BYTES = 1.4 * PART_BYTES;

function invalid(problem: string): HaversackError {
  return new HaversackError('validation', problem);
}

/** The number of records that the header announces. */
function readHeader(line: string): number | null {
  const header = line.includes(EXPORT_FORMAT) ? parseJson(line, 'The first line') : undefined;
  if (!isPlainObject(header) || header.format !== EXPORT_FORMAT || typeof header.version !== 'number') {
    throw invalid(`This is not a file from db.export(). To import plain records, use a collection's import.`);
  }
  if (header.version !== 1 && header.version !== EXPORT_VERSION) {
    throw new HaversackError(
      'upgrade-required',
      `This export has format ${String(header.version)}, which a newer app wrote. Update the app.`,
    );
  }
  return typeof header.records === 'number' ? header.records : null;
}

function recordIn(
  store: Store,
  { collection, schema, data, secrets }: Fields,
  id: string,
  keys: Keys,
): Opened {
  const { codec } = requireTable(store, String(collection));
  checkObject(data, 'Its data');
  if (typeof schema !== 'number') throw invalid('It has no schema version.');
  if (schema > store.schema.version) {
    throw new HaversackError(
      'upgrade-required',
      `It has schema version ${schema}, and this app has ${store.schema.version}. Update the app.`,
    );
  }
  // Measured before it is revived, which would overflow the stack on absurd nesting.
  encodeFields(data, store.limits.recordDepth);
  const text = encodeFields(revive(data) as Fields, store.limits.recordDepth);
  checkRecordSize(text, store.limits, 'It');
  const copy = { text, version: 0, schema };
  const opened = codec.read(id, copy, keys);
  const unknown = Object.keys(opened.stored).filter((field) => !codec.sealing.knows(field));
  // A decrypted export may not say which fields were secret. What a migration leaves of those must not leave as plain text.
  const wasSecret = Array.isArray(secrets) ? (field: string) => secrets.includes(field) : () => false;
  const mayBeSecret = codec.migrates(copy) && codec.sealed ? unknown : unknown.filter(wasSecret);
  return codec.opened(id, opened.stored, [...opened.secrets, ...mayBeSecret], opened.seen);
}

/** A record goes back to its space if the user can write there, and otherwise to their own. */
export async function importExport(
  access: Access,
  room: FileRoom | undefined,
  learnSpaces: () => Promise<void>,
  source: TextSource,
  options: ImportOptions = {},
): Promise<ImportResult> {
  const { store } = access;
  store.assertUsable();
  checkImportOptions(options);
  const spool = new Spool(store);
  try {
    const shared = await readExport(store, room, source, spool, options);
    // A new device has yet to hear of the user's spaces, and would put their records among the user's own.
    if (store.syncedAt === null && shared) await learnSpaces();
    const repeated = await spool.finish();
    const result = await access.write(
      async (batch) => {
        // One that the device does not hold counts too, and fails the import, so that its records are not doubled.
        const writable = (await listSpaces(store))
          .filter(({ role }) => role !== 'viewer')
          .map(({ id }) => id);
        const own = (record: Incoming): Incoming =>
          writable.includes(record.space) ? record : { ...record, space: PERSONAL_SPACE };
        return writeSpool(batch, spool, options, (page) =>
          followMoves(batch, page.map(own), writable, repeated),
        );
      },
      { restoring: true },
    );
    options.onProgress?.({ done: spool.count, total: spool.count });
    return result;
  } finally {
    await spool.discard();
  }
}

/** True if any record is from a shared space. */
async function readExport(
  store: Store,
  room: FileRoom | undefined,
  source: TextSource,
  spool: Spool,
  options: ImportOptions,
): Promise<boolean> {
  const keysOf = keysBySpace(store);
  let shared = false;
  let total: number | null | undefined;
  let end: Fields | undefined;
  const archive = room?.archive();
  const recordBytes = Math.max(store.limits.recordBytes, archive ? PART_LINE_BYTES : 0);

  await readLines(source, { ...store.limits, recordBytes }, async (line, number) => {
    if (total === undefined) return void (total = readHeader(line));
    const position = `Line ${number}`;
    const entry = parseJson(line, position);
    let record: Incoming;
    try {
      checkObject(entry, 'A line');
      if (end !== undefined) throw invalid('It comes after the end of the export.');
      if ('end' in entry) return void (end = entry);
      if ('file' in entry) {
        if (!archive)
          throw invalid(
            `It is part of a file, and this app's schema has none. Update the app, or export with files: 'none'.`,
          );
        return await archive.take(entry);
      }
      const { id } = entry;
      const from = String(entry.space);
      checkNewId(id);
      keepLongIntegers(line, entry, undefined);
      const opened = recordIn(store, entry, id, await keysOf(from));
      archive?.note(
        { collection: String(entry.collection), id },
        encodeValue(entry.data),
        await keysOf(from),
      );
      shared ||= from !== PERSONAL_SPACE;
      record = { space: from, collection: String(entry.collection), id, opened, from, position };
    } catch (error) {
      throw notImported(error, position);
    }
    await spool.add(record, line.length);
    if (spool.count % PROGRESS_EVERY === 0) options.onProgress?.({ done: spool.count, total });
  });
  if (total === undefined)
    throw invalid('The export is empty: it lacks even its first line. Nothing was imported.');
  if (end?.end !== spool.count) {
    const ending = end === undefined ? 'no last line' : `a last line that counts ${String(end.end)}`;
    throw invalid(
      `The export is incomplete: it has ${spool.count} records and ${ending}. Nothing was imported.`,
    );
  }
  if ((end.files ?? 0) !== (archive?.count ?? 0))
    throw invalid(
      `The export is incomplete: it has ${archive?.count ?? 0} of ${String(end.files)} files. Nothing was imported.`,
    );
  return shared;
}
