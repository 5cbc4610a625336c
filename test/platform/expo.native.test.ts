import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { addNetworkStateListener } from 'expo-network';
import { AppState } from 'react-native';
import { expoPlatform } from '../../src/platform/expo/index.ts';
import { CREATE, cases, codeOf, insert, runCase } from './connection-cases.ts';
import { build, defaultDatabaseDirectory } from './native-sqlite.cjs';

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
jest.setTimeout(120_000);

afterEach(() => (build.hasCipher = true));
afterAll(() => rmSync(defaultDatabaseDirectory, { recursive: true }));

const key = new Uint8Array(32).fill(7);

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
