import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { deleteDatabase, file } from '../../src/index.node.ts';
import { exportOf, open, schemaWith, scratchDirectory, withFile } from './devices.ts';
import {
  addPhoto,
  BRIEF,
  cleanTwice,
  digest,
  flipByte,
  MB,
  noise,
  onDevice,
  photoOf,
  photoSchema,
  plain,
  sealed,
} from './photos.ts';

async function device(options = plain, directory = scratchDirectory()) {
  const db = await open({ directory, ...options });
  return { db, pets: db.collections.pets, directory };
}

describe('adding a file', () => {
  test.each([0, 1, MB, MB + 1, 2 * MB + 17])('of %i bytes gives them back after a restart', async (size) => {
    const first = await device();
    const photo = await addPhoto(first, 'rex', noise(size));
    expect(photo).toEqual({ id: expect.any(String), name: 'roof.jpg', type: 'image/jpeg', size });
    await first.db.close();
    const { db, pets } = await device(plain, first.directory);
    expect((await pets.get('rex')).photo).toEqual(photo);
    expect(digest(await db.files.read(photo))).toBe(digest(noise(size)));
    expect(digest(readFileSync(fileURLToPath(await db.files.uri(photo))))).toBe(digest(noise(size)));
    const parts = [];
    for await (const part of db.files.stream(photo)) parts.push(part);
    expect(digest(Buffer.concat(parts))).toBe(digest(noise(size)));
  });

  test('takes a Blob, a path, a URI and a view of a larger buffer, with their own names and types', async () => {
    const { db } = await device();
    const path = join(scratchDirectory(), 'my roof #1.JPG');
    writeFileSync(path, 'roof');
    const sources = [
      [new File(['roof'], 'a.bin', { type: 'Text/Plain; charset=utf-8' }), 'a.bin', 'text/plain'],
      [path, 'my roof #1.JPG', 'image/jpeg'],
      [pathToFileURL(path).href, 'my roof #1.JPG', 'image/jpeg'],
      [Buffer.from('a roof!').subarray(2, 6), 'file', 'application/octet-stream'],
      [new TextEncoder().encode('roof').buffer, 'file', 'application/octet-stream'],
    ];
    for (const [source, name, type] of sources) {
      const added = await db.files.add(source);
      expect(added).toMatchObject({ name, type, size: 4 });
      expect(Buffer.from(await db.files.read(added)).toString()).toBe('roof');
    }
  });

  test('refuses one that is too large or of the wrong type before reading it', async () => {
    const shape = {
      photo: file({ types: ['image/*'], maxBytes: 10 }),
      scan: file({ types: ['application/pdf'] }),
    };
    const ann = await device({ schema: schemaWith(shape) });
    const unread = (size, type) => ({ size, type, slice: () => expect.unreachable() });
    const { add } = ann.db.files;
    await expect(add(unread(11, 'image/png'))).rejects.toMatchObject({ code: 'too-large' });
    await expect(add(unread(200 * 2 ** 20 + 1, 'application/pdf'))).rejects.toMatchObject({
      code: 'too-large',
    });
    await expect(add(unread(1, 'text/html'))).rejects.toThrow('Must be image/* or application/pdf');
    await expect(add(unread(1, 'application/pdf'), { field: 'pets.photo' })).rejects.toThrow(
      'Must be image/*',
    );
    await expect(add(unread(1, 'image/png'), { field: 'pets.name' })).rejects.toThrow('no file field');
    await expect(add(unread(1, 'image/png\r\nx: y'))).rejects.toThrow('media type');
    expect(onDevice(ann)).toEqual([]);
    const scan = await add(noise(3), { name: 'a.pdf' });
    await expect(ann.pets.insert({ photo: scan, scan })).rejects.toThrow('photo.type: Must be image/*');
  });

  test('names the cause of bad input, and leaves nothing behind', async () => {
    const ann = await device();
    const { add, read } = ann.db.files;
    await expect(add(join(ann.directory, 'none'))).rejects.toThrow(/could not be read.*ENOENT/);
    await expect(add(ann.directory)).rejects.toThrow('not an ordinary file');
    await expect(add('https://127.0.0.1/a.jpg')).rejects.toThrow('does not download');
    await expect(add({})).rejects.toThrow('takes bytes');
    const shrinks = { size: 2 * MB, slice: (from) => new Blob([noise(from === 0 ? MB : 9)]) };
    await expect(add(shrinks)).rejects.toThrow('changed while');
    await expect(read({ id: '../app.db' })).rejects.toMatchObject({ code: 'invalid-argument' });
    expect(onDevice(ann)).toEqual([]);
    expect(() => file({ types: ['jpg'] })).toThrow('must be a list such as');
    expect(() => file({ maxBytes: 0 })).toThrow('maxBytes');
  });

  test('keeps a name as text', async () => {
    const ann = await device();
    const name = '../../x\r\nSet-Cookie: a="b"\0.html';
    const photo = await ann.db.files.add(noise(4), { name });
    await ann.pets.insert({ id: 'rex', name: 'Rex', photo });
    expect((await ann.pets.get('rex')).photo.name).toBe(name);
    expect(onDevice(ann)).toEqual([expect.stringMatching(/\.files\/[0-9a-f]{32}$/)]);
  });

  test('works in memory', async () => {
    const db = await open(plain);
    const photo = await db.files.add(Uint8Array.of(1, 2, 3), { type: 'image/png' });
    expect(await db.files.uri(photo)).toBe('data:image/png;base64,AQID');
  });
});

