import { HaversackError } from '../../errors.ts';
import type { SyncOptions } from '../../sync/options.ts';
import type { DatabaseOptions } from '../options.ts';
import { configFromEnv } from './config-from-env.ts';
import type { StorageManagerOptions, StorageProfile } from './storage-manager.ts';

const PROFILES: Record<
  StorageProfile,
  { memory: boolean; syncs: boolean; auto: boolean; encrypts: boolean }
> = {
  development: { memory: false, syncs: false, auto: true, encrypts: false },
  testing: { memory: true, syncs: true, auto: false, encrypts: false },
  staging: { memory: false, syncs: true, auto: true, encrypts: false },
  production: { memory: false, syncs: true, auto: true, encrypts: true },
};

export interface Settings {
  readonly prefix: string;
  readonly encryptsValues: boolean;
  readonly database: Omit<DatabaseOptions, 'schema'>;
}

function refuse(message: string): never {
  throw new HaversackError('invalid-argument', message);
}

/** What the caller passed beats the environment, which beats the profile. */
export function settingsOf(options: StorageManagerOptions): Settings {
  const name = options.profile ?? 'development';
  if (!Object.keys(PROFILES).includes(name))
    refuse(`There is no profile "${name}". Use ${Object.keys(PROFILES).join(', ')}.`);
  const profile = PROFILES[name];
  const env = configFromEnv();
  const prefix = options.storageKeyPrefix ?? env.storageKeyPrefix;
  const url = options.sync?.url ?? options.graphqlEndpoint ?? env.graphqlEndpoint;
  const asked = options.enableCloudSync ?? env.enableCloudSync;

  let sync: SyncOptions | undefined;
  if (asked ?? (options.profile === undefined || profile.syncs)) {
    const intervalMs = (options.syncIntervalMinutes ?? env.syncIntervalMinutes) * 60_000;
    if (options.sync) {
      sync = {
        auto: profile.auto,
        intervalMs,
        ...options.sync,
        url: url ?? refuse('Sync needs sync.url or EXPO_PUBLIC_GRAPHQL_ENDPOINT.'),
      };
    } else if (url && profile.auto && (asked || profile.syncs)) {
      refuse(
        'Sync is on, so the storage manager needs userId and sync.getToken. Or set enableCloudSync to false.',
      );
    }
  }
  const memory =
    options.memory ?? (profile.memory || !(options.enableLocalStorage ?? env.enableLocalStorage));
  const maxOfflineDays = options.maxOfflineDays ?? env.maxOfflineDays;
  return {
    prefix,
    encryptsValues: profile.encrypts && !memory,
    database: {
      ...options,
      name: JSON.stringify(['storage', prefix, options.name ?? '']),
      memory,
      sync,
      maxOfflineDays,
    },
  };
}
