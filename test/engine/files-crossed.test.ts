import { expect, test } from 'vitest';
import { z } from 'zod';
import { file } from '../../src/index.node.ts';
import { nodeFileHost } from '../../src/platform/node/file-host.ts';
import { nodePlatform } from '../../src/platform/node/index.ts';
import { schemaWith, scratchDirectory, serversOnPostgres, settle, share, syncAll } from './devices.ts';
import {
  addPhoto,
  BRIEF,
  cleanTwice,
  digest,
  followFile,
  KEY,
  noise,
  outlastGrace,
  photoOf,
  photoSchema,
  plain,
  until,
} from './photos.ts';

const startCloud = serversOnPostgres();
const SMALL = noise(300);
const drop = () => Promise.reject(new TypeError('The connection dropped'));

async function start(options = plain, users = ['ann', 'ann'], server = {}) {
  const cloud = await startCloud({ files: scratchDirectory(), ...server });
  const devices = [];
  for (const user of users) devices.push(await cloud.device(user, options));
  return [cloud, ...devices];
}

/** The record reaches the server, and its file does not. */
async function syncRecordsOnly(device) {
  device.link.intercept('offerFile', drop);
  await expect(device.sync()).rejects.toMatchObject({ code: 'offline' });
}

/** Holds back the answer to the next such request. */
function holdAnswer({ link }, operation) {
  const held = {};
  link.intercept(operation, async (send) => {
    const answer = await send();
    await new Promise((go) => (held.release = go));
    return answer;
  });
  return held;
}

test.each(['a new device', 'a device that never fetched it'])(
  'a file whose field is turned encrypted by %s is sealed and kept',
  async (who) => {
    const [cloud, a, b] = await start();
    await addPhoto(a, 'rex', SMALL);
    await a.sync();
    if (who !== 'a new device') await b.sync();
    const shape = { name: z.string(), photo: file().optional() };
    const later = {
      schema: schemaWith(shape, { encrypted: ['photo'] }, 2, { 2: {} }),
      getFieldKey: () => KEY,
    };
    await b.reopen(later);
    await settle(b);
    await b.pets.update('rex', { name: 'Rexy' });
    await settle(b);
    expect(await outlastGrace(cloud)).toBe(1);
    const c = await cloud.device('ann', later);
    await c.sync();
    expect(await photoOf(c, 'rex')).toBe(digest(SMALL));
  },
);

test('a file in an entry that an app without files logged is fetched after its update', async () => {
  const [cloud, a] = await start(plain, ['ann']);
  const old = await cloud.device('ann', { schema: schemaWith({ name: z.string() }) });
  await a.pets.insert({ id: 'rex', name: 'Rex' });
  await syncAll(a, old);
  await old.pets.delete('rex');
  const photo = await addPhoto(a, 'rex', SMALL);
  await syncAll(a, old);
  await old.reopen(plain);
  await old.sync();
  expect(await outlastGrace(cloud)).toBe(1);
  expect((await old.db.conflicts.list())[0].theirs.photo).toEqual(photo);
  expect(digest(await old.db.files.read(photo))).toBe(digest(SMALL));
});

test('a file that is refused after its record was deleted is no error, and goes', async () => {
  const [, a] = await start({ ...plain, ...BRIEF }, ['ann'], { limits: { fileBytes: 100 } });
  await addPhoto(a, 'rex', SMALL);
  await syncRecordsOnly(a);
  await a.pets.delete('rex');
  await a.sync();
  expect(a.db.sync.status).toMatchObject({ state: 'idle', pendingFiles: 0 });
  expect(await cleanTwice(a)).toBe(1);
});

test('with no store on the server, deleting the record ends the error', async () => {
  const [, a] = await start(plain, ['ann'], { files: undefined });
  await addPhoto(a, 'rex', SMALL);
  await expect(a.sync()).rejects.toMatchObject({ code: 'unsupported' });
  await a.pets.delete('rex');
  await a.sync();
  expect(a.db.sync.status).toMatchObject({ state: 'idle', pendingFiles: 0 });
});

test('a refused file keeps its reason when another device moves its record', async () => {
  const [, a, b, bob] = await start(plain, ['ann', 'ann', 'bob'], { limits: { fileBytes: 100 } });
  const home = await share(a, bob);
  await addPhoto(a, 'rex', SMALL);
  await expect(a.sync()).rejects.toMatchObject({ code: 'too-large' });
  await b.sync();
  await b.pets.move('rex', home);
  await b.sync();
  await expect(a.sync()).rejects.toMatchObject({ code: 'too-large' });
  expect(a.db.sync.status.pendingFiles).toBe(1);
});

