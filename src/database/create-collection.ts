import { HaversackError } from '../errors.ts';
import type { Fields } from '../schema/values.ts';
import { moveAlong } from '../store/integrity/move-along.ts';
import type { LiveQueries } from '../store/live/live-queries.ts';
import { planAggregate } from '../store/query/aggregate-plan.ts';
import { readTally } from '../store/query/aggregate.ts';
import { withIncluded } from '../store/query/found.ts';
import { planInclude, planQuery, planSelection } from '../store/query/query-plan.ts';
import { Reader } from '../store/query/reader.ts';
import { hasUnsentEdit, isVisible } from '../store/records/row.ts';
import type { Table } from '../store/records/table.ts';
import { deleteAll, updateAll } from '../store/write/bulk.ts';
import { takePatch } from '../store/write/patcher.ts';
import { takeUpsert, uniqueEntry, upsertAll } from '../store/write/upsert.ts';
import { atPosition, Writer } from '../store/write/writer.ts';
import { type Access, type DirectAccess, unlocking, type WriteOptions } from './access.ts';
import type { Collection, RecordImportOptions, SpaceOption, TransactionCollection } from './collection.ts';
import { createWatchers, type ReadOptions } from './create-watchers.ts';
import { definitions } from './definitions.ts';
import { importRecords } from './import/import-records.ts';
import type { TextSource } from './import/read-text.ts';

// The public types come from the app's schema. Here everything is checked as it runs, so each object is cast once.

type UpsertOptions = SpaceOption & { by?: unknown };

/** A cleared child's earlier edits are no part of the delete, and must not be rejected with it. */
const WITH_CHILDREN: WriteOptions = {
  together: ({ before, after }) =>
    !isVisible(after) || !before || !hasUnsentEdit(before) || before.group !== null,
};

function checkList(list: unknown, method: string): asserts list is unknown[] {
  if (!Array.isArray(list)) throw new HaversackError('invalid-argument', `${method} takes a list.`);
}

const atIndex = (error: unknown, index: number): unknown => atPosition(error, `The record at index ${index}`);

function takeEach<T>(records: unknown, method: string, take: (record: unknown) => T): T[] {
  checkList(records, method);
  return Array.from(records, (record, index) => {
    try {
      return take(record);
    } catch (error) {
      throw atIndex(error, index);
    }
  });
}

function createReads(access: Access, table: Table): object {
  const reader = new Reader(access.store, table, access.batch);
  return {
    async get(id: string, options?: ReadOptions): Promise<Fields | undefined> {
      const include = planInclude(table, options?.include);
      if (!include) return (await access.read(() => reader.get(id, options?.space)))?.record;
      const [found] = await access.read(() =>
        reader.including(include, async () => [await reader.get(id, options?.space)]),
      );
      return found && withIncluded(found);
    },
    async getMany(ids: readonly string[], options?: ReadOptions): Promise<(Fields | undefined)[]> {
      checkList(ids, 'getMany');
      const include = planInclude(table, options?.include);
      const found = await access.read(() =>
        reader.including(include, () => reader.getMany(ids, options?.space)),
      );
      return found.map((each) => each && withIncluded(each));
    },
    find: async (query: unknown): Promise<Fields[]> =>
      (await access.read(() => reader.find(planQuery(table, query)))).map(withIncluded),
    count: (query: unknown): Promise<number> => access.read(() => reader.count(planQuery(table, query))),
    async aggregate(query: unknown): Promise<Fields[]> {
      const tally = await access.read(() => readTally(reader.source, planAggregate(table, query), false));
      return tally.inOrder().map((group) => tally.entryOf(group));
    },
    spaceOf: (id: string): Promise<string | undefined> => access.read(() => reader.spaceOf(id)),
  };
}

function createWrites(access: Access, table: Table): object {
  const { store } = access;
  const writer = new Writer(store, table);
  return {
    async insert(record: unknown, options?: SpaceOption): Promise<Fields> {
      const drafts = [writer.draft(record)];
      return (await access.write((batch) => writer.insert(batch, drafts, options?.space)))[0]!;
    },
    async insertMany(records: unknown, options?: SpaceOption): Promise<Fields[]> {
      const drafts = takeEach(records, 'insertMany', (record) => writer.draft(record));
      return access.write((batch) => writer.insert(batch, drafts, options?.space));
    },
    async upsert(record: unknown, options?: UpsertOptions): Promise<Fields> {
      const upserts = [takeUpsert(store, table, record, uniqueEntry(table, options?.by))];
      return (
        await access.write((batch) => upsertAll(batch, table, upserts, options?.space, (error) => error))
      )[0]!;
    },
    async upsertMany(records: unknown, options?: UpsertOptions): Promise<Fields[]> {
      const by = uniqueEntry(table, options?.by);
      const upserts = takeEach(records, 'upsertMany', (record) => takeUpsert(store, table, record, by));
      return access.write((batch) => upsertAll(batch, table, upserts, options?.space, atIndex));
    },
    async update(id: string, given: unknown, options?: SpaceOption): Promise<Fields> {
      const patch = takePatch(store, table, id, given);
      return access.write((batch) => writer.update(batch, id, patch, options?.space));
    },
    async updateMany(filter: unknown, given: unknown): Promise<number> {
      const [scope, patch] = [planSelection(table, filter), takePatch(store, table, 'to update', given)];
      return access.write(async (batch) =>
        updateAll(batch, table, await new Reader(store, table, batch).places(scope), patch),
      );
    },
    delete: (id: string, options?: SpaceOption): Promise<void> =>
      access.write((batch) => writer.delete(batch, id, options?.space), WITH_CHILDREN),
    async deleteMany(filter: unknown): Promise<number> {
      const scope = planSelection(table, filter);
      return access.write(async (batch) =>
        deleteAll(batch, table, await new Reader(store, table, batch).places(scope)),
      );
    },
  };
}

export function createTransactionCollection(access: Access, table: Table): TransactionCollection {
  const { name, codec } = table;
  const methods = { ...createReads(access, table), ...createWrites(access, table) };
  return { name, schema: codec.definition.schema, ...methods } as TransactionCollection;
}

/** Whether a query on the table can come to a record with encrypted fields. */
function reachesSecrets(table: Table): boolean {
  const reached = new Set([table]);
  for (const { parents, children } of reached)
    for (const { target } of [...parents, ...children]) reached.add(target);
  return [...reached].some(({ codec }) => codec.sealed);
}

export function createCollection(direct: DirectAccess, table: Table, live: LiveQueries): Collection {
  const unlocks = reachesSecrets(table);
  const access = unlocks ? unlocking(direct) : direct;
  const own: Pick<Collection, 'move' | 'import' | 'exportCsv'> = {
    move: (id, target, options) =>
      access.write((batch) => moveAlong(batch, table, id, target, options?.space), {
        together: ({ key }) => key.space === target,
      }),
    import: (data: TextSource, options?: RecordImportOptions) => importRecords(access, table, data, options),
    async *exportCsv(filter) {
      yield* (await import('./csv/write-csv.ts')).writeCsv(access, table, filter);
    },
  };
  const collection = {
    ...createTransactionCollection(access, table),
    ...createWatchers(direct.store, table, live, unlocks),
    ...own,
  } as Collection;
  definitions.set(collection, table.codec.definition);
  return collection;
}
