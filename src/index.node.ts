import { bindPlatform } from './database/bind-platform.ts';
import { fileField, type FileOptions, type FileSchema } from './files/file-field.ts';
import { nodePlatform } from './platform/node/index.ts';

export * from './database/exports.ts';
export type { DeleteDatabaseOptions } from './database/delete-database.ts';
export { requestPersistentStorage } from './platform/persist.ts';
export const { openDatabase, deleteDatabase, StorageFactory, generateId, generateKey, createKeyStore } =
  bindPlatform(nodePlatform);

/** A field that holds a file: what `db.files.add` gives. */
export function file(options: FileOptions = {}): FileSchema {
  return fileField(options, () => import('./files/on-node.ts'));
}
