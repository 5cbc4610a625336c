import { open } from 'node:fs/promises';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { HaversackError, toHaversackError } from '../errors.ts';
import { createSyncServer, type SyncServerOptions } from '../server/index.ts';
import type { LogLevel } from '../server/logger.ts';
import { after } from '../server/timers.ts';

export interface ServeFlags {
  port: number;
  host: string;
  database: string;
  databaseSchema?: string;
  directDatabase?: string;
  files?: string;
  s3Bucket?: string;
  s3Endpoint?: string;
  s3Region?: string;
  s3Prefix?: string;
  secret?: string;
  jwksUrl?: string;
  issuer?: string;
  audience?: string;
  authorizedParties?: string;
  cors: string;
  auditLog?: string;
  metricsToken?: string;
  logLevel: LogLevel;
  config?: string;
}

const listOf = (text: string): string[] => text.split(',').map((item) => item.trim());

function authFrom(flags: ServeFlags): SyncServerOptions['auth'] {
  const { secret, jwksUrl, issuer, audience } = flags;
  const authorizedParties = flags.authorizedParties ? listOf(flags.authorizedParties) : undefined;
  if (secret && jwksUrl)
    throw new HaversackError('invalid-argument', 'Give a secret or a JWKS URL, not both.');
  // Either of the two tells this app's tokens from another's.
  if (jwksUrl)
    return {
      jwksUrl,
      issuer: issuer ?? '',
      audience: audience || (authorizedParties ? null : ''),
      authorizedParties,
    };
  if (secret) return { secret, issuer, audience, authorizedParties };
  throw new HaversackError(
    'invalid-argument',
    'The server needs a way to verify tokens, and there is no default secret. Either:\n' +
      '  export HAVERSACK_SECRET=$(openssl rand -hex 32)\n' +
      '  haversack serve --jwks-url <url> --issuer <issuer> --audience <audience>',
  );
}

/** The keys come from the environment alone, since other users of a machine can read a command's flags. */
function filesFrom({
  files,
  s3Bucket,
  s3Endpoint,
  s3Region,
  s3Prefix,
}: ServeFlags): SyncServerOptions['files'] {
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

async function loadConfig(file: string): Promise<Partial<SyncServerOptions>> {
  try {
    const { default: config } = (await import(pathToFileURL(resolve(file)).href)) as { default?: unknown };
    if (typeof config === 'object' && config !== null) return config;
    throw new Error('its default export must be an object, such as { schema, authorize }');
  } catch (error) {
    throw toHaversackError(error, 'invalid-argument', `Cannot load ${file}`);
  }
}

/** Resolves at the first signal. A second one ends the process at once, as it would by default. */
function stopSignal(): Promise<void> {
  return new Promise((stop) => {
    const onSignal = (): void => {
      // Later, because a terminal and a parent such as npm may each deliver the same Ctrl-C.
      after(1000, () => process.off('SIGINT', onSignal).off('SIGTERM', onSignal));
      stop();
    };
    process.on('SIGINT', onSignal).on('SIGTERM', onSignal);
  });
}

export async function serve(flags: ServeFlags): Promise<void> {
  const config = flags.config ? await loadConfig(flags.config) : {};
  const auth = config.auth ?? authFrom(flags);
  const trail = flags.auditLog ? await open(flags.auditLog, 'a', 0o600) : undefined;
  const stopped = stopSignal();
  const server = await createSyncServer({
    database: flags.database,
    databaseSchema: flags.databaseSchema || undefined,
    directDatabase: flags.directDatabase || undefined,
    files: filesFrom(flags),
    cors: flags.cors === '*' ? '*' : listOf(flags.cors),
    log: flags.logLevel,
    metrics: flags.metricsToken ? { token: flags.metricsToken } : true,
    // One write for each line, so that lines never interleave.
    audit: trail && ((event) => trail.write(`${JSON.stringify(event)}\n`)),
    ...config,
    auth,
  });
  try {
    const { url } = await server.listen({ port: flags.port, host: flags.host });
    // Standard output is left to the JSON log.
    console.error(`Haversack is syncing at ${url}`);
    await stopped;
  } finally {
    await server.close();
    await trail?.close();
  }
}
