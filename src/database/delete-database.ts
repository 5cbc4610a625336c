import { HaversackError } from '../errors.ts';
import type { HostPlatform } from '../platform/platform.ts';
import { isPlainText } from '../protocol/limits.ts';
import { checkKey } from '../store/codec/cipher.ts';
import { SEAL, UNSENT_WORK_CHECKS, type UnsentWork, unsentWorkOf } from '../store/unsent-work.ts';
import { fileNameOf } from './create-database.ts';
import type { OpenDatabases } from './open-databases.ts';

export interface DeleteDatabaseOptions {
  name: string;
  /** Leave it out for a guest's database. */
  userId?: string;
  /** Node only: where the file is. The default is `.data`. */
  directory?: string;
  /** Only for seeing the unsent work in an encrypted file that this app does not have open. */
  encryption?: { key: Uint8Array };
  /** Deletes unsent work too. */
  force?: boolean;
}

function refuse(message: string): never {
  throw new HaversackError('invalid-argument', message);
}

function checkOptions(options: DeleteDatabaseOptions): void {
  if (typeof options !== 'object' || options === null) refuse('deleteDatabase takes { name, userId }.');
  const { name, userId, directory, encryption, force } = options;
  if (!isPlainText(name)) refuse('name must be text of 1 to 512 characters.');
  if (userId !== undefined && !isPlainText(userId)) refuse('userId must be text of 1 to 512 characters.');
  if (directory !== undefined && typeof directory !== 'string') refuse('directory must be a path.');
  if (force !== undefined && typeof force !== 'boolean') refuse('force must be true or false.');
  if (encryption) checkKey(encryption.key, 'encryption.key');
}

function unsentWorkError(
  name: string,
  { records, rejections, conflicts, files }: UnsentWork,
): HaversackError {
  const kinds = [
    [records, 'unsent record', 'sync'],
    [files, 'unsent file', 'let db.sync.now() finish'],
    [rejections, 'rejection', 'retry or discard each of db.rejections'],
    [conflicts, 'open conflict', 'resolve each of db.conflicts'],
  ] as const;
  const present = kinds.filter(([count]) => count > 0);
  const work = present.map(([count, noun]) => `${count} ${noun}${count === 1 ? '' : 's'}`).join(', ');
  const cure = present.map(([, , step]) => step).join(', and ');
  return new HaversackError(
    'unsent-work',
    `The database "${name}" was not deleted, since it holds work that exists nowhere else: ${work}. First ${cure}; or pass force: true to lose it.`,
  );
}

/** `deleteDatabase`, on a given platform. */
export async function deleteDatabase(
  platform: HostPlatform,
  databases: OpenDatabases,
  options: DeleteDatabaseOptions,
): Promise<void> {
  checkOptions(options);
  const { name, userId, directory, encryption, force } = options;
  const file = fileNameOf(name, userId);
  if (!force) await databases.finishWrites(file);
  const checks = force ? [] : UNSENT_WORK_CHECKS;
  const counts = await platform.remove({ file, directory, key: encryption?.key, checks, seal: SEAL });
  if (counts) throw unsentWorkError(name, unsentWorkOf(counts));
}
