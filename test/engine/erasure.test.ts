import { readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import {
  everythingOn,
  names,
  scratchDirectory,
  serversOnPostgres,
  settle,
  share,
  syncAll,
} from './devices.ts';
import { addPhoto, filesUnder, noise, onDevice, photoSchema, until } from './photos.ts';

const startCloud = serversOnPostgres();
const ZOE = 'zoe@example.com';
const OPTIONS = { schema: photoSchema({}, { conflictLog: 'shared', unique: [['name']] }) };
const PRIVATE = new TextEncoder().encode('a private scan');

/** Zoe has private records, a space of her own, and has worked in Ann's. */
async function start() {
  const files = scratchDirectory();
  const cloud = await startCloud({ files, schema: OPTIONS.schema });
  const [ann, zoe] = [await cloud.device('ann', OPTIONS), await cloud.device(ZOE, OPTIONS)];
  const [anns, zoes] = [await share(ann, zoe), await share(zoe, ann)];
  await addPhoto(zoe, 'private-diary', PRIVATE);
  await addPhoto(zoe, 'private-club', noise(5), { space: zoes });
  await zoe.pets.insert({ id: 'tom', name: 'Tom' }, { space: anns });
  await ann.pets.insert({ id: 'rex', name: 'Rex' }, { space: anns });
  await syncAll(zoe, ann, zoe);
  await zoe.pets.update('tom', { name: 'Tommy' });
  await ann.pets.update('tom', { name: 'Thomas' });
  await settle(ann, zoe);
  const erase = (options = {}) => cloud.admin.eraseUser(ZOE, { deleteSharedSpaces: true, ...options });
  return { cloud, files, ann, zoe, anns, zoes, erase };
}

test("leaves none of the user's data, nor their id, in any table or file, also once every device has synced", async () => {
  const { cloud, files, ann, zoe, anns, zoes, erase } = await start();
  expect(await everythingOn(cloud)).toMatch(/mineBy\\":\\"zoe/);
  const report = { records: 2, files: 2, deletedSpaces: [zoes], leftSpaces: [anns] };
  const before = await everythingOn(cloud);
  expect(await erase({ dryRun: true })).toEqual(report);
  await expect(cloud.admin.eraseUser(ZOE)).rejects.toThrow(zoes);
  expect(await everythingOn(cloud)).toBe(before);

  expect(await erase()).toEqual(report);
  await settle(zoe, ann);
  expect(await everythingOn(cloud)).not.toMatch(/zoe|private|roof/);
  expect(filesUnder(files).map((path) => readFileSync(path))).toEqual([]);

  expect([await names(zoe.pets), await zoe.db.spaces.list(), await zoe.db.conflicts.list()]).toEqual([
    [],
    [],
    [],
  ]);
  await until(() => onDevice(zoe).length === 0);
  expect(await names(ann.pets)).toEqual(['Rex', 'Tommy']);
  expect(await ann.db.spaces.members(anns)).toEqual([{ userId: 'ann', role: 'owner' }]);
  expect(await erase()).toEqual({ records: 0, files: 0, deletedSpaces: [], leftSpaces: [] });
});

test('a late device uploads nothing, and shows its unsent work as rejections', async () => {
  const { cloud, zoe, erase } = await start();
  await zoe.pets.update('private-diary', { name: 'private edit' });
  zoe.link.offline = true;
  const { id: space } = await zoe.db.spaces.create({ name: 'private plans' });
  await zoe.pets.insert({ name: 'private note' }, { space });
  zoe.link.offline = false;
  await erase();
  await settle(zoe);
  expect(await everythingOn(cloud)).not.toMatch(/private/);
  expect(
    (await zoe.db.rejections.list()).map(({ record, message }) => [record.name, message]).sort(),
  ).toEqual(
    ['private edit', 'private note'].map((name) => [
      name,
      'The account was erased, so this change was not saved.',
    ]),
  );
});

test('a device whose very first push had no answer does not send it again', async () => {
  const cloud = await startCloud();
  const zoe = await cloud.device(ZOE);
  await zoe.pets.insert({ name: 'private' });
  zoe.link.loseAnswerTo('push');
  await expect(zoe.sync()).rejects.toThrow();
  await cloud.admin.eraseUser(ZOE);
  await zoe.sync();
  expect([await names(zoe.pets), zoe.link.sent('push').length]).toEqual([[], 1]);
});

test('an erasure that comes in the middle of a sync stops its push', async () => {
  const cloud = await startCloud();
  const zoe = await cloud.device(ZOE);
  await zoe.pets.insert({ name: 'private' });
  zoe.link.intercept('push', async (send) => (await cloud.admin.eraseUser(ZOE), send()));
  await zoe.sync();
  expect(await everythingOn(cloud)).not.toMatch(/private/);
});

test('a device with commits that a restore lost does not offer them after an erasure', async () => {
  const cloud = await startCloud();
  const zoe = await cloud.device(ZOE);
  const restore = await cloud.backUp();
  for (let n = 0; n < 3; n++) {
    await zoe.pets.insert({ name: 'private' });
    await zoe.sync();
  }
  await restore();
  await cloud.admin.eraseUser(ZOE);
  await settle(zoe);
  expect(await everythingOn(cloud)).not.toMatch(/private/);
});

test.each(['offerFile', 'upload'])('an erasure that comes before an %s leaves no file', async (operation) => {
  const files = scratchDirectory();
  const cloud = await startCloud({ files });
  const zoe = await cloud.device(ZOE, OPTIONS);
  for (let n = 0; n < 8; n++) await addPhoto(zoe, `private-${n}`, noise(500 + n));
  zoe.link.intercept(operation, async (send) => (await cloud.admin.eraseUser(ZOE), send()));
  await zoe.sync().catch(() => {});
  await settle(zoe);
  expect(filesUnder(files)).toEqual([]);

  await addPhoto(zoe, 'new', noise(5));
  await zoe.sync();
  expect(await cloud.query('select state from haversack_files')).toEqual([{ state: 'stored' }]);
});

test('a part that is still on its way at an erasure is not kept', async () => {
  const files = scratchDirectory();
  const cloud = await startCloud({ files });
  let erasing;
  async function slowly(url, init) {
    if (erasing || !init.headers['haversack-upload']) return fetch(url, init);
    erasing = setTimeout(500).then(() => cloud.admin.eraseUser(ZOE));
    async function* body() {
      yield init.body.subarray(0, 1);
      await erasing;
      yield init.body.subarray(1);
    }
    return fetch(url, { ...init, body: body(), duplex: 'half' });
  }
  const zoe = await cloud.device(ZOE, { ...OPTIONS, sync: { fetch: slowly } });
  await addPhoto(zoe, 'private', PRIVATE);
  await zoe.sync().catch(() => {});
  await settle(zoe);
  expect([!!erasing, filesUnder(files)]).toEqual([true, []]);
});

test('a backup that follows an empty server is not taken for another erasure', async () => {
  const { cloud, zoe, erase } = await start();
  await erase();
  await zoe.sync();
  await zoe.pets.insert({ name: 'In the backup' });
  await zoe.sync();
  const restore = await cloud.backUp();
  await zoe.pets.insert({ name: 'Since' });
  await zoe.pets.insert({ name: 'Shared' }, { space: (await zoe.db.spaces.create({ name: 'New' })).id });
  await zoe.sync();
  await cloud.wipe();
  await settle(zoe);
  await restore();
  await settle(zoe);
  expect(await names(zoe.pets)).toEqual(['In the backup', 'Shared']);
  expect((await zoe.db.rejections.list()).map(({ record }) => record.name)).toContain('Since');
});

test('the user can start afresh, on an old device or a new one, and be invited again', async () => {
  const { cloud, ann, zoe, anns, erase } = await start();
  await erase();
  const fresh = await cloud.device(ZOE, OPTIONS);
  await fresh.pets.insert({ name: 'New' });
  await fresh.sync();
  await share(ann, fresh, 'editor', anns);
  await zoe.sync();
  await zoe.pets.insert({ name: 'Newer' });
  await settle(zoe, fresh, ann);
  for (const { pets } of [zoe, fresh]) expect(await names(pets)).toEqual(['New', 'Newer', 'Rex', 'Tommy']);
});

test("after a restore the owner's device removes the user again, and erasing again finishes it", async () => {
  const { cloud, ann, zoe, anns, erase } = await start();
  const restore = await cloud.backUp();
  await erase();
  await settle(ann, zoe);
  await restore();
  await settle(ann, zoe);
  expect(await ann.db.spaces.members(anns)).toEqual([{ userId: 'ann', role: 'owner' }]);
  await erase();
  await settle(zoe, ann);
  expect(await everythingOn(cloud)).not.toMatch(/zoe|private/);
  expect(await names(zoe.pets)).toEqual([]);
});

test("an export has the user's own spaces whole, their files, and what they wrote in others'", async () => {
  const { cloud, anns, zoes } = await start();
  const { userId, spaces } = await cloud.admin.exportUser(ZOE);
  const petsIn = (space) =>
    spaces
      .find(({ id }) => id === space)
      .records.flatMap(({ collection, record }) => (collection === 'pets' ? record.id : []));
  expect([userId, ...['personal', zoes, anns].map(petsIn)]).toEqual([
    ZOE,
    ['private-diary'],
    ['private-club'],
    ['tom'],
  ]);
  const parts = [];
  for await (const part of spaces[0].files[0].read()) parts.push(part);
  expect([spaces[0].files[0].id, String(Buffer.concat(parts))]).toEqual([
    spaces[0].records[0].record.photo.id,
    'a private scan',
  ]);
  expect((await cloud.admin.exportUser('nobody')).spaces).toMatchObject([{ id: 'personal', records: [] }]);
});
