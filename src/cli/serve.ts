import { open } from 'node:fs/promises';
import { HaversackError } from '../errors.ts';
import { createSyncServer, type SyncServerOptions } from '../server/index.ts';
import type { LogLevel } from '../server/logger.ts';
import { after } from '../server/timers.ts';
import { loadConfig, type StorageFlags, storageFrom } from './storage.ts';

export interface ServeFlags extends StorageFlags {
  port: number;
  host: string;
  secret?: string;
  jwksUrl?: string;
  issuer?: string;
  audience?: string;
  authorizedParties?: string;
  cors: string;
  auditLog?: string;
  metricsToken?: string;
  logLevel: LogLevel;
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
  const config = await loadConfig(flags.config);
  const auth = config.auth ?? authFrom(flags);
  const trail = flags.auditLog ? await open(flags.auditLog, 'a', 0o600) : undefined;
  const stopped = stopSignal();
  const server = await createSyncServer({
    ...storageFrom(flags),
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
