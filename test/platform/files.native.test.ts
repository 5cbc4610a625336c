import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { renderHook, waitFor } from '@testing-library/react-native';
import { File } from 'expo-file-system';
import { z } from 'zod';
import { collection, defineSchema, deleteDatabase, file, openDatabase } from '../../src/index.expo.ts';
import { useFile } from '../../src/react/use-file.ts';
import { documents, handles } from './native-files.cjs';
import { defaultDatabaseDirectory } from './native-sqlite.cjs';

jest.mock('../../node_modules/expo-sqlite/build/ExpoSQLite', () => require('./native-sqlite.cjs'));
jest.mock('../../node_modules/expo-file-system/src/ExpoFileSystem', () => require('./native-files.cjs'));
jest.unmock('expo-file-system');
jest.mock('expo-network', () => ({}));
jest.mock('expo-secure-store', () => ({}));
jest.mock('expo-crypto', () => ({
  CryptoDigestAlgorithm: { SHA256: 'sha256' },
  digest: async (name, bytes) =>
    Uint8Array.from(require('node:crypto').createHash(name).update(bytes).digest()).buffer,
  randomUUID: () => require('node:crypto').randomUUID(),
  getRandomValues: (bytes) => require('node:crypto').randomFillSync(bytes),
}));

afterAll(() => [defaultDatabaseDirectory, documents].forEach((path) => rmSync(path, { recursive: true })));

const schema = defineSchema({ version: 1, collections: { pets: collection(z.object({ photo: file() })) } });
const BYTES = Buffer.from(Uint8Array.from({ length: 2_000_003 }, (_, at) => at % 251));

test('a picked file is copied, shows under a fitting extension after a restart, and goes with its database', async () => {
  const picked = join(documents, 'my roof #1.jpg');
  writeFileSync(picked, BYTES);
  const first = await openDatabase({ name: 'app', schema });
  const photo = await first.files.add(picked);
  expect(photo).toMatchObject({ name: 'my roof #1.jpg', type: 'image/jpeg', size: BYTES.length });
  await first.collections.pets.insert({ photo });
  const again = await first.files.add(new File(await first.files.uri(photo)));
  await expect(first.files.add(`${picked}x`)).rejects.toThrow('could not be read');
  await first.close();
  rmSync(picked);

  const db = await openDatabase({ name: 'app', schema });
  const uri = await db.files.uri(photo);
  expect([uri.endsWith('.jpg'), readFileSync(fileURLToPath(uri)).equals(BYTES)]).toEqual([true, true]);
  expect(BYTES.equals(await db.files.read(again))).toBe(true);
  await db.cleanUp();
  expect(handles.size).toBe(0);
  await deleteDatabase({ name: 'app', force: true });
  expect(readdirSync(join(documents, 'haversack'))).toEqual([]);
});

test("a file from Android's gallery, which gives no handle, is added and leaves no copy", async () => {
  writeFileSync(join(documents, '17.jpg'), BYTES);
  const db = await openDatabase({ name: 'gallery', schema });
  const photo = await db.files.add('content://media/17.jpg');
  expect(photo).toMatchObject({ name: '17.jpg', type: 'image/jpeg', size: BYTES.length });
  expect(BYTES.equals(await db.files.read(photo))).toBe(true);
  expect(readdirSync(documents).filter((name) => name.startsWith('haversack-'))).toEqual([]);
  await db.close();
});

test('useFile follows the file that it is given, and never shows the one before', async () => {
  const db = await openDatabase({ name: 'hook', schema });
  const photo = await db.files.add(BYTES.subarray(0, 9), { name: 'a.png' });
  await db.collections.pets.insert({ photo });
  const { result, rerender, unmount } = await renderHook(({ shown }) => useFile(shown, db), {
    initialProps: { shown: undefined },
  });
  expect(result.current.state).toBe('none');
  await rerender({ shown: photo });
  await waitFor(() =>
    expect(result.current).toMatchObject({ state: 'unsent', uri: expect.stringMatching(/\.png$/) }),
  );
  await rerender({ shown: { ...photo, id: `file1-${'0'.repeat(96)}` } });
  expect(result.current.uri).toBeUndefined();
  await waitFor(() =>
    expect(result.current).toMatchObject({ state: 'waiting', error: { code: 'not-found' } }),
  );
  await unmount();
  await db.close();
});
