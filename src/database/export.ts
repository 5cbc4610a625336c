import { HaversackError } from '../errors.ts';
import type { FileRoom } from '../files/file-room.ts';
import { withGapsFilled } from '../schema/defaults.ts';
import { encodeValue } from '../schema/encoding.ts';
import { has } from '../schema/values.ts';
import { isLive, isWrongKey, type LiveCopy, type RecordCodec } from '../store/codec/record-codec.ts';
import type { Keys } from '../store/codec/sealing.ts';
import { keysBySpace } from '../store/commit/store-context.ts';
import type { Store } from '../store/commit/store.ts';
import type { Row } from '../store/records/row.ts';
import { countRecords } from './stats.ts';

export const EXPORT_FORMAT = 'haversack-export';
/** An export with no files stays at version 1, which an older app can import. */
export const EXPORT_VERSION = 2;

export interface ExportOptions {
  /** Writes encrypted fields as plain text. Otherwise the export needs their keys to be imported. */
  decrypt?: boolean;
  /** By default files are downloaded if need be, and the export fails if one is out of reach. */
  files?: 'all' | 'on-device' | 'none';
  onProgress?: (progress: { done: number; total: number }) => void;
}

interface Exported {
  readonly schema: number;
  /** The decrypted fields, which an import seals again even if its schema does not know them. */
  readonly secrets?: readonly string[];
  readonly text: string;
}

/** The stored copy with the defaults that the app shows. A value that the app shows as a fallback stays as it is. */
function exported(codec: RecordCodec, row: Row & LiveCopy, keys: Keys, decrypt: boolean): Exported {
  const asStored = { schema: row.schema, text: row.text };
  if (row.view === null && !(decrypt && codec.locks(row.text))) return asStored;
  try {
    const { stored, seen, secrets } = codec.read(row.id, row, keys);
    const fields = withGapsFilled(stored, seen);
    const schema = codec.versionRead(row);
    if (!decrypt) return { schema, text: encodeValue(codec.sealing.seal(row.id, fields, secrets, keys)) };
    const decrypted = new Set(
      [...codec.definition.encrypted, ...secrets].filter((field) => has(fields, field)),
    );
    return { schema, secrets: decrypted.size > 0 ? [...decrypted] : undefined, text: encodeValue(fields) };
  } catch (error) {
    if (decrypt || !isWrongKey(error)) throw error;
    return asStored;
  }
}

/** A header, a line for each record and each part of a file, and a last line with their count, which shows that the file is whole. */
export async function* exportLines(
  store: Store,
  room: FileRoom | undefined,
  options: ExportOptions = {},
): AsyncGenerator<string> {
  store.assertUsable();
  const { files = 'all' } = options;
  if (!['all', 'on-device', 'none'].includes(files))
    throw new HaversackError('invalid-argument', `files must be 'all', 'on-device' or 'none'.`);
  const archive = files !== 'none' && (await room?.anyInRecords()) ? room!.archive() : undefined;
  const total = await countRecords(store);
  yield `${JSON.stringify({ format: EXPORT_FORMAT, version: archive ? EXPORT_VERSION : 1, records: total })}\n`;

  let done = 0;
  const keysOf = keysBySpace(store);
  const scan = store.records.scanShown();
  for (let page; (page = await scan.next());) {
    for (const values of page) {
      const row = store.records.codec.row(values);
      const { collection, id, space } = row;
      const codec = store.tables.get(collection)?.codec;
      if (!codec || !isLive(row)) continue;
      const keys = codec.locks(row.text) ? await keysOf(space) : undefined;
      const { text, ...about } = exported(codec, row, keys, options.decrypt ?? false);
      archive?.note(row, text, keys);
      done++;
      // In JSON a raw line break is only ever white space.
      yield `${JSON.stringify({ collection, id, space, ...about }).slice(0, -1)},"data":${text.replace(/[\r\n]/g, ' ')}}\n`;
    }
    options.onProgress?.({ done, total: Math.max(done, total) });
  }
  if (archive) yield* archive.lines(files === 'on-device');
  yield `${JSON.stringify({ end: done, files: archive?.count })}\n`;
}
