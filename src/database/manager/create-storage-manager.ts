import { HaversackError } from '../../errors.ts';
import { Emitter } from '../../platform/emitter.ts';
import type { Platform } from '../../platform/platform.ts';
import { isPlainText, MAX_ID_LENGTH, type RecordLimits } from '../../protocol/limits.ts';
import { decodeFields, encodeFields } from '../../schema/encoding.ts';
import { checkInputSize, checkRecordSize } from '../../schema/input-size.ts';
import { checkIdType } from '../../store/query/found.ts';
import { isVisible } from '../../store/records/row.ts';
import { atPosition } from '../../store/write/writer.ts';
import type { Database } from '../database.ts';
import { limitsOf } from '../options.ts';
import { createEventLog } from './event-log.ts';
import { KeyValues, type Writes } from './key-values.ts';
import { isDiskFailure, MemoryFallback } from './memory-fallback.ts';
import { settingsOf } from './settings.ts';
import type { StorageEvent, StorageManager, StorageManagerOptions } from './storage-manager.ts';

/** `refreshOnRead` starts at most one sync in this time. */
const REFRESH_EVERY_MS = 5000;

function checkKey(key: unknown): asserts key is string {
  if (isPlainText(key)) return;
  throw new HaversackError(
    'validation',
    `A key is text of 1 to ${MAX_ID_LENGTH} characters, without NUL or half a surrogate pair.`,
  );
}

function encodeEntry([key, value]: readonly [string, unknown], limits: RecordLimits): [string, string] {
  checkKey(key);
  try {
    if (value === undefined)
      throw new HaversackError('validation', 'undefined cannot be stored. Use remove, or null.');
    checkInputSize({ value }, undefined, limits, 'The value');
    return [key, checkRecordSize(encodeFields({ value }, limits.recordDepth), limits, 'The value')];
  } catch (error) {
    throw atPosition(error, `Key ${JSON.stringify(key)}`);
  }
}

/** Passes on what the engine does, as the manager's events. `isEcho` names writes that were announced while in memory. */
function forwardEvents(
  { assembly, collection }: KeyValues,
  emit: (event: StorageEvent) => void,
  isEcho: (key: string) => boolean,
): void {
  assembly.access.store.events.on(({ source, changes, records, conflicted, rejected }) => {
    const changed =
      changes?.map(({ key, after }) => [key.collection, key.id, isVisible(after)] as const) ?? records;
    for (const [name, key, present] of changed) {
      if (name === collection && !(source === 'local' && isEcho(key)))
        emit({ type: present ? 'set' : 'remove', key, source });
    }
    for (const key of conflicted)
      if (key.collection === collection) emit({ type: 'conflict', key: key.id, source });
    for (const { key, error } of rejected)
      if (key.collection === collection) emit({ type: 'error', key: key.id, source, error });
  });
  assembly.sync.engine?.runs.on(({ error }) =>
    emit(error ? { type: 'error', source: 'remote', error } : { type: 'sync', source: 'remote' }),
  );
}

export async function createStorageManager(
  platform: Platform,
  options: StorageManagerOptions = {},
): Promise<StorageManager> {
  const settings = settingsOf(options);
  const limits = limitsOf(settings.database);
  const log = createEventLog(options);
  const events = new Emitter<StorageEvent>();
  const emit = (event: StorageEvent): void => {
    log(event);
    events.emit(event);
  };

  let disk: KeyValues | undefined;
  let refreshedAt = -Infinity;
  const connect = async (): Promise<KeyValues> => {
    if (disk) return disk;
    disk = await KeyValues.open(platform, settings);
    forwardEvents(
      disk,
      emit,
      (key) => !!fallback?.held.has(key) && fallback.held.get(key) === writing.get(key),
    );
    return disk;
  };
  let writing: Writes = new Map();
  const writeToDisk = async (writes: Writes): Promise<void> =>
    (disk ?? (await connect())).write((writing = writes));
  const announceHeld = (writes: Writes, error: HaversackError): void => {
    emit({ type: 'error', source: 'local', error });
    for (const [key, text] of writes) emit({ type: text === null ? 'remove' : 'set', key, source: 'local' });
  };
  const fallback = options.memoryFallback
    ? new MemoryFallback(platform, writeToDisk, announceHeld)
    : undefined;
  await connect().catch((error: unknown) => {
    if (!fallback || !isDiskFailure(error)) throw error;
    fallback.failed(error);
    emit({ type: 'error', source: 'local', error });
  });

  const db = (): Database => {
    if (disk) return disk.assembly.db;
    throw fallback!.error!;
  };
  const write = async (writes: Writes): Promise<void> => {
    try {
      await (fallback ? fallback.write(writes) : writeToDisk(writes));
    } catch (error) {
      if (isDiskFailure(error)) emit({ type: 'error', source: 'local', error });
      throw error;
    }
  };
  const getMultiple = async <T>(keys: readonly string[]): Promise<(T | null)[]> => {
    keys.forEach(checkIdType);
    for (const key of keys) log({ type: 'get', key, source: 'local' });
    const held = fallback?.held;
    const stored = disk ? await disk.read(keys) : [];
    if (options.refreshOnRead && disk && Math.abs(platform.now() - refreshedAt) >= REFRESH_EVERY_MS) {
      refreshedAt = platform.now();
      // A failure reaches the app as an event.
      disk.assembly.sync.engine?.sync(false).catch(() => {});
    }
    return keys.map((key, index) => {
      const text = held?.get(key);
      return (text === undefined ? (stored[index] ?? null) : text && decodeFields(text).value) as T | null;
    });
  };

  return {
    set: async (key, value) => write(new Map([encodeEntry([key, value], limits)])),
    setMultiple: async (entries) => write(new Map(entries.map((entry) => encodeEntry(entry, limits)))),
    async remove(key) {
      checkKey(key);
      await write(new Map([[key, null]]));
    },
    get: async <T>(key: string) => (await getMultiple<T>([key]))[0] ?? null,
    getMultiple,
    async keys(prefix = '') {
      const held = fallback?.held ?? new Map<string, null>();
      const keys = new Set(await disk?.keys(prefix));
      for (const [key, text] of held) keys[text !== null && key.startsWith(prefix) ? 'add' : 'delete'](key);
      return [...keys].sort();
    },
    getStats: async () => db().stats(),
    async sync() {
      if (fallback?.error) await fallback.write(new Map());
      if (settings.database.sync) await db().sync.now();
    },
    addEventListener: (listener) => events.on(listener),
    get conflicts() {
      return db().conflicts;
    },
    get rejections() {
      return db().rejections;
    },
    get syncStatus() {
      const unopened = {
        state: 'error',
        pending: 0,
        pendingFiles: 0,
        progress: null,
        lastSyncedAt: null,
        error: fallback?.error ?? null,
      } as const;
      return disk?.assembly.db.sync.status ?? unopened;
    },
    get fallback() {
      return fallback?.error ? { error: fallback.error, keys: fallback.held.size } : null;
    },
    async close() {
      await fallback?.finish();
      await disk?.assembly.db.close();
    },
  };
}
