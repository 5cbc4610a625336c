import { spawn } from 'node:child_process';
import { once as nextEvent } from 'node:events';
import {
  copyFileSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { connect as connectOn } from '../../src/platform/node/connect.ts';
import { nodePlatform } from '../../src/platform/node/index.ts';
import { loadPrebuilt } from '../../src/platform/node/load-sqlite.ts';
import { CREATE, cases, codeOf, insert, runCase } from './connection-cases.ts';

const directory = mkdtempSync(join(tmpdir(), 'haversack-platform-'));
afterAll(() => rmSync(directory, { recursive: true }));

const KEY = new Uint8Array(32).fill(7);
const connect = (file, key?) => nodePlatform.connect({ file, directory, key });

async function create(file, key?) {
  const db = await connect(file, key);
  await db.commit({ statements: [CREATE, insert(1, 'a secret value')] });
  return db;
}

async function valuesOf(file, key?) {
  const db = await connect(file, key);
  return db.query('SELECT v FROM t').finally(db.close);
}

cases.forEach(({ title, expected }, index) =>
  test(title, async () => expect(await runCase(index, nodePlatform, directory)).toEqual(expected)),
);

const prebuilt = { ...nodePlatform, connect: (options) => connectOn(options, loadPrebuilt) };

describe('without better-sqlite3', () => {
  cases.forEach(({ title, expected }, index) =>
    test(title, async () =>
      expect(await runCase(index, prebuilt, join(directory, 'prebuilt'))).toEqual(expected),
    ),
  );

  test('closing leaves the file whole by itself, and takes nothing from a connection that stays', async () => {
    const open = (file) => prebuilt.connect({ file, directory });
    const only = await open('alone');
    await only.commit({ statements: [CREATE, insert(1, 'kept')] });
    await only.close();
    expect(readdirSync(directory).filter((name) => name.startsWith('alone'))).toEqual(['alone.db']);

    const [first, second] = [await open('alone'), await open('alone')];
    await first.close();
    await second.commit({ statements: [insert(2, 'too')] });
    await second.close();
    copyFileSync(join(directory, 'alone.db'), join(directory, 'copy.db'));
    expect(await valuesOf('copy')).toEqual([['kept'], ['too']]);
  });

  test('long integers, text with a NUL and the causes of errors come through', async () => {
    const db = await prebuilt.connect({ file: 'odd', directory });
    const rows = await db
      .query(`SELECT '[1152921504606847000]' ->> 0, hex(?), ?`, ['a\0b', 1])
      .finally(db.close);
    writeFileSync(join(directory, 'note.db'), 'Dear reader, this is no database.'.repeat(40));
    await (await create('locked', KEY)).close();
    const codes = ['note', 'locked'].map((file) => codeOf(prebuilt.connect({ file, directory })));
    expect([rows, await Promise.all(codes)]).toEqual([[[2 ** 60, '610062', 1]], ['corrupt', 'wrong-key']]);
  });
});

test('with a key, neither the file nor its log holds plain text', async () => {
  const [plain, sealed] = [await create('bytes-plain'), await create('bytes-sealed', KEY)];
  const holdsSecret = (prefix) =>
    readdirSync(directory).some(
      (name) => name.startsWith(prefix) && readFileSync(join(directory, name)).includes('a secret value'),
    );
  expect([holdsSecret('bytes-plain'), holdsSecret('bytes-sealed')]).toEqual([true, false]);
  await Promise.all([plain.close(), sealed.close()]);
});

test('a wrong or missing key destroys nothing, even with commits still in the log after a kill', async () => {
  const script = `
    const { nodePlatform } = await import(${JSON.stringify(new URL('../../src/platform/node/index.ts', import.meta.url))});
    const db = await nodePlatform.connect({ file: 'killed', directory: process.argv[1], key: new Uint8Array(32).fill(7) });
    await db.commit(${JSON.stringify({ statements: [CREATE, insert(1, 'kept')] })});
    process.kill(process.pid, 'SIGKILL');`;
  await nextEvent(
    spawn(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', script, directory]),
    'exit',
  );
  expect(statSync(join(directory, 'killed.db-wal')).size).toBeGreaterThan(0);

  expect(await codeOf(connect('killed'))).toBe('wrong-key');
  expect(await codeOf(connect('killed', new Uint8Array(32)))).toBe('wrong-key');
  expect(await valuesOf('killed', KEY)).toEqual([['kept']]);
});

test('a key on a plain file is refused, whether or not the file is open', async () => {
  const db = await create('plain');
  await expect(connect('plain', KEY)).rejects.toThrow(/already exists without encryption/);
  await db.close();
  await expect(connect('plain', KEY)).rejects.toThrow(/already exists without encryption/);
  expect(await valuesOf('plain')).toEqual([['a secret value']]);
});

test('a damaged page, or a file that is something else, is corrupt', async () => {
  await (await create('damaged')).close();
  const path = join(directory, 'damaged.db');
  writeFileSync(path, readFileSync(path).fill(0xff, 4096));
  writeFileSync(join(directory, 'letter.db'), 'Dear reader, this is no database.'.repeat(40));
  expect([await codeOf(valuesOf('damaged')), await codeOf(connect('letter'))]).toEqual([
    'corrupt',
    'corrupt',
  ]);
});

test('a directory that cannot be made is storage-unavailable', async () => {
  writeFileSync(join(directory, 'in-the-way'), '');
  const opening = nodePlatform.connect({ file: 'a', directory: join(directory, 'in-the-way', 'data') });
  expect(await codeOf(opening)).toBe('storage-unavailable');
});

test('only its owner can read a secret, and a damaged one is never replaced', async () => {
  const store = nodePlatform.keyStore(join(directory, 'secrets'));
  await store.set('device', KEY);
  const folder = join(directory, 'secrets', 'keys');
  const path = join(folder, readdirSync(folder)[0]);
  if (process.platform !== 'win32') expect(statSync(path).mode & 0o077).toBe(0);
  writeFileSync(path, 'v1:zz');
  expect(await codeOf(store.getOrCreate('device', () => KEY))).toBe('corrupt');
  expect(readFileSync(path, 'utf8')).toBe('v1:zz');
});
