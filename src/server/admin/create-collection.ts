import { bytesToHex } from '@noble/hashes/utils.js';
import type { Schema } from '../../schema/define-schema.ts';
import { type Fields, without } from '../../schema/values.ts';
import { checkIdType } from '../../store/query/found.ts';
import { checkOptions } from '../../store/query/names.ts';
import type { Table } from '../../store/records/table.ts';
import { checkObject, type Patch, takeInput } from '../../store/write/patcher.ts';
import { keyIn, uniqueEntry } from '../../store/write/upsert.ts';
import { checkNewId } from '../../store/write/writer.ts';
import type { ServiceContext } from '../service/context.ts';
import type { TransactionMode } from '../sql/sql.ts';
import { deleteRecord } from './delete-record.ts';
import type { Draft } from './draft.ts';
import { Finder } from './query/finder.ts';
import { plan } from './query/plan.ts';
import { RecordWriter } from './record-writer.ts';
import { type SeenRecord, visibleIn } from './see-copy.ts';
import type { AdminCollection } from './types.ts';

/** Gives one call its draft: that of the transaction under way, or one of its own. */
export type WithDraft = <T>(mode: TransactionMode, work: (draft: Draft) => Promise<T>) => Promise<T>;

function randomUuid(context: ServiceContext): string {
  const bytes = context.randomBytes(16);
  bytes[6] = (bytes[6]! & 0x0f) | 0x40;
  bytes[8] = (bytes[8]! & 0x3f) | 0x80;
  return bytesToHex(bytes).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

export function createCollection(
  context: ServiceContext,
  schema: Schema,
  table: Table,
  withDraft: WithDraft,
): AdminCollection {
  const { lazy } = table.codec.definition;
  const write = (work: (writer: RecordWriter) => Promise<SeenRecord>): Promise<SeenRecord> =>
    withDraft('write', (draft) => work(new RecordWriter(context, schema, draft, table)));

  /** Copies the top level, so that the caller may reuse its object while the write waits its turn. */
  function take(id: string, input: unknown, what: string): Fields {
    checkObject(input, what);
    return { ...takeInput(context, table, id, input) };
  }

  function takeRecord(input: unknown): [string, Fields] {
    checkObject(input, 'A record');
    const id = input.id === undefined ? randomUuid(context) : input.id;
    checkNewId(id);
    return [id, take(id, input, 'A record')];
  }

  return {
    async get(id) {
      checkIdType(id);
      return withDraft('read', async (draft) => visibleIn(table, await draft.copyOf(table.name, id)));
    },
    async find(query) {
      const search = plan(table, 'find', query);
      const records = await withDraft('read', (draft) => new Finder(context, schema, draft, search).find());
      return lazy.length === 0 ? records : records.map((record) => without(record, lazy) as SeenRecord);
    },
    async count(filter) {
      const search = plan(table, 'count', filter);
      return withDraft('read', (draft) => new Finder(context, schema, draft, search).count());
    },
    async insert(record) {
      const [id, fields] = takeRecord(record);
      return write((writer) => writer.insert(id, fields));
    },
    async update(id, given) {
      checkIdType(id);
      const patch = typeof given === 'function' ? (given as Patch) : take(id, given, 'A patch');
      return write((writer) => writer.update(id, patch));
    },
    async upsert(record, options = {}) {
      checkOptions(table, 'an upsert', options, ['by']);
      const by = uniqueEntry(table, options.by);
      const [id, fields] = takeRecord(record);
      const key = by && keyIn(table, by, { ...fields, id });
      return write((writer) => writer.upsert(id, fields, key));
    },
    async delete(id) {
      checkIdType(id);
      return withDraft('write', (draft) => deleteRecord(context, schema, draft, table, id));
    },
  };
}
