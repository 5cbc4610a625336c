import { randomBytes } from 'node:crypto';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { createStorageManager } from '../../src/database/manager/create-storage-manager.ts';
import { configFromEnv, StorageFactory } from '../../src/index.node.ts';
import { nodePlatform } from '../../src/platform/node/index.ts';
import { signToken } from '../../src/server/index.ts';
import { eventually, petSchema, scratchDirectory, SECRET, serversOnPostgres } from './devices.ts';
import { smallDisk } from './disk.ts';
import { bytesOnDisk } from './raw-bytes.ts';

const startCloud = serversOnPostgres();
const getToken = () => signToken({ secret: SECRET, userId: 'ann' });
const BIG = randomBytes(50_000).toString('hex');
afterEach(() => void (vi.unstubAllEnvs(), vi.restoreAllMocks()));

async function manager({ platform = nodePlatform, directory = scratchDirectory(), ...options } = {}) {
  const storage = await createStorageManager(platform, { directory, ...options });
  onTestFinished(() => storage.close());
  const events = [];
  storage.addEventListener(({ type, key, source, error }) =>
    events.push([source, type, key ?? error?.code].filter(Boolean).join(' ')),
  );
  return Object.assign(storage, { events, directory });
}
const synced = ({ url }, options) =>
  manager({ profile: 'testing', userId: 'ann', sync: { url, getToken }, ...options });

describe('keys and values', () => {
  test('set, get, remove, batches, keys and statistics', async () => {
    const storage = await StorageFactory.createTestingStorage();
    await storage.set('user:1', { born: new Date(5) });
    await storage.setMultiple([
      ['user:2', 0],
      ['user%', false],
      ['empty', ''],
    ]);
    await storage.remove('user%');
    expect(await storage.getMultiple(['user:2', 'none', 'user:1', 'empty'])).toEqual([
      0,
      null,
      { born: new Date(5) },
      '',
    ]);
    expect([await storage.keys(), await storage.keys('user'), await storage.keys('user_')]).toEqual([
      ['empty', 'user:1', 'user:2'],
      ['user:1', 'user:2'],
      [],
    ]);
    await storage.sync();
    expect(await storage.getStats()).toMatchObject({
      totalItems: 3,
      pendingSync: 4,
      syncErrors: 0,
      syncSuccessRate: 1,
      timings: { write: { count: 3 } },
    });
    await storage.close();
    await expect(storage.get('empty')).rejects.toMatchObject({ code: 'closed' });
  });

  test.each([[NaN], [undefined], [new Set()]])(
    'a batch with %o names the key and writes nothing',
    async (bad) => {
      const storage = await manager();
      await expect(
        storage.setMultiple([
          ['good', 1],
          ['bad', bad],
        ]),
      ).rejects.toMatchObject({ code: 'validation', message: expect.stringContaining('"bad"') });
      expect([await storage.keys(), storage.events]).toEqual([[], []]);
    },
  );

  test('events tell of local and remote changes, conflicts and failures; the higher version wins', async () => {
    const cloud = await startCloud({ schema: petSchema() });
    const [a, b] = [await synced(cloud), await synced(cloud)];
    await a.setMultiple([
      ['k', 'a1'],
      ['other', 1],
    ]);
    await a.set('k', 'a2');
    await b.set('k', 'b1');
    for (const storage of [a, b]) await storage.sync();
    await a.remove('other');
    for (const storage of [a, b]) await storage.sync();
    await cloud.stop();
    await expect(b.sync()).rejects.toMatchObject({ code: 'offline' });
    await cloud.start();
    expect(b.events).toEqual([
      'local set k',
      'remote set k',
      'remote conflict k',
      'remote set other',
      'remote sync',
      'remote remove other',
      'remote sync',
      'remote error offline',
    ]);
    expect([await b.get('k'), await b.conflicts.list()]).toMatchObject(['a2', [{ mine: { value: 'b1' } }]]);
  });

  test('a write that the server refuses is an error event, and is kept', async () => {
    const storage = await synced(await startCloud({ authorize: () => false }));
    await storage.set('k', 1);
    await storage.sync();
    expect(storage.events).toContain('remote error k');
    expect(await storage.rejections.list()).toMatchObject([{ record: { id: 'k', value: 1 } }]);
  });

  test('prefixes separate stores, on the device and on the server', async () => {
    const cloud = await startCloud();
    const one = await synced(cloud, { profile: 'staging', storageKeyPrefix: 'one' });
    const two = await synced(cloud, {
      profile: 'staging',
      storageKeyPrefix: 'two',
      directory: one.directory,
    });
    await one.set('k', 1);
    for (const storage of [one, two]) await storage.sync();
    expect([await two.get('k'), two.events.filter((event) => event.includes('set'))]).toEqual([null, []]);
  });

  test('refreshOnRead answers from the device, and syncs behind it', async () => {
    const cloud = await startCloud();
    const [a, b] = [await synced(cloud), await synced(cloud, { refreshOnRead: true })];
    await a.set('k', 1).then(a.sync);
    expect(await b.get('k')).toBeNull();
    await eventually(async () =>
      expect([await b.get('k'), b.events]).toEqual([1, ['remote set k', 'remote sync']]),
    );
  });

  test('logging keeps to its level, and never shows a value', async () => {
    const [info, debug] = ['info', 'debug'].map((level) =>
      vi.spyOn(console, level).mockImplementation(() => {}),
    );
    for (const storage of [await manager(), await manager({ enableLogging: true })])
      await storage.set('k', 'secret').then(() => storage.get('k'));
    expect([info.mock.calls, debug.mock.calls]).toEqual([[['[haversack] local set "k"']], []]);
  });
});

