import { AwsV4Signer } from 'aws4fetch';
import type { FileStore } from './file-store.ts';

export interface S3Options {
  /** Such as `https://s3.eu-west-2.amazonaws.com`. Left out, it is Amazon's for the region. */
  endpoint?: string | undefined;
  bucket: string;
  /** `us-east-1` unless given. */
  region?: string | undefined;
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string | undefined;
  /** A folder in the bucket. Servers with different databases must not share one. */
  prefix?: string | undefined;
}

interface Request {
  readonly query?: Record<string, string>;
  readonly body?: Buffer;
}

const TIMEOUT_MS = 30_000;
const REMOVED_AT_ONCE = 16;

const textsOf = (xml: string, element: string): string[] =>
  Array.from(xml.matchAll(new RegExp(`<${element}>([^<]*)</${element}>`, 'g')), (match) => match[1]!);

/** Any service that has S3's object calls and ListObjectsV2, addressed by path. */
export function s3Store({ endpoint, bucket, region = 'us-east-1', prefix, ...keys }: S3Options): FileStore {
  const base = `${(endpoint ?? `https://s3.${region}.amazonaws.com`).replace(/\/+$/, '')}/${bucket}`;
  const folder = prefix ? prefix.replace(/\/*$/, '/') : '';

  /** Undefined if there is no such object. */
  async function send(
    method: string,
    path: string,
    { query, body }: Request = {},
  ): Promise<Buffer | undefined> {
    const address = `${base}${path}${query ? `?${new URLSearchParams(query)}` : ''}`;
    const { url, headers } = await new AwsV4Signer({
      ...keys,
      service: 's3',
      region,
      method,
      url: address,
    }).sign();
    const response = await fetch(url, {
      method,
      headers,
      body: body as BodyInit | undefined,
      redirect: 'error',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    const answer = Buffer.from(await response.arrayBuffer());
    if (response.ok) return answer;
    const [code = 'no code'] = textsOf(answer.toString(), 'Code');
    // A bucket that is not there must not pass for a file that is not there.
    if (code === 'NoSuchKey' && method !== 'PUT') return undefined;
    throw new Error(`S3 answered ${method} with HTTP ${response.status} (${code}).`);
  }

  async function list(key: string): Promise<string[]> {
    const start = key === '' ? folder : `${folder}${key}/`;
    const names = new Set<string>();
    const query: Record<string, string> = { 'list-type': '2', delimiter: '/', prefix: start };
    for (;;) {
      const xml = String(await send('GET', '', { query }));
      if (!xml.includes('<ListBucketResult')) throw new Error('The endpoint gave no S3 listing.');
      for (const path of [...textsOf(xml, 'Key'), ...textsOf(xml, 'Prefix')])
        if (path.length > start.length) names.add(path.slice(start.length).replace(/\/$/, ''));
      const [token] = textsOf(xml, 'NextContinuationToken');
      if (!token) return [...names];
      query['continuation-token'] = token;
    }
  }

  return {
    put: async (key, pieces) => void (await send('PUT', `/${folder}${key}`, { body: Buffer.concat(pieces) })),
    get: (key) => send('GET', `/${folder}${key}`),
    list,
    flush: async () => {},
    async remove(key) {
      const isPart = key.split('/').length === 3;
      const doomed = isPart ? [key] : (await list(key)).map((name) => `${key}/${name}`);
      while (doomed.length > 0)
        await Promise.all(
          doomed.splice(0, REMOVED_AT_ONCE).map((each) => send('DELETE', `/${folder}${each}`)),
        );
    },
  };
}
