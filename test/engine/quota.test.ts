import { expect, test } from 'vitest';
import { names, petSchema, scratchDirectory, serversOnPostgres, syncAll } from './devices.ts';
import { addPhoto, noise, photoOf, digest, plain } from './photos.ts';

const startCloud = serversOnPostgres();
const FULL = { code: 'quota-exceeded', message: expect.stringContaining('limits.spaceBytes') };
const pet = (id, bytes = 400) => ({ id, name: id, notes: 'x'.repeat(bytes) });

test('past the quota writes wait, while deletes, smaller edits, pulls and other spaces go on', async () => {
  const cloud = await startCloud({ limits: { spaceBytes: 1000 } });
  const [ann, other] = await cloud.pair(undefined, pet('a'));
  const { id: space } = await ann.db.spaces.create({ name: 'Home' });
  await other.pets.insert(pet('b'));
  await other.sync();
  await ann.pets.insert(pet('c'));
  await ann.pets.insert(pet('d'));
  await ann.pets.insert(pet('shared'), { space });
  await expect(ann.sync()).rejects.toMatchObject(FULL);
  expect(ann.db.sync.status).toMatchObject({ state: 'error', pending: 2, error: FULL });
  expect([await names(ann.pets), await ann.db.rejections.list()]).toEqual([
    ['a', 'b', 'c', 'd', 'shared'],
    [],
  ]);

  await ann.pets.delete('a');
  await expect(ann.sync()).rejects.toMatchObject(FULL);
  await other.sync();
  expect(await names(other.pets)).toEqual(['b', 'c', 'shared']);
  await ann.pets.update('b', { notes: '' });
  await syncAll(ann, other);
  expect(await names(other.pets)).toEqual(['b', 'c', 'd', 'shared']);
  expect(ann.db.sync.status).toMatchObject({ state: 'idle', pending: 0, error: null });
});

test('a delete behind many waiting records gets through, and they are not all sent to find that out', async () => {
  const limits = { transactionRecords: 5 };
  const cloud = await startCloud({ limits: { ...limits, spaceBytes: 1000 } });
  const [ann] = await cloud.pair({ limits }, pet('big', 950));
  for (let n = 10; n < 50; n++) await ann.pets.insert(pet(`p${n}`, 60));
  await ann.pets.delete('big');
  await expect(ann.sync()).rejects.toMatchObject(FULL);
  expect(ann.db.sync.status.pending).toBe(29);
  expect(ann.link.sent('push').length).toBeLessThan(8);
});

test('what was written with no quota counts once there is one, and raising it lets the rest through', async () => {
  const cloud = await startCloud({ limits: { spaceBytes: 1000 }, schema: petSchema() });
  const [ann] = await cloud.pair(undefined, pet('a'));
  await cloud.reconfigure({ limits: {} });
  await ann.pets.insert(pet('b'));
  await ann.sync();
  await cloud.reconfigure({ limits: { spaceBytes: 1000 } });
  await ann.pets.insert(pet('c'));
  ann.link.loseAnswerTo('push');
  await expect(ann.sync()).rejects.toThrow();
  await expect(ann.sync()).rejects.toMatchObject(FULL);
  await expect(cloud.admin.personal('ann').collections.pets.insert(pet('d'))).rejects.toMatchObject(FULL);
  await cloud.reconfigure({ limits: { spaceBytes: 2000 } });
  await ann.sync();
  expect(await cloud.admin.personal('ann').collections.pets.count()).toBe(3);
});

test('files count, wait on their device, and go once a sweep has found another unused', async () => {
  const cloud = await startCloud({ files: scratchDirectory(), limits: { spaceBytes: 10_000 } });
  const [ann, other] = [await cloud.device('ann', plain), await cloud.device('ann', plain)];
  await addPhoto(ann, 'a', noise(6000));
  await ann.sync();
  await addPhoto(ann, 'b', noise(6000, 'b'));
  await expect(ann.sync()).rejects.toMatchObject(FULL);
  expect(ann.db.sync.status).toMatchObject({ pending: 0, pendingFiles: 1, error: FULL });
  await ann.pets.insert({ id: 'c', name: 'x'.repeat(4000) });
  await expect(ann.sync()).rejects.toMatchObject(FULL);
  expect(ann.db.sync.status.pending).toBe(1);

  await ann.pets.delete('c');
  await ann.pets.delete('a');
  await expect(ann.sync()).rejects.toMatchObject(FULL);
  await cloud.collectFiles();
  await syncAll(ann, other);
  expect(await photoOf(other, 'b')).toBe(digest(noise(6000, 'b')));
});
