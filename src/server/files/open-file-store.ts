import { join } from 'node:path';
import { HaversackError } from '../../errors.ts';
import { POSTGRES_URL } from '../sql/open-server-database.ts';
import { UnavailableError } from '../unavailable-error.ts';
import type { FileStore } from './file-store.ts';
import { folderStore } from './folder-store.ts';
import { memoryStore } from './memory-store.ts';
import type { S3Options } from './s3-store.ts';

/** A folder, or a bucket. */
export type FilesOption = string | { s3: S3Options };

function refuse(message: string): never {
  throw new HaversackError('invalid-argument', message);
}

function checkS3(s3: S3Options): void {
  for (const name of ['bucket', 'accessKeyId', 'secretAccessKey'] as const)
    if (typeof s3[name] !== 'string' || s3[name] === '') refuse(`files.s3.${name} is missing.`);
  if (!/^[\w.-]+$/.test(s3.bucket)) refuse("files.s3.bucket must be a bucket's name, with no slash.");
  if (s3.endpoint !== undefined && !/^https?:\/\/[^\s?#@]+$/i.test(s3.endpoint))
    refuse('files.s3.endpoint must be an address such as https://s3.example.com.');
  if (s3.prefix && !/^[\w-]+(\/[\w-]+)*\/?$/.test(s3.prefix))
    refuse('files.s3.prefix may hold letters, digits, "_" and "-", with "/" between folders.');
}

/** Its failures become a 503, so that devices keep their files and try again. */
function guarded(store: FileStore): FileStore {
  const failed = (cause: unknown): never => {
    throw new UnavailableError('file store', cause);
  };
  return {
    put: (key, pieces) => store.put(key, pieces).catch(failed),
    get: (key) => store.get(key).catch(failed),
    list: (key) => store.list(key).catch(failed),
    flush: (key) => store.flush(key).catch(failed),
    remove: (key) => store.remove(key).catch(failed),
  };
}

/** Undefined for a server on Postgres with no `files`: a folder on one instance would be out of the others' reach. */
export async function openFileStore(
  files: FilesOption | undefined,
  database: string,
): Promise<FileStore | undefined> {
  if (files === undefined) {
    if (typeof database !== 'string' || POSTGRES_URL.test(database)) return undefined;
    return database === 'memory://' ? memoryStore() : guarded(folderStore(join(database, 'files')));
  }
  if (typeof files === 'string' && files !== '' && !/^[a-z][\w+.-]+:\/\//i.test(files))
    return guarded(folderStore(files));
  if (typeof files !== 'object' || !files?.s3)
    refuse(
      '`files` must be a directory, or { s3: { endpoint, bucket, region, accessKeyId, secretAccessKey } }.',
    );
  checkS3(files.s3);
  return guarded((await import('./s3-store.ts')).s3Store(files.s3));
}
