import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { AwsClient } from 'aws4fetch';
import { freePort, startDaemon } from './daemon.ts';
import { requireProgram } from './programs.ts';

export const S3_KEYS = { accessKeyId: 'haversack', secretAccessKey: 'a secret for a test' };

export interface Minio {
  endpoint: string;
  /** The first thousand keys under a prefix. */
  keys(prefix: string): Promise<string[]>;
  close(): Promise<void>;
}

/** A real MinIO on loopback, with one empty bucket. */
export async function startMinio(bucket: string): Promise<Minio> {
  const program = requireProgram('minio');
  const folder = await mkdtemp(join(tmpdir(), 'haversack-minio-'));
  const port = await freePort();
  const endpoint = `http://127.0.0.1:${port}`;
  const client = new AwsClient({ ...S3_KEYS, service: 's3', region: 'us-east-1', retries: 0 });
  const args = ['server', '--quiet', '--address', `127.0.0.1:${port}`, '--certs-dir', join(folder, 'certs')];
  const stop = await startDaemon(program, [...args, join(folder, 'data')], port, {
    env: {
      MINIO_ROOT_USER: S3_KEYS.accessKeyId,
      MINIO_ROOT_PASSWORD: S3_KEYS.secretAccessKey,
      MINIO_BROWSER: 'off',
      // Otherwise it asks its makers for a newer version.
      MINIO_UPDATE: 'off',
    },
    isReady: () =>
      client.fetch(`${endpoint}/${bucket}`, { method: 'PUT' }).then(
        ({ ok }) => ok,
        () => false,
      ),
  });
  return {
    endpoint,
    async keys(prefix) {
      const listing = await client.fetch(`${endpoint}/${bucket}?list-type=2&prefix=${prefix}`);
      if (!listing.ok) throw new Error(await listing.text());
      return Array.from((await listing.text()).matchAll(/<Key>([^<]*)/g), (match) => match[1]!);
    },
    close: () => stop().then(() => rm(folder, { recursive: true, force: true })),
  };
}
