import { HaversackError } from '../../errors.ts';
import { fingerprint } from '../../protocol/space-id.ts';
import { stepsAfter } from '../../schema/migrate.ts';
import { outline } from '../../schema/outline.ts';
import { own } from '../../schema/values.ts';
import type { Batch } from '../commit/batch.ts';
import { writeLayoutName } from '../commit/state-table.ts';
import type { Store } from '../commit/store.ts';
import { notePastDeletions } from '../ledger/deletions.ts';
import {
  createEmptyIndexes,
  createIndexes,
  dropListIndex,
  resetWordIndexes,
} from '../records/app-indexes.ts';
import { FORMAT_1_COLUMNS } from '../records/row-codec.ts';
import { SEARCH_VERSION } from '../records/search-text.ts';
import { bindingChildren, type Table } from '../records/table.ts';
import { reviewRows } from '../write/review.ts';
import { writeEncryptionMemory } from './encryption-memory.ts';
import { dropMeta, FILES_LINKED, metaStatement, readMeta } from './meta-table.ts';
import { writeRules } from './rules.ts';
import { FORMAT_VERSION, readFormat, upgradeFormat1 } from './tables.ts';

/** All that the app's schema decides about how the file is arranged. */
interface Layout {
  version: number;
  /** By collection: a fingerprint of what its rows depend on. */
  collections: Record<string, string>;
  indexes: string[];
  searchTables: string[];
  listIndexes?: string[];
  /** The relations in which a delete bears on the children. */
  deleteRules?: string[];
}

function layoutOf(store: Store): Layout {
  const tables = [...store.tables.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  const shape = ({ name, codec: { definition }, collated, indexed, wordIndexes }: Table): string => {
    const { schema, search, lazy, encrypted } = definition;
    const migrations = stepsAfter(store.schema, name, 0).map(([version]) => version);
    return fingerprint(
      JSON.stringify([
        outline(schema),
        search,
        lazy,
        encrypted,
        migrations,
        SEARCH_VERSION,
        store.packer.encrypts,
        [collated, indexed.filter(({ keys, kinds }) => keys.length > 1 || kinds.has('list'))].map((paths) =>
          paths.map((path) => path.name),
        ),
        wordIndexes.map((index) => index.name),
      ]),
    );
  };
  return {
    version: store.schema.version,
    collections: Object.fromEntries(tables.map((table) => [table.name, shape(table)])),
    indexes: tables.flatMap((table) => table.indexes.map(({ name }) => name)),
    searchTables: tables.flatMap((table) => table.wordIndexes.map(({ name }) => name)),
    listIndexes: tables.flatMap((table) => table.listIndexes.map(({ name }) => name)),
    deleteRules: tables.flatMap((table) =>
      bindingChildren(table).map(({ link }) => `${table.name}/${link.child}/${link.name}/${link.onDelete}`),
    ),
  };
}

async function rearrange(batch: Batch, next: Layout, name: string): Promise<void> {
  const { store } = batch;
  const stored = (await readMeta(store)).get('layout');
  const old: Layout = stored
    ? JSON.parse(stored)
    : { version: 0, collections: {}, indexes: [], searchTables: [] };
  if (old.version > next.version) {
    const message = `This database has schema version ${old.version} and the app has ${next.version}. Update the app; the data is untouched.`;
    throw new HaversackError('upgrade-required', message);
  }
  batch.rebuild = batch.sweeping = true;
  // In the same commit, so that the app before can still open the file if a migration fails.
  const isFormat1 = (await readFormat(store)) === 1;
  if (isFormat1) upgradeFormat1(batch);
  for (const index of old.indexes)
    if (!next.indexes.includes(index)) batch.run(`DROP INDEX IF EXISTS ${index}`);
  for (const table of old.searchTables)
    if (!next.searchTables.includes(table)) batch.run(`DROP TABLE IF EXISTS ${table}`);
  for (const index of old.listIndexes ?? []) dropListIndex(batch, index);
  const newRules = next.deleteRules!.filter((rule) => !old.deleteRules?.includes(rule));
  if (newRules.length > 0)
    notePastDeletions(
      batch,
      newRules.map((rule) => rule.split('/', 1)[0]!),
    );
  const rewritten = new Set<Table>();
  for (const table of store.tables.values()) {
    const was = own(old.collections, table.name);
    if (was === next.collections[table.name] && old.version === next.version) continue;
    resetWordIndexes(batch, table);
    const scan = store.records.scan(table.name, isFormat1 ? FORMAT_1_COLUMNS : undefined);
    const derived = await reviewRows(batch, scan, { unchecked: was === undefined, viewsAt: old.version });
    writeRules(batch, table, derived);
    writeEncryptionMemory(batch, table);
    rewritten.add(table);
  }
  // Last, since no statement may read the rows between their emptying and their writing.
  for (const table of store.tables.values()) {
    const isLarge =
      batch.stage && rewritten.has(table) && table.indexes.length + table.listIndexes.length > 0;
    if (isLarge) await createEmptyIndexes(store, batch, table);
    else createIndexes(batch, table);
  }
  batch.statements.push(metaStatement('layout', JSON.stringify(next)));
  dropMeta(batch, FILES_LINKED);
  writeLayoutName(batch, name);
}

/**
 * Brings the file in line with the app's schema in one commit: its format, indexes and views. True if it had to.
 * Copies carry their own schema version, and are migrated when read.
 */
export async function applyLayout(store: Store): Promise<boolean> {
  const next = layoutOf(store);
  const name = fingerprint(JSON.stringify([FORMAT_VERSION, next]));
  const differs = store.storedLayout !== name;
  if (differs) {
    await store.write(
      'local',
      (batch) => (store.storedLayout === name ? undefined : rearrange(batch, next, name)),
      true,
    );
  }
  store.layout = name;
  return differs;
}
