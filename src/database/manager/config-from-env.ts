import { HaversackError } from '../../errors.ts';

/** The storage manager's settings that can come from the environment. */
export interface StorageConfig {
  /** False keeps data in memory. */
  enableLocalStorage: boolean;
  /** Undefined leaves it to the profile. */
  enableCloudSync: boolean | undefined;
  graphqlEndpoint: string | undefined;
  /** Stores with different prefixes share nothing, on the device or on the server. */
  storageKeyPrefix: string;
  syncIntervalMinutes: number;
  maxOfflineDays: number;
}

type Env = Readonly<Record<string, string | undefined>>;

const BOOLEANS = new Map([
  ...['true', '1', 'yes', 'on'].map((word) => [word, true] as const),
  ...['false', '0', 'no', 'off'].map((word) => [word, false] as const),
]);

/** 24 days, past which timers overflow. */
const MAX_MINUTES = 34_560;

function processEnv(): Env {
  return (globalThis as { process?: { env?: Env } }).process?.env ?? {};
}

/**
 * Reads the `EXPO_PUBLIC_…` settings. Expo inlines only those that an app's own code spells out, so
 * in an app pass them in: `{ EXPO_PUBLIC_X: process.env.EXPO_PUBLIC_X }`.
 */
export function configFromEnv(env: Env = processEnv()): StorageConfig {
  function setting<T>(
    shortName: string,
    expected: string,
    parse: (text: string) => T | undefined,
  ): T | undefined {
    const name = `EXPO_PUBLIC_${shortName}`;
    const text = String(env[name] ?? '')
      .trim()
      .replace(/^(["'])(.*)\1$/, '$2')
      .trim();
    if (text === '') return undefined;
    const value = parse(text);
    if (value !== undefined) return value;
    throw new HaversackError(
      'invalid-argument',
      `${name} is ${JSON.stringify(env[name])}, but must be ${expected}.`,
    );
  }
  const flag = (name: string): boolean | undefined =>
    setting(name, 'true or false', (text) => BOOLEANS.get(text.toLowerCase()));
  const amount = (name: string, max: number): number | undefined =>
    setting(name, `a number above 0 and up to ${max}, such as 5 or 0.5`, (text) => {
      const value = /^(?:\d+\.?\d*|\.\d+)$/.test(text) ? Number(text) : 0;
      return value > 0 && value <= max ? value : undefined;
    });

  return {
    enableLocalStorage: flag('ENABLE_LOCAL_STORAGE') ?? true,
    enableCloudSync: flag('ENABLE_CLOUD_SYNC'),
    graphqlEndpoint: setting('GRAPHQL_ENDPOINT', 'an address such as https://example.com/graphql', (text) =>
      /^https?:\/\/\S+$/i.test(text) ? text : undefined,
    ),
    storageKeyPrefix: setting('STORAGE_KEY_PREFIX', 'text', (text) => text) ?? 'haversack',
    syncIntervalMinutes: amount('SYNC_INTERVAL_MINUTES', MAX_MINUTES) ?? 5,
    maxOfflineDays: amount('MAX_OFFLINE_DAYS', 100_000) ?? 30,
  };
}
