import { HaversackError } from '../../errors.ts';
import { PERSONAL_SPACE } from '../../protocol/space-id.ts';
import type { Fields } from '../../schema/values.ts';
import type { Batch } from '../../store/commit/batch.ts';
import type { Store } from '../../store/commit/store.ts';
import { readSpaces } from '../../store/ledger/space-table.ts';
import type { Table } from '../../store/records/table.ts';
import { homesOf } from '../../store/write/homes.ts';
import { checkObject } from '../../store/write/patcher.ts';
import { asNew, checkNewId } from '../../store/write/writer.ts';
import type { Access } from '../access.ts';
import type { ImportResult, RecordImportOptions } from '../collection.ts';
import { Conformer } from './conform.ts';
import { conventionsOf } from './conventions.ts';
import type { Item } from './item.ts';
import { JsonCursor } from './json-cursor.ts';
import { jsonItems } from './json-items.ts';
import { notImported } from './not-imported.ts';
import { isChunk, readText, type TextSource } from './read-text.ts';
import { type Incoming, Spool } from './spool.ts';
import { checkImportOptions, PROGRESS_EVERY } from './write-import.ts';
import { writeSpool } from './write-spool.ts';

async function* itemsOf(
  { limits }: Store,
  table: Table,
  source: TextSource,
  options: RecordImportOptions,
): AsyncGenerator<Item> {
  const { schema } = table.codec.definition;
  const pieces = readText(source, { encoding: options.encoding, mayBeWestern: true });
  try {
    const cursor = new JsonCursor(pieces, limits);
    const first = await cursor.peek();
    if (first === '[' || first === '{' || options.at) yield* jsonItems(cursor, schema, options.at);
    else if (first !== '') {
      const { csvItems } = await import('../csv/csv-items.ts');
      yield* csvItems(cursor.rest(), cursor.line, schema, limits, options);
    }
  } finally {
    // Closes a stream that a refusal left half read.
    await pieces.return(undefined);
  }
}

async function countOf(items: AsyncIterator<Item>): Promise<number> {
  let count = 0;
  while (!(await items.next()).done) count++;
  return count;
}

function idOf(record: Fields, key: string | undefined): unknown {
  const stated = Number.isSafeInteger(record.id) ? String(record.id) : (record.id ?? undefined);
  if (key === undefined || stated === undefined || stated === key) return key ?? stated;
  throw new HaversackError('validation', `Its id, ${JSON.stringify(stated)}, is not its key.`, {
    issues: [{ path: 'id', message: 'differs from its key' }],
  });
}

async function write(
  batch: Batch,
  table: Table,
  spool: Spool,
  options: RecordImportOptions,
): Promise<ImportResult> {
  if (options.space !== undefined || table.parents.length === 0)
    return writeSpool(batch, spool, options, async (records) => records);
  const toHomes = async (records: Incoming[]): Promise<Incoming[]> => {
    const homes = await homesOf(
      batch,
      table,
      records.map(({ id, opened }) => ({ id, fields: opened.seen })),
    );
    return records.map((record, at) => ({ ...record, space: homes[at]! }));
  };
  // A record of a tree goes to its ancestors' space, and they may be anywhere in the file.
  const inOnePiece =
    table.parents.some(({ target, toMany }) => target === table && !toMany) &&
    (await readSpaces(batch.store)).some(({ id }) => id !== PERSONAL_SPACE);
  return writeSpool(batch, spool, options, toHomes, inOnePiece);
}

export async function importRecords(
  access: Access,
  table: Table,
  source: TextSource,
  options: RecordImportOptions = {},
): Promise<ImportResult> {
  const { store } = access;
  store.assertUsable();
  checkImportOptions(options);
  if (options.at !== undefined && typeof options.at !== 'string')
    throw new HaversackError('invalid-argument', `at must be text, such as 'state.pets'.`);
  const conformer = new Conformer(table, conventionsOf(options));
  const { onProgress, space = PERSONAL_SPACE } = options;
  const total = onProgress && isChunk(source) ? await countOf(itemsOf(store, table, source, options)) : null;

  const incoming = ({ read, key, position }: Item): Incoming => {
    try {
      const value = read();
      checkObject(value, 'A record');
      const id = idOf(value, key) ?? store.random.uuid();
      checkNewId(id);
      return { space, collection: table.name, id, opened: asNew(conformer.fieldsOf(id, value)), position };
    } catch (error) {
      throw notImported(error, position);
    }
  };

  const spool = new Spool(store);
  try {
    for await (const item of itemsOf(store, table, source, options)) {
      if (spool.count % PROGRESS_EVERY === 0) onProgress?.({ done: spool.count, total });
      await spool.add(incoming(item), item.size);
    }
    for (const [first, { id, position }] of (await spool.finish()).values()) {
      const error = new HaversackError('validation', `Its id, "${id}", is also that of ${first.position}.`);
      throw notImported(error, position);
    }
    const result = await access.write((batch) => write(batch, table, spool, options));
    onProgress?.({ done: spool.count, total: spool.count });
    return conformer.ignored.size > 0 ? { ...result, ignored: [...conformer.ignored] } : result;
  } finally {
    await spool.discard();
  }
}
