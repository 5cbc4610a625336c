import { bindPlatform } from './database/bind-platform.ts';
import { fileField, type FileOptions, type FileSchema } from './files/file-field.ts';
import { webPlatform } from './platform/web/index.ts';

export * from './database/exports.ts';
export type { DeleteDatabaseOptions } from './database/delete-database.ts';
export { requestPersistentStorage } from './platform/web/persist.ts';
export const { openDatabase, deleteDatabase, StorageFactory, generateId, generateKey, createKeyStore } =
  bindPlatform(webPlatform);

/** A field that holds a file: what `db.files.add` gives. */
export function file(options: FileOptions = {}): FileSchema {
  return fileField(options, () => import('./files/on-web.ts'));
}
