import { HaversackError } from '../errors.ts';
import { DEFAULT_LIMITS, isPlainText, MAX_RECORD_DEPTH, type RecordLimits } from '../protocol/limits.ts';
import type { Schema } from '../schema/define-schema.ts';
import { checkKey } from '../store/codec/cipher.ts';
import type { GetFieldKey } from '../store/codec/field-keys.ts';
import { checkSyncOptions, type SyncOptions } from '../sync/options.ts';

export interface DatabaseOptions<S extends Schema = Schema> {
  /** There is one database for each name and user. */
  name: string;
  schema: S;
  /** The `sub` of the user's token. Leave it out for a guest, whose database cannot sync. */
  userId?: string;
  /** Node only: where the file goes. The default is `.data`. */
  directory?: string;
  /** Keeps nothing on disk. For tests. */
  memory?: boolean;
  sync?: SyncOptions;
  /** Encrypts the whole file with a 32-byte key, on devices and in Node. */
  encryption?: { key: Uint8Array };
  /** The keys for fields that collections list as `encrypted`. */
  getFieldKey?: GetFieldKey;
  /**
   * A write survives the app's crash under both. Only `'full'` also survives a power cut, at the cost
   * of a disk flush. The default is `'full'` on devices and in browsers, and `'normal'` in Node.
   */
  durability?: 'full' | 'normal';
  limits?: Partial<RecordLimits>;
  /** Past this size the app's own writes fail with `storage-full`. Deletes and sync go on. */
  maxBytes?: number;
  /** The age at which clean-up may take audit entries, cached records and unused files. The default is 30. */
  maxOfflineDays?: number;
  /** Keeps a local trail of changes, for `db.audit`. */
  audit?: boolean;
}

export const DEFAULT_MAX_OFFLINE_DAYS = 30;

function refuse(message: string): never {
  throw new HaversackError('invalid-argument', message);
}

export function limitsOf({ limits = {} }: Pick<DatabaseOptions, 'limits'>): RecordLimits {
  const all = { ...DEFAULT_LIMITS };
  for (const [name, value] of Object.entries(limits)) {
    if (value === undefined) continue;
    if (!(name in all)) refuse(`There is no limit "${name}". The limits are ${Object.keys(all).join(', ')}.`);
    if (!Number.isSafeInteger(value) || value < 1) refuse(`limits.${name} must be a whole number from 1.`);
    all[name as keyof RecordLimits] = value;
  }
  if (all.recordDepth > MAX_RECORD_DEPTH) refuse(`limits.recordDepth can be at most ${MAX_RECORD_DEPTH}.`);
  return all;
}

export function checkOptions(options: DatabaseOptions): void {
  const { name, schema, userId, sync, encryption, durability } = options;
  if (!isPlainText(name)) refuse('name must be text of 1 to 512 characters.');
  if (!schema?.collections || !schema.migrations) refuse('schema must come from defineSchema.');
  if (userId !== undefined && !isPlainText(userId)) refuse('userId must be text of 1 to 512 characters.');
  if (sync) {
    if (userId === undefined) refuse(`A database that syncs needs userId: the "sub" of the user's token.`);
    checkSyncOptions(sync);
  }
  if (encryption) checkKey(encryption.key, 'encryption.key');
  if (durability !== undefined && durability !== 'full' && durability !== 'normal')
    refuse(`durability must be 'full' or 'normal'.`);
  for (const option of ['maxBytes', 'maxOfflineDays'] as const) {
    const value = options[option];
    if (value !== undefined && !(typeof value === 'number' && value > 0))
      refuse(`${option} must be a number above 0.`);
  }
  const sealed = Object.keys(schema.collections).find((key) => schema.collections[key]!.encrypted.length > 0);
  if (sealed && typeof options.getFieldKey !== 'function')
    refuse(`"${sealed}" has encrypted fields, so openDatabase needs getFieldKey.`);
}