test('a schema with no file makes no table for them, and says so when asked', async () => {
  const { db, directory } = await device({});
  await expect(db.files.add(noise(1))).rejects.toThrow('file() field');
  const names = withFile(directory, (raw) => raw.prepare('select name from sqlite_schema').pluck().all());
  expect(names.filter((name) => name.startsWith('file_'))).toEqual([]);
});

test('the only copy of a file is not evicted, and stays when it is found damaged', async () => {
  const ann = await device();
  const photo = await addPhoto(ann, 'rex', noise(100));
  expect(await ann.db.files.evict(photo)).toBe(false);
  const [path] = onDevice(ann);
  flipByte(path);
  await expect(ann.db.files.read(photo)).rejects.toMatchObject({ code: 'corrupt' });
  await expect(ann.db.files.uri(photo)).rejects.toMatchObject({ code: 'corrupt' });
  flipByte(path);
  expect(await photoOf(ann, 'rex')).toBe(digest(noise(100)));
});

describe('clean-up', () => {
  test.each([
    ['plain', plain],
    ['encrypted', sealed],
  ])('takes a %s file once nothing refers to it', async (_, options) => {
    const ann = await device({ ...options, ...BRIEF });
    const photo = await addPhoto(ann, 'rex', noise(9));
    await ann.pets.insert({ id: 'tom', name: 'Tom', photo });
    await ann.pets.delete('rex');
    expect(await cleanTwice(ann)).toBe(0);
    await ann.pets.update('tom', { photo: undefined });
    expect(ann.db.sync.status.pendingFiles).toBe(0);
    expect(await cleanTwice(ann)).toBe(1);
    expect(onDevice(ann)).toEqual([]);
  });

  test('waits for the grace period, so that a delete can be undone', async () => {
    const ann = await device();
    await addPhoto(ann, 'rex', noise(9));
    const { undo } = await ann.db.undoable((tx) => tx.collections.pets.delete('rex'));
    expect(await cleanTwice(ann)).toBe(0);
    await undo();
    expect(await photoOf(ann, 'rex')).toBe(digest(noise(9)));
  });

  test('spares a file whose record is still to be written, and takes what a crash left', async () => {
    const ann = await device({ ...plain, ...BRIEF });
    await ann.db.files.add(noise(9));
    const stray = onDevice(ann)[0].replace(/\w+$/, 'a'.repeat(32));
    writeFileSync(stray, 'half');
    expect(await cleanTwice(ann)).toBe(1);
    expect(existsSync(stray)).toBe(false);
    await ann.db.close();
    expect(await cleanTwice(await device({ ...plain, ...BRIEF }, ann.directory))).toBe(1);
  });

  test('keeps an encrypted file while its key is missing', async () => {
    const ann = await device(sealed);
    await addPhoto(ann, 'rex', noise(9));
    await ann.db.close();
    const schema = photoSchema({}, { encrypted: ['photo'], indexes: [['name']] });
    const locked = await device({ schema, getFieldKey: () => undefined, ...BRIEF }, ann.directory);
    expect(await cleanTwice(locked)).toBe(0);
    await locked.db.close();
    expect(await photoOf(await device(sealed, ann.directory), 'rex')).toBe(digest(noise(9)));
  });

  test('sees what an app without files did to the records meanwhile', async () => {
    const ann = await device();
    const photo = await addPhoto(ann, 'rex', noise(9));
    await ann.db.close();
    const older = await device({ schema: schemaWith({ name: z.string(), photo: z.any() }) }, ann.directory);
    await older.pets.insert({ id: 'tom', name: 'Tom', photo });
    await older.pets.delete('rex');
    await older.db.close();
    const again = await device({ ...plain, ...BRIEF }, ann.directory);
    expect(await cleanTwice(again)).toBe(0);
    await again.pets.delete('tom');
    expect(await cleanTwice(again)).toBe(1);
  });
});