describe('profiles', () => {
  test('development stays local, testing stays in memory, staging syncs by itself', async () => {
    const cloud = await startCloud();
    const [development, testing, staging] = await Promise.all(
      ['development', 'testing', 'staging'].map((profile) => synced(cloud, { profile })),
    );
    for (const storage of [development, testing, staging]) await storage.set('k', 'findme');
    await eventually(() => expect(staging.syncStatus.pending).toBe(0));
    expect([development.syncStatus, testing.syncStatus]).toMatchObject([
      { state: 'disabled' },
      { state: 'idle', pending: 1 },
    ]);
    expect([development, testing].map(({ directory }) => bytesOnDisk(directory).includes('findme'))).toEqual([
      true,
      false,
    ]);
  });

  test('production encrypts values at rest, and other devices still read them', async () => {
    const cloud = await startCloud();
    const [a, b] = [
      await synced(cloud, { profile: 'production' }),
      await synced(cloud, { profile: 'production' }),
    ];
    await a.set('plainkey', 'findme');
    for (const storage of [a, b]) await storage.sync();
    await b.set('plainkey', 'findme too');
    await b.close();
    expect(
      await (await manager({ profile: 'production', userId: 'ann', directory: b.directory })).get('plainkey'),
    ).toBe('findme too');
    for (const { directory } of [a, b]) {
      expect(bytesOnDisk(directory)).toContain('plainkey');
      expect(bytesOnDisk(directory)).not.toContain('findme');
    }
  });

  test('a store that moves up to production is encrypted in place, and does not move back down', async () => {
    const before = await manager();
    await before.set('k', 'findme');
    await before.close();
    const after = await manager({ profile: 'production', directory: before.directory });
    expect(await after.get('k')).toBe('findme');
    await after.close();
    expect(bytesOnDisk(before.directory)).not.toContain('findme');
    await expect(manager({ directory: before.directory })).rejects.toMatchObject({ code: 'wrong-key' });
  });
});