test('a file follows a record that was moved before the file went up', async () => {
  const [cloud, a, bob] = await start(plain, ['ann', 'bob']);
  const home = await share(a, bob);
  await addPhoto(a, 'rex', SMALL, { space: home });
  await syncRecordsOnly(a);
  await bob.sync();
  await bob.pets.move('rex', 'personal');
  await syncAll(bob, a, bob);
  const other = await cloud.device('bob', plain);
  await other.sync();
  expect(await photoOf(other, 'rex')).toBe(digest(SMALL));
});

test('a file follows a record that is moved out of a space just before the user leaves it', async () => {
  const [cloud, a, bob] = await start(plain, ['ann', 'bob']);
  const home = await share(a, bob);
  await addPhoto(a, 'rex', SMALL, { space: home });
  await syncAll(a, bob);
  await bob.pets.move('rex', 'personal');
  bob.link.intercept('download', drop);
  await expect(bob.db.spaces.leave(home)).rejects.toMatchObject({ code: 'offline' });
  await bob.db.spaces.leave(home);
  const other = await cloud.device('bob', plain);
  await other.sync();
  expect(await photoOf(other, 'rex')).toBe(digest(SMALL));
});

test('a file that the server may have collected is unsent, and not evicted, when a record takes it up again', async () => {
  const [cloud, a, b] = await start();
  const photo = await addPhoto(a, 'rex', SMALL);
  await a.sync();
  await a.pets.delete('rex');
  await a.sync();
  expect(await outlastGrace(cloud)).toBe(1);
  expect(await a.db.files.evict(photo)).toBe(false);
  await a.pets.insert({ id: 'tom', name: 'Tom', photo });
  expect([a.db.sync.status.pendingFiles, await a.db.files.evict(photo)]).toEqual([1, false]);
  await syncAll(a, b);
  expect(await photoOf(b, 'tom')).toBe(digest(SMALL));
});

test('a pause leaves alone the downloads that now() waits for', async () => {
  const [, a, b] = await start({ schema: photoSchema({ download: 'always' }) });
  await addPhoto(a, 'rex', SMALL);
  await a.sync();
  const held = holdAnswer(b, 'download');
  const syncing = b.sync();
  await until(() => held.release);
  b.db.sync.pause();
  held.release();
  await syncing;
  b.link.offline = true;
  expect(await photoOf(b, 'rex')).toBe(digest(SMALL));
});

test('a watched file comes although its sync ended during a try that failed', async () => {
  const [, a, b] = await start();
  const photo = await addPhoto(a, 'rex', SMALL);
  await syncRecordsOnly(a);
  await b.sync();
  const held = holdAnswer(b, 'download');
  const status = followFile(b, photo);
  await until(() => held.release);
  await syncAll(a, b);
  held.release();
  await until(() => status.last().state === 'ready');
  expect(await photoOf(b, 'rex')).toBe(digest(SMALL));
});

test('closing ends a now() that waits for the transfers of another connection', async () => {
  const [cloud, a] = await start(plain, ['ann']);
  const tab = await cloud.device('ann', { ...plain, directory: a.directory });
  await addPhoto(a, 'rex', SMALL);
  const held = holdAnswer(a, 'upload');
  const first = a.sync();
  await until(() => held.release);
  const before = tab.link.requests.length;
  const second = tab.sync().catch((error) => error.code);
  await until(() => tab.link.requests.length > before && tab.db.sync.status.state === 'idle');
  await tab.db.close();
  expect(await second).toBe('closed');
  held.release();
  await first;
}, 8000);

test('storage that spoils every copy does not have a watched file fetched without end', async () => {
  const [cloud, a] = await start(plain, ['ann']);
  const folder = (...place) => {
    const real = nodeFileHost.folder(...place);
    return { ...real, write: (slot, part, bytes) => real.write(slot, part, bytes.toReversed()) };
  };
  const platform = { ...nodePlatform, files: { ...nodeFileHost, folder } };
  const b = await cloud.device('ann', { ...plain, platform });
  const photo = await addPhoto(a, 'rex', SMALL);
  await syncAll(a, b);
  const status = followFile(b, photo);
  await until(() => status.last().state === 'failed');
  expect([status.last().error.code, b.link.sent('download').length]).toEqual(['corrupt', 4]);
});
