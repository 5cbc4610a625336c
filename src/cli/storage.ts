import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { HaversackError, toHaversackError } from '../errors.ts';
import type { StorageOptions } from '../server/admin/open-upkeep.ts';
import type { SyncServerOptions } from '../server/index.ts';

/** Where a server keeps its records and files. */
export interface StorageFlags {
  database: string;
  databaseSchema?: string;
  directDatabase?: string;
  files?: string;
  s3Bucket?: string;
  s3Endpoint?: string;
  s3Region?: string;
  s3Prefix?: string;
  config?: string;
}

/** The keys come from the environment alone, since other users of a machine can read a command's flags. */
function filesFrom({
  files,
  s3Bucket,
  s3Endpoint,
  s3Region,
  s3Prefix,
}: StorageFlags): SyncServerOptions['files'] {
  if (!s3Bucket && (s3Endpoint || s3Prefix))
    throw new HaversackError('invalid-argument', 'To keep files in S3, name the bucket with --s3-bucket.');
  if (!s3Bucket) return files || undefined;
  if (files) throw new HaversackError('invalid-argument', 'Give --files or --s3-bucket, not both.');
  const { AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY, AWS_SESSION_TOKEN, AWS_REGION } = process.env;
  if (!AWS_ACCESS_KEY_ID || !AWS_SECRET_ACCESS_KEY)
    throw new HaversackError(
      'invalid-argument',
      '--s3-bucket needs AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY in the environment.',
    );
  return {
    s3: {
      bucket: s3Bucket,
      endpoint: s3Endpoint || undefined,
      region: s3Region || AWS_REGION || undefined,
      prefix: s3Prefix,
      accessKeyId: AWS_ACCESS_KEY_ID,
      secretAccessKey: AWS_SECRET_ACCESS_KEY,
      sessionToken: AWS_SESSION_TOKEN || undefined,
    },
  };
}

export async function loadConfig(file: string | undefined): Promise<Partial<SyncServerOptions>> {
  if (!file) return {};
  try {
    const { default: config } = (await import(pathToFileURL(resolve(file)).href)) as { default?: unknown };
    if (typeof config === 'object' && config !== null) return config;
    throw new Error('its default export must be an object, such as { schema, authorize }');
  } catch (error) {
    throw toHaversackError(error, 'invalid-argument', `Cannot load ${file}`);
  }
}

export function storageFrom(flags: StorageFlags): StorageOptions {
  return {
    database: flags.database,
    databaseSchema: flags.databaseSchema || undefined,
    directDatabase: flags.directDatabase || undefined,
    files: filesFrom(flags),
  };
}