describe('settings', () => {
  test('they read as people write them', () => {
    expect(configFromEnv({})).toEqual({
      enableLocalStorage: true,
      storageKeyPrefix: 'haversack',
      syncIntervalMinutes: 5,
      maxOfflineDays: 30,
    });
    const env = {
      ENABLE_LOCAL_STORAGE: ' 0 ',
      ENABLE_CLOUD_SYNC: 'TRUE',
      GRAPHQL_ENDPOINT: '"https://a.example/graphql"\r',
      STORAGE_KEY_PREFIX: ' app ',
      SYNC_INTERVAL_MINUTES: '0.5 ',
      MAX_OFFLINE_DAYS: '',
    };
    expect(
      configFromEnv(
        Object.fromEntries(Object.entries(env).map(([name, value]) => [`EXPO_PUBLIC_${name}`, value])),
      ),
    ).toEqual({
      enableLocalStorage: false,
      enableCloudSync: true,
      graphqlEndpoint: 'https://a.example/graphql',
      storageKeyPrefix: 'app',
      syncIntervalMinutes: 0.5,
      maxOfflineDays: 30,
    });
  });

  test.each([
    ['ENABLE_CLOUD_SYNC', 'maybe'],
    ['SYNC_INTERVAL_MINUTES', '5 min'],
    ['MAX_OFFLINE_DAYS', '-1'],
    ['MAX_OFFLINE_DAYS', '1,000'],
    ['GRAPHQL_ENDPOINT', 'example.com'],
  ])('a bad %s is named', (name, value) =>
    expect(() => configFromEnv({ [`EXPO_PUBLIC_${name}`]: value })).toThrow(
      `EXPO_PUBLIC_${name} is "${value}"`,
    ),
  );

  test('the environment gives the manager its defaults', async () => {
    vi.stubEnv('EXPO_PUBLIC_ENABLE_LOCAL_STORAGE', 'false');
    vi.stubEnv('EXPO_PUBLIC_GRAPHQL_ENDPOINT', (await startCloud()).url);
    const storage = await manager({ profile: 'staging', userId: 'ann', sync: { getToken } });
    await storage.set('k', 1).then(storage.sync);
    expect([storage.syncStatus.pending, bytesOnDisk(storage.directory)]).toEqual([0, '']);
    await expect(manager({ profile: 'staging' })).rejects.toThrow('getToken');
  });
});

describe('the memory fallback', () => {
  test('is off unless asked for', async () => {
    const disk = smallDisk();
    const storage = await manager({ platform: disk.platform });
    await disk.fill();
    await expect(storage.set('k', BIG)).rejects.toMatchObject({ code: 'storage-full' });
    expect([await storage.get('k'), storage.events]).toEqual([null, ['local error storage-full']]);
  });

  test('reports itself, serves what it holds, and writes back once the disk allows', async () => {
    const disk = smallDisk();
    const storage = await manager({ platform: disk.platform, memoryFallback: true });
    await storage.set('old', 1);
    await disk.fill();
    await storage.set('k', BIG);
    await storage.remove('old');
    expect([await storage.getMultiple(['k', 'old']), await storage.keys()]).toEqual([[BIG, null], ['k']]);
    expect(storage.fallback).toMatchObject({ keys: 2, error: { code: 'storage-full' } });
    await expect(storage.close()).rejects.toThrow('in memory only');
    await disk.free();
    await eventually(() => expect(storage.fallback).toBeNull());
    expect(storage.events).toEqual([
      'local set old',
      'local error storage-full',
      'local set k',
      'local error storage-full',
      'local remove old',
    ]);
    expect(await (await manager({ directory: storage.directory })).getMultiple(['k', 'old'])).toEqual([
      BIG,
      null,
    ]);
  });

  test('covers a disk that is missing at the start', async () => {
    const disk = Object.assign(smallDisk(), { mounted: false });
    const storage = await manager({ platform: disk.platform, memoryFallback: true });
    await storage.set('k', 1);
    expect([await storage.get('k'), storage.fallback.error.code]).toEqual([1, 'storage-unavailable']);
    disk.mounted = true;
    await eventually(() => expect(storage.fallback).toBeNull());
    expect(await (await manager({ directory: storage.directory })).get('k')).toBe(1);
  });
});