test('deleteDatabase removes the files too', async () => {
  const ann = await device();
  await addPhoto(ann, 'rex', noise(9));
  await deleteDatabase({ name: 'app', directory: ann.directory, force: true });
  expect(onDevice(ann)).toEqual([]);
});

describe('an export', () => {
  test.each([
    ['plain', plain, {}],
    ['encrypted', sealed, {}],
    ['decrypted', sealed, { decrypt: true }],
  ])('carries a %s file', async (kind, options, exportOptions) => {
    const [ann, bob] = [await device(options), await device({ ...options, limits: { recordBytes: 1000 } })];
    const bytes = noise(MB + 30);
    await addPhoto(ann, 'rex', bytes);
    await addPhoto(ann, 'tom', noise(0));
    const text = await exportOf(ann.db, exportOptions);
    expect(text.includes(Buffer.from(bytes.subarray(0, 30)).toString('base64'))).toBe(kind !== 'encrypted');
    await bob.db.import(text);
    await bob.db.import(text);
    expect([await photoOf(bob, 'rex'), await photoOf(bob, 'tom')]).toEqual([digest(bytes), digest(noise(0))]);
    expect(onDevice(bob)).toHaveLength(2);
  });

  test('with a part missing or damaged imports nothing', async () => {
    const [ann, bob] = [await device(), await device()];
    await addPhoto(ann, 'rex', noise(MB + 30));
    const lines = (await exportOf(ann.db)).split('\n');
    const without = (...gone) => lines.filter((_, at) => !gone.includes(at)).join('\n');
    await expect(bob.db.import(without(3))).rejects.toThrow('A part of a file is missing');
    await expect(bob.db.import(without(4))).rejects.toThrow('0 of 1 files');
    await expect(bob.db.import(without(2, 3, 4))).rejects.toThrow('0 of 1 files');
    const damaged = lines.with(4, lines[4].replace(/"bytes":"..../, '"bytes":"AAAA')).join('\n');
    await expect(bob.db.import(damaged)).rejects.toThrow('damaged');
    expect(await bob.pets.count()).toBe(0);
  });

  test('with no file is still version 1, and one that lacks a file says so', async () => {
    const [ann, bob] = [await device(), await device()];
    expect(await exportOf(ann.db)).toContain('"version":1');
    await addPhoto(ann, 'rex', noise(9));
    const bare = await exportOf(ann.db, { files: 'none' });
    expect(bare).toContain('"version":1');
    await bob.db.import(bare);
    await expect(exportOf(bob.db)).rejects.toThrow(`a file of "pets" record "rex" is out of reach`);
    expect(await exportOf(bob.db, { files: 'on-device' })).toContain('{"end":1,"files":0}');
  });
});
