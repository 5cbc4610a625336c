import { afterAll, beforeAll, expect, test } from 'vitest';
import { z } from 'zod';
import { collection, defineSchema, file } from '../index.node.ts';
import { createTestNetwork } from './index.ts';

const Pet = z.object({ name: z.string(), meals: z.number().default(0), photo: file().optional() });
const schema = defineSchema({
  version: 1,
  collections: { pets: collection(Pet, { merge: { meals: 'counter' } }) },
});

let network;
beforeAll(async () => {
  network = await createTestNetwork({ schema, server: { authorize: ({ userId }) => userId !== 'banned' } });
});
afterAll(() => network.close());

test('an offline device is passed by, and one sync brings every device to agree once it is back', async () => {
  const [phone, tablet, other] = [
    await network.device('ann'),
    await network.device('ann'),
    await network.device('bob'),
  ];
  const photo = await tablet.db.files.add(Uint8Array.of(1, 2), { name: 'a.bin' });
  await tablet.db.collections.pets.insert({ id: 'rex', name: 'Rex', photo });
  await network.sync();
  const meals = () =>
    Promise.all([phone, tablet, other].map(async ({ db }) => (await db.collections.pets.get('rex'))?.meals));

  tablet.goOffline();
  for (const { db } of [phone, tablet]) await db.collections.pets.update('rex', { meals: 1 });
  await network.sync();
  await expect(tablet.db.sync.now()).rejects.toMatchObject({ code: 'offline' });
  expect([await meals(), tablet.db.sync.status.pending]).toEqual([[1, 1, undefined], 1]);

  tablet.goOnline();
  await network.sync();
  expect([await meals(), await phone.db.files.read(photo)]).toEqual([[2, 2, undefined], Uint8Array.of(1, 2)]);
});

test('the server keeps the app’s rules, and a device can be a newer app', async () => {
  const migrations = { 2: { pets: (pet) => ({ ...pet, name: pet.name.toUpperCase() }) } };
  const newer = await network.device('cat', {
    schema: defineSchema({ version: 2, collections: { pets: collection(Pet) }, migrations }),
  });
  const [older, banned] = [await network.device('cat'), await network.device('banned')];
  for (const { db } of [older, banned]) await db.collections.pets.insert({ name: 'Tom' });
  await network.sync();
  expect([await newer.db.collections.pets.find(), await banned.db.rejections.list()]).toMatchObject([
    [{ name: 'TOM' }],
    [{}],
  ]);
});
