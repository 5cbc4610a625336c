import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { addNetworkStateListener } from 'expo-network';
import { AppState } from 'react-native';
import { z } from 'zod';
import {
  collection,
  createKeyStore,
  defineSchema,
  deleteDatabase,
  openDatabase,
} from '../../src/index.expo.ts';
import { ExpoDriver } from '../../src/platform/expo/driver.ts';
import { expoPlatform } from '../../src/platform/expo/index.ts';
import { openFile } from '../../src/platform/expo/open-file.ts';
import { CREATE, cases, codeOf, insert, runCase } from './connection-cases.ts';
import { build, defaultDatabaseDirectory, runtime } from './native-sqlite.cjs';

jest.mock('../../node_modules/expo-sqlite/build/ExpoSQLite', () => require('./native-sqlite.cjs'));
jest.mock('expo-network', () => ({ addNetworkStateListener: jest.fn() }));
jest.mock('expo-secure-store', () => {
  const items = new Map();
  const slot = (name) => /^[\w.-]+$/.exec(name)[0];
  return {
    getItemAsync: async (name) => items.get(slot(name)) ?? null,
    setItemAsync: async (name, text) => void items.set(slot(name), text),
    deleteItemAsync: async (name) => void items.delete(slot(name)),
  };
});
jest.mock('expo-crypto', () => ({
  getRandomValues: (bytes) => require('node:crypto').randomFillSync(bytes),
}));
jest.setTimeout(120_000);

afterEach(() => (build.hasCipher = true));
afterAll(() => rmSync(defaultDatabaseDirectory, { recursive: true }));

const key = new Uint8Array(32).fill(7);
const pets = collection(z.object({ name: z.string() }), { indexes: [['name']], search: ['name'] });
const definition = { version: 1, collections: { pets } };
const schema = defineSchema(definition);

cases.forEach(({ title, expected }, index) =>
  test(title, async () => expect(await runCase(index, expoPlatform)).toEqual(expected)),
);

test('a build without SQLCipher refuses a key before it makes a file', async () => {
  build.hasCipher = false;
  expect(await codeOf(expoPlatform.connect({ file: 'no-cipher', key }))).toBe('unsupported');
  expect(existsSync(join(defaultDatabaseDirectory, 'no-cipher.db'))).toBe(false);
});

test('an encrypted file opens only with its key', async () => {
  const db = await expoPlatform.connect({ file: 'sealed', key });
  await db.commit({ statements: [CREATE, insert(1, 'kept')] });
  await db.close();
  expect(await codeOf(expoPlatform.connect({ file: 'sealed' }))).toBe('wrong-key');
  expect(await codeOf(expoPlatform.connect({ file: 'sealed', key: new Uint8Array(32) }))).toBe('wrong-key');
  const again = await expoPlatform.connect({ file: 'sealed', key });
  expect(await again.query('SELECT v FROM t').finally(again.close)).toEqual([['kept']]);
});

test('a key on a plain file is refused', async () => {
  await (await expoPlatform.connect({ file: 'plain' })).close();
  await expect(expoPlatform.connect({ file: 'plain', key })).rejects.toThrow(
    /already exists without encryption/,
  );
});

test.each([
  ['full', 1],
  ['normal', 0],
])(
  'durability %s sets fullfsync to %i, which is what flushes an iPhone’s drive',
  async (durability, expected) => {
    const db = await expoPlatform.connect({ file: `flush-${durability}`, durability });
    expect(await db.query('PRAGMA fullfsync').finally(db.close)).toEqual([[expected]]);
  },
);

test('a commit’s values arrive as they would if they were bound', async () => {
  const values = [
    "it's ? -- ?1; DROP",
    'a\0b',
    '😀',
    '',
    -5,
    0.1 + 0.2,
    2 ** 53 - 1,
    1e21,
    Infinity,
    null,
    Uint8Array.of(0, 39),
  ];
  const db = await expoPlatform.connect({ file: 'values', memory: true });
  const statements = [
    { sql: 'CREATE TABLE t (v, "why?") -- ends in a comment', runs: [[]] },
    { sql: `INSERT INTO t (v, "why?") VALUES (?, '?')`, runs: values.map((value) => [value]) },
    { sql: 'INSERT INTO t VALUES (?2-?1, ?)', runs: [[-1, 2, '?']] },
  ];
  await db.commit({ statements });
  expect(await db.query('SELECT * FROM t').finally(db.close)).toEqual(
    [...values, 3].map((value) => [value, '?']),
  );
});

