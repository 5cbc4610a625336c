import { copyFileSync, readFileSync, rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { deleteDatabase } from '../../src/index.node.ts';
import {
  exportOf,
  scratchDirectory,
  serversOnPostgres,
  settle,
  share,
  syncAll,
  trafficOf,
} from './devices.ts';
import {
  addPhoto,
  BRIEF,
  cleanTwice,
  digest,
  filesUnder,
  flipByte,
  followFile,
  KEY,
  MB,
  noise,
  onDevice,
  outlastGrace,
  photoOf,
  photoSchema,
  plain,
  sealed,
  until,
} from './photos.ts';

const startCloud = serversOnPostgres();
const BYTES = noise(2 * MB + 50);
const SMALL = noise(300);
const KINDS = [
  ['plain', plain],
  ['encrypted', sealed],
];

async function start(options = plain, users = ['ann', 'ann'], server = {}) {
  const files = scratchDirectory();
  const cloud = await startCloud({ files, ...server });
  const devices = [];
  for (const user of users) devices.push(await cloud.device(user, options));
  return [Object.assign(cloud, { files, stored: () => filesUnder(files) }), ...devices];
}

const partsOf = (device, way) => device.link.sent(way).map(({ variables }) => variables.part);
const drop = () => Promise.reject(new TypeError('The connection dropped'));

describe.each(KINDS)('a %s file', (kind, options) => {
  test('reaches another device when it is asked for, and an edit of its record sends none of it', async () => {
    const [cloud, a, b] = await start(options);
    const photo = await addPhoto(a, 'rex', BYTES);
    expect(a.db.sync.status).toMatchObject({ pending: 1, pendingFiles: 1 });
    await syncAll(a, b);
    expect(a.db.sync.status).toMatchObject({ state: 'idle', pendingFiles: 0 });
    expect(b.link.sent('download')).toEqual([]);
    const reads = await Promise.all([photoOf(b, 'rex'), photoOf(b, 'rex')]);
    expect(reads).toEqual([digest(BYTES), digest(BYTES)]);

    await a.pets.update('rex', { name: 'Rexy' });
    await b.pets.insert({ id: 'tom', name: 'Tom', photo });
    await settle(a, b);
    expect([partsOf(a, 'upload').sort(), partsOf(b, 'upload'), partsOf(b, 'download').sort()]).toEqual([
      [0, 1, 2, 3],
      [],
      [0, 1, 2, 3],
    ]);
    const sample = Buffer.from(BYTES.subarray(0, 40)).toString('latin1');
    const atRest = cloud
      .stored()
      .map((path) => readFileSync(path, 'latin1'))
      .join();
    for (const secret of [sample, 'roof.jpg', photo.id])
      expect(trafficOf(a).includes(secret)).toBe(kind === 'plain');
    expect(atRest.includes(sample)).toBe(kind === 'plain');
    b.link.offline = true;
    expect(await photoOf(b, 'rex')).toBe(digest(BYTES));
  });

  test('resumes in both directions after a restart', async () => {
    const [, a, b] = await start(options);
    await addPhoto(a, 'rex', BYTES);
    const cutAfterTwo = (device, way) =>
      [(send) => send(), (send) => send(), (send) => send(), drop].forEach((step) =>
        device.link.intercept(way, step),
      );
    cutAfterTwo(a, 'upload');
    await expect(a.sync()).rejects.toMatchObject({ code: 'offline' });
    expect(a.db.sync.status).toMatchObject({ state: 'offline', pending: 0, pendingFiles: 1 });
    await expect(deleteDatabase({ name: 'app', userId: 'ann', directory: a.directory })).rejects.toThrow(
      '1 unsent file',
    );
    await a.reopen();
    expect(a.db.sync.status.pendingFiles).toBe(1);
    await syncAll(a, b);
    expect(partsOf(a, 'upload').sort()).toEqual([0, 1, 2, 3, 3]);

    cutAfterTwo(b, 'download');
    await expect(photoOf(b, 'rex')).rejects.toMatchObject({ code: 'offline' });
    await b.reopen();
    expect(await photoOf(b, 'rex')).toBe(digest(BYTES));
    expect(partsOf(b, 'download').sort()).toEqual([0, 0, 1, 2, 3, 3]);
  });

  test('that is damaged or swapped on the device is fetched again', async () => {
    const [, a] = await start(options);
    const photo = await addPhoto(a, 'rex', BYTES);
    await a.sync();
    flipByte(onDevice(a)[0], MB + 3);
    expect(await photoOf(a, 'rex')).toBe(digest(BYTES));
    const [path] = onDevice(a);
    await addPhoto(a, 'tom', noise(BYTES.length, 'other'));
    copyFileSync(
      onDevice(a).find((other) => other !== path),
      path,
    );
    expect(digest(readFileSync(new URL(await a.db.files.uri(photo))))).toBe(digest(BYTES));
    expect(onDevice(a)).toHaveLength(2);
  });

  test.each([
    ['damaged', (paths) => flipByte(paths[2])],
    ['swapped', (paths) => copyFileSync(paths[1], paths[2])],
    ['missing', (paths) => rmSync(paths[2])],
  ])('with a part %s on the server is mended by a device that holds it', async (_, spoil) => {
    const [cloud, a, b] = await start(options);
    await addPhoto(a, 'rex', BYTES);
    await syncAll(a, b);
    spoil(cloud.stored());
    await expect(photoOf(b, 'rex')).rejects.toMatchObject({ code: 'not-found' });
    await a.sync();
    expect(await photoOf(b, 'rex')).toBe(digest(BYTES));
    expect(partsOf(a, 'upload').slice(4)).toEqual([2]);
  });

  test('moves with its record, also from a device that never had it', async () => {
    const keyed = { ...options, getFieldKey: (space) => KEY.map((byte) => byte + space.length) };
    const [cloud, a, b, bob] = await start(keyed, ['ann', 'ann', 'bob']);
    const home = await share(a, bob);
    await addPhoto(a, 'rex', SMALL);
    await syncAll(a, b);
    await b.pets.move('rex', home);
    await syncAll(b, bob);
    expect(await photoOf(bob, 'rex')).toBe(digest(SMALL));
    expect(await outlastGrace(cloud)).toBe(1);
    expect(cloud.stored().every((path) => path.includes(home))).toBe(true);
  });

  test('is collected on the server only once no record holds it', async () => {
    const [cloud, a, b] = await start(options);
    const photo = await addPhoto(a, 'rex', SMALL);
    await a.pets.insert({ id: 'tom', name: 'Tom', photo });
    await a.sync();
    await a.pets.delete('rex');
    await a.sync();
    expect(await outlastGrace(cloud)).toBe(0);
    await a.pets.update('tom', { photo: undefined });
    await a.sync();
    expect([await cloud.collectFiles(), await cloud.collectFiles()]).toEqual([0, 0]);
    expect(await outlastGrace(cloud)).toBe(1);
    expect(cloud.stored()).toEqual([]);

    await a.pets.update('tom', { photo });
    await syncAll(a, b);
    expect(await photoOf(b, 'tom')).toBe(digest(SMALL));
  });

  test('that loses a conflict can be put back, long after', async () => {
    const [cloud, a, b] = await start({ ...options, ...BRIEF });
    await addPhoto(a, 'rex', SMALL);
    await syncAll(a, b);
    const theirs = await a.db.files.add(noise(7, 'a'), { name: 'a.png' });
    await a.pets.update('rex', { photo: theirs });
    const mine = await addPhoto(b, 'rex', noise(SMALL.length, 'b'));
    await settle(a, b);
    expect((await a.pets.get('rex')).photo).toEqual(mine);
    expect(await b.db.files.evict(theirs)).toBe(false);
    expect(await outlastGrace(cloud)).toBe(2);
    expect([await cleanTwice(a), await cleanTwice(b)]).toEqual([2, 0]);

    const [conflict] = await b.db.conflicts.list();
    await b.pets.update('rex', { photo: conflict.theirs.photo });
    await syncAll(b, a);
    expect(await photoOf(a, 'rex')).toBe(digest(noise(7, 'a')));
  });

  test('goes up again after a restore to before it was stored, or a wipe', async () => {
    const [cloud, a, b] = await start(options);
    await addPhoto(a, 'rex', SMALL);
    a.link.intercept('offerFile', drop);
    await expect(a.sync()).rejects.toThrow();
    const restore = await cloud.backUp();
    await a.sync();
    for (const disaster of [restore, cloud.wipe]) {
      await disaster();
      rmSync(cloud.files, { recursive: true });
      await syncAll(a, b);
      expect(await photoOf(b, 'rex')).toBe(digest(SMALL));
      expect(await b.db.files.evict((await b.pets.get('rex')).photo)).toBe(true);
    }
  });
});

test('a record may arrive before its file, and the status says so', async () => {
  const [, a, b] = await start();
  const photo = await addPhoto(a, 'rex', BYTES);
  const mine = followFile(a, photo);
  await until(() => mine.last().state === 'unsent');
  expect(await a.db.files.evict(photo)).toBe(false);
  a.link.intercept('offerFile', drop);
  await expect(a.sync()).rejects.toThrow();
  await until(() => mine.last().error?.code === 'offline');
  expect(await a.db.files.evict(photo)).toBe(false);
  await b.sync();
  const theirs = followFile(b, photo);
  await until(() => theirs.last().state === 'waiting');
  await syncAll(a, b);
  await until(() => theirs.last().state === 'ready' && mine.last().state === 'ready');
  expect(mine.states()).toEqual(['unsent', 'uploading', 'ready']);
  expect(mine.seen.every(({ uri }) => uri)).toBe(true);
  expect(theirs.states()).toEqual(['loading', 'waiting', 'downloading', 'ready']);
});

test("download: 'always' fetches it by itself, and an evicted one comes again when asked for", async () => {
  const [, a, b] = await start({ schema: photoSchema({ download: 'always' }) });
  const photo = await addPhoto(a, 'rex', SMALL);
  await a.pets.update('rex', { album: [await a.db.files.add(noise(5))] });
  await syncAll(a, b);
  expect(onDevice(b)).toHaveLength(1);
  expect(await b.db.files.evict(photo)).toBe(true);
  await b.sync();
  expect(onDevice(b)).toEqual([]);
  expect(await photoOf(b, 'rex')).toBe(digest(SMALL));
});

test('a transfer that stalls or fails holds up neither records nor other files', async () => {
  const [, a, b] = await start({ ...plain, sync: { auto: true, live: false } });
  let release;
  a.link.intercept('upload', (send) => new Promise((go) => (release = go)).then(send));
  await addPhoto(a, 'slow', BYTES);
  await until(() => release);
  a.link.intercept('upload', drop);
  await addPhoto(a, 'failing', noise(1));
  await until(() => a.link.sent('upload').length === 2);
  await addPhoto(a, 'quick', SMALL);
  await until(() => a.db.sync.status.pendingFiles === 1 && a.db.sync.status.pending === 0);
  await b.sync();
  expect(await photoOf(b, 'quick')).toBe(digest(SMALL));
  release();
  await until(() => a.db.sync.status.pendingFiles === 0 && a.db.sync.status.state === 'idle');
});

test('two connections to one database send a file once', async () => {
  const [cloud, a] = await start(plain, ['ann']);
  const tab = await cloud.device('ann', { ...plain, directory: a.directory });
  await addPhoto(a, 'rex', BYTES);
  await until(() => tab.db.sync.status.pendingFiles === 1);
  await Promise.all([a.sync(), tab.sync()]);
  expect([...partsOf(a, 'upload'), ...partsOf(tab, 'upload')].sort()).toEqual([0, 1, 2, 3]);
});

test('nothing goes up for a record that is rejected, or to a space that it left', async () => {
  const [cloud, a, bob] = await start({ ...plain, ...BRIEF }, ['ann', 'bob'], {
    authorize: ({ after }) => after?.id !== 'bad',
  });
  const home = await share(a, bob);
  const refused = await addPhoto(a, 'bad', noise(4));
  await addPhoto(a, 'early', noise(5), { space: home });
  await a.pets.move('early', 'personal');
  await addPhoto(a, 'late', noise(6), { space: home });
  a.link.intercept('keepFiles', drop);
  await expect(a.sync()).rejects.toThrow();
  await a.pets.move('late', 'personal');
  await settle(a);
  expect(cloud.stored().map((path) => path.includes('personal-'))).toEqual([true, true, true, true]);
  expect(await cleanTwice(a)).toBe(0);
  expect(await a.db.files.read(refused)).toEqual(noise(4));
  await a.db.rejections.discard((await a.db.rejections.list())[0].id);
  expect(await cleanTwice(a)).toBe(1);
});

test('a file that the server refuses stays, with the reason, until it can go', async () => {
  const limits = { fileBytes: 100 };
  const [cloud, a, b] = await start({ ...plain, ...BRIEF }, undefined, { limits });
  const photo = await addPhoto(a, 'rex', SMALL);
  await addPhoto(a, 'tom', noise(9));
  await expect(a.sync()).rejects.toThrow('limits.fileBytes');
  expect(a.db.sync.status).toMatchObject({ state: 'error', pendingFiles: 1, error: { code: 'too-large' } });
  await a.reopen();
  const status = followFile(a, photo);
  await until(() => status.last().state === 'failed' && status.last().uri);
  expect([await cleanTwice(a), await a.db.files.evict(photo)]).toEqual([0, false]);
  limits.fileBytes = 1000;
  await cloud.stop();
  await cloud.start();
  await syncAll(a, b);
  expect(await photoOf(b, 'rex')).toBe(digest(SMALL));
  expect(a.db.sync.status).toMatchObject({ state: 'idle', pendingFiles: 0, error: null });
});

test('a server with no store for files says so, and records go on', async () => {
  const [, a, b] = await start({ schema: photoSchema({ download: 'always' }) }, undefined, {
    files: undefined,
  });
  await addPhoto(a, 'rex', SMALL);
  await expect(a.sync()).rejects.toThrow('`files` option');
  await b.sync();
  expect(await b.pets.count()).toBe(1);
});

test("a removed member's device drops the space's files, and keeps an unsent one as a rejection", async () => {
  const [, a, bob] = await start(plain, ['ann', 'bob']);
  const home = await share(a, bob);
  const seen = await addPhoto(a, 'rex', SMALL, { space: home });
  await syncAll(a, bob);
  await bob.db.files.read(seen);
  const unsent = await addPhoto(bob, 'tom', noise(9), { space: home });
  bob.link.intercept('offerFile', drop);
  await expect(bob.sync()).rejects.toThrow();
  await a.db.spaces.remove(home, 'bob');
  await bob.sync();
  await until(() => onDevice(bob).length === 1);
  await expect(bob.db.files.read(seen)).rejects.toMatchObject({ code: 'not-found' });
  expect(await bob.db.rejections.list()).toMatchObject([{ code: 'forbidden', record: { photo: unsent } }]);
  expect(await bob.db.files.read(unsent)).toEqual(noise(9));
  expect(bob.db.sync.status.pendingFiles).toBe(0);
});

test.each([
  ['the file could not go up', (link) => link.intercept('offerFile', drop)],
  ["its record's answer was lost", (link) => link.loseAnswerTo('push')],
])('a removed member keeps a replaced file that the server names, when %s', async (_, trouble) => {
  const [, a, bob] = await start(plain, ['ann', 'bob']);
  const home = await share(a, bob);
  const first = await addPhoto(bob, 'tom', noise(9), { space: home });
  trouble(bob.link);
  await expect(bob.sync()).rejects.toThrow();
  const second = await bob.db.files.add(noise(10), { name: 'second.jpg', type: 'image/jpeg' });
  await bob.pets.update('tom', { photo: second });
  await a.db.spaces.remove(home, 'bob');
  await bob.sync();
  await cleanTwice(bob);
  expect((await bob.db.rejections.list()).map(({ record }) => record.photo)).toEqual([first, second]);
  expect(await bob.db.files.read(first)).toEqual(noise(9));
});

test('a copied reference gives a stranger nothing', async () => {
  const [, a, eve] = await start(plain, ['ann', 'eve']);
  const photo = await addPhoto(a, 'rex', SMALL);
  await a.sync();
  await eve.pets.insert({ id: 'rex', name: 'Rex', photo });
  await eve.sync();
  await expect(eve.db.files.read(photo)).rejects.toMatchObject({ code: 'not-found' });
  expect(eve.db.sync.status).toMatchObject({ state: 'idle', pendingFiles: 0 });
});

test('a file that no device holds outlasts a wiped database, if the store does', async () => {
  const [cloud, a, b] = await start();
  const photo = await addPhoto(a, 'rex', SMALL);
  await a.sync();
  expect(await a.db.files.evict(photo)).toBe(true);
  await cloud.wipe();
  await syncAll(a, b);
  expect(await outlastGrace(cloud)).toBe(0);
  expect(await photoOf(b, 'rex')).toBe(digest(SMALL));
  await cloud.wipe();
  expect(await outlastGrace(cloud)).toBe(1);
});

test('an export fetches what the device lacks, and an import uploads it', async () => {
  const [cloud, a, b] = await start(sealed);
  await addPhoto(a, 'rex', SMALL);
  await syncAll(a, b);
  const [bob, bob2] = [await cloud.device('bob', sealed), await cloud.device('bob', sealed)];
  await bob.db.import(await exportOf(b.db));
  await syncAll(bob, bob2);
  expect(await photoOf(bob2, 'rex')).toBe(digest(SMALL));
});

test('a file comes once its key does', async () => {
  const schema = photoSchema({ download: 'always' }, { encrypted: ['photo'] });
  const [cloud, a] = await start({ ...sealed, schema }, ['ann']);
  let hasKey = false;
  const b = await cloud.device('ann', { schema, getFieldKey: () => (hasKey ? KEY : undefined) });
  await addPhoto(a, 'rex', SMALL);
  await syncAll(a, b);
  expect(onDevice(b)).toEqual([]);
  hasKey = true;
  await b.sync();
  b.link.offline = true;
  expect(await photoOf(b, 'rex')).toBe(digest(SMALL));
});
