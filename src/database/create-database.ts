import type { Platform } from '../platform/platform.ts';
import { Random } from '../platform/random.ts';
import { fingerprint } from '../protocol/space-id.ts';
import type { Schema } from '../schema/define-schema.ts';
import { readAudit } from '../store/commit/audit.ts';
import { LiveQueries } from '../store/live/live-queries.ts';
import { openStore } from '../store/open/open-store.ts';
import { DirectAccess } from './access.ts';
import { check, repair } from './check.ts';
import { cleanUp, cleanUpRegularly, DAY_MS } from './clean-up.ts';
import { createConflicts } from './conflicts/conflicts.ts';
import { followSharedLog, sharesLog } from './conflicts/shared-log.ts';
import { createCollection } from './create-collection.ts';
import type { Database } from './database.ts';
import { exportLines } from './export.ts';
import { importExport } from './import/import-export.ts';
import { NO_FILES, openFileRoom } from './open-files.ts';
import { checkOptions, type DatabaseOptions, DEFAULT_MAX_OFFLINE_DAYS, limitsOf } from './options.ts';
import { createRejections } from './rejections.ts';
import { createSetAside } from './set-aside.ts';
import { createSpaces } from './spaces.ts';
import { Meters, readStats } from './stats.ts';
import { Sync } from './sync-control.ts';
import { runTransaction } from './transaction.ts';
import { runUndoable } from './undoable.ts';
import { workings } from './workings.ts';

/** A database, and the parts behind it that the storage manager builds on. */
export interface Assembly {
  readonly db: Database;
  readonly access: DirectAccess;
  readonly sync: Sync;
}

/** Readable, safe on any file system, and different for each name and user. */
export function fileNameOf(name: string, userId: string | undefined): string {
  const readable = name
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '-')
    .replace(/^-/, '')
    .slice(0, 40);
  return `${readable || 'db'}-${fingerprint(JSON.stringify([name, userId ?? null]))}`;
}

export async function assemble(
  platform: Platform,
  options: DatabaseOptions,
  valueKey?: Uint8Array,
): Promise<Assembly> {
  checkOptions(options);
  const { schema, userId, directory, memory, durability, getFieldKey, audit = false } = options;
  const limits = limitsOf(options);
  const file = fileNameOf(options.name, userId);
  const connection = await platform.connect({
    file,
    directory,
    memory,
    durability,
    key: options.encryption?.key,
  });
  const store = await openStore({
    platform,
    userId,
    connection,
    schema,
    limits,
    random: new Random(platform),
    getFieldKey,
    valueKey,
    audit,
  });

  const tables = [...store.tables.values()];
  const maxOfflineDays = options.maxOfflineDays ?? DEFAULT_MAX_OFFLINE_DAYS;
  const place = memory ? undefined : { file, directory };
  const files = await openFileRoom({ store, place, graceMs: maxOfflineDays * DAY_MS });
  const rules = { maxOfflineDays, syncs: options.sync !== undefined, files };
  if (rules.syncs && sharesLog(store)) store.beforeCommit = followSharedLog;
  const meters = new Meters();
  const access = new DirectAccess(store, meters, options.maxBytes, rules);
  const live = new LiveQueries(store);
  const sync = new Sync(store, options.sync, userId, files);
  const stopCleaning =
    audit || files || tables.some(({ codec }) => codec.definition.cache)
      ? cleanUpRegularly(store, rules)
      : undefined;
  sync.engine?.runs.on(({ error, ms }) => {
    meters.sync.add(ms);
    if (error) meters.failedSyncs++;
  });

  let closing: Promise<void> | undefined;
  const db: Database = {
    userId,
    collections: Object.fromEntries(
      tables.map((table) => [table.name, createCollection(access, table, live)]),
    ),
    sync: sync.control,
    spaces: createSpaces(store, sync, userId),
    conflicts: createConflicts(access),
    rejections: createRejections(access, sync.resolvers),
    setAside: createSetAside(store),
    files: files?.files ?? NO_FILES,
    transaction: (work) => runTransaction(access, rules.syncs, work),
    undoable: (work) => runUndoable(access, rules.syncs, work),
    stats: () => readStats(store, meters),
    audit: ({ after = 0, limit = 1000 } = {}) => readAudit(store, after, limit),
    check: () => check(store),
    async repair() {
      const report = await repair(store);
      await sync.ifReachable((engine) => engine.sync(true));
      return report;
    },
    cleanUp: () => cleanUp(store, rules),
    export: (exportOptions) => exportLines(store, files, exportOptions),
    import: (source, importOptions) =>
      importExport(access, files, () => sync.learnSpaces(), source, importOptions),
    close() {
      stopCleaning?.();
      sync.close();
      files?.close();
      live.stopAll();
      return (closing ??= store.close());
    },
  };
  workings.set(db, { store, live, engine: sync.engine });
  return { db, access, sync };
}

/** `openDatabase`, on a given platform. */
export async function createDatabase<S extends Schema>(
  platform: Platform,
  options: DatabaseOptions<S>,
): Promise<Database<S>> {
  return (await assemble(platform, options)).db as unknown as Database<S>;
}