test('a reload after any native call of a write leaves the file unlocked, with all of the write or none', async () => {
  const guard = { sql: 'UPDATE t SET v = v', runs: [[]] };
  const statements = [insert(2, 'b'), insert(3, 'c')];
  for (let calls = 0, finished = false; !finished; calls++) {
    const file = `reload-${calls}`;
    const driver = new ExpoDriver(await openFile({ file }));
    await driver.commit({ statements: [CREATE, insert(1, 'a')] });
    await driver.rows('SELECT 1', []);
    const reloaded = new Promise((resolve) =>
      Object.assign(runtime, { callsLeft: calls, onReload: resolve }),
    );
    const write = driver
      .preview(statements, 'SELECT v FROM t', [])
      .then(() => driver.commit({ guard, statements }));
    finished = await Promise.race([write, reloaded]);
    runtime.callsLeft = Infinity;

    const next = await expoPlatform.connect({ file });
    await next.commit({ statements: [insert(4, 'd')] });
    expect(['ad', 'abcd']).toContain(
      (await next.query('SELECT v FROM t ORDER BY v').finally(next.close)).join(''),
    );
    expect(calls > 0 || !finished).toBe(true);
  }
});

test('a database that a backup restored without its key says how to start afresh, and that works', async () => {
  const options = async () => ({
    name: 'restored',
    schema,
    encryption: { key: await createKeyStore().getOrCreate('db') },
  });
  const before = await openDatabase(await options());
  await before.collections.pets.insert({ name: 'Rex' });
  await before.close();
  await createKeyStore().remove('db');

  await expect(openDatabase(await options())).rejects.toMatchObject({
    code: 'wrong-key',
    message: expect.stringContaining('deleteDatabase'),
  });
  await deleteDatabase({ name: 'restored' });
  const after = await openDatabase(await options());
  expect(await after.collections.pets.count().finally(after.close)).toBe(0);
});

test('a large import and its migration commit through the same script', async () => {
  const db = await openDatabase({ name: 'large', schema });
  await db.collections.pets.import(
    JSON.stringify(Array.from({ length: 1500 }, (_, i) => ({ name: `O'Neill ${i}` }))),
  );
  await db.close();
  const migrations = { 2: { pets: ({ name }) => ({ name: `Dr ${name}` }) } };
  const next = await openDatabase({
    name: 'large',
    schema: defineSchema({ ...definition, version: 2, migrations }),
  });
  expect(await next.collections.pets.count({ search: 'dr' }).finally(next.close)).toBe(1500);
});

test('Android’s reports of a network that has not changed wake nothing', () => {
  addNetworkStateListener.mockReturnValue({ remove() {} });
  const reasons = [];
  expoPlatform.onWake((reason) => reasons.push(reason));
  const report = (type, isInternetReachable) =>
    addNetworkStateListener.mock.lastCall[0]({ type, isConnected: type !== 'NONE', isInternetReachable });
  for (const state of [
    ['WIFI', false],
    ['WIFI', true],
    ['CELLULAR', true],
    ['NONE', false],
  ])
    for (let times = 0; times < 5; times++) report(...state);
  expect(reasons).toEqual(['online', 'online', 'online', 'offline']);
});

test('wakes on changes of network and on return to the foreground, until stopped', () => {
  const remove = jest.fn();
  addNetworkStateListener.mockReturnValue({ remove });
  const onAppState = jest.spyOn(AppState, 'addEventListener').mockReturnValue({ remove });
  const reasons = [];
  const stop = expoPlatform.onWake((reason) => reasons.push(reason));
  for (const isConnected of [false, true]) addNetworkStateListener.mock.lastCall[0]({ isConnected });
  for (const state of ['background', 'active']) onAppState.mock.lastCall[1](state);
  stop();
  expect(reasons).toEqual(['offline', 'online', 'foreground']);
  expect(remove).toHaveBeenCalledTimes(2);
});
