import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { collection, defineSchema, file } from '../../src/index.node.ts';
import { scratchDirectory, serversOnPostgres, settle, syncAll } from './devices.ts';
import {
  addPhoto,
  BRIEF,
  cleanTwice,
  digest,
  KEY,
  noise,
  onDevice,
  outlastGrace,
  photoOf,
  photoSchema,
} from './photos.ts';

// Files in the less plain places that a record can be: lazy fields, caches, merged lists, cascades and undos.

const startCloud = serversOnPostgres();
const [ONE, TWO] = [noise(300, 'one'), noise(400, 'two')];

describe.each([
  ['plain', {}],
  ['encrypted', { encrypted: ['photo', 'album'] }],
])('a file in a %s field', (_, secrecy) => {
  async function start(schema) {
    const cloud = await startCloud({ files: scratchDirectory() });
    const device = () => cloud.device('ann', { schema, getFieldKey: () => KEY, ...BRIEF });
    return { cloud, device, a: await device(), b: await device() };
  }

  const family = defineSchema({
    version: 1,
    collections: {
      owners: collection(z.object({ name: z.string() })),
      pets: collection(
        z.object({ ownerId: z.string(), photo: file().optional(), album: z.array(file()).optional() }),
        secrecy,
      ),
    },
    relations: { pets: { owner: { to: 'owners', by: 'ownerId', inverse: 'pets', onDelete: 'cascade' } } },
  });
  const addChild = async ({ db, pets }) =>
    pets.insert({ id: 'rex', ownerId: 'ann', photo: await db.files.add(ONE, { name: 'rex.jpg' }) });

  test('that is lazy syncs, and is not collected', async () => {
    const { cloud, a, b } = await start(photoSchema({}, { ...secrecy, lazy: ['photo'] }));
    await addPhoto(a, 'rex', ONE);
    await a.pets.update('rex', { name: 'Rex' });
    await syncAll(a, b);
    expect([await cleanTwice(a), await outlastGrace(cloud)]).toEqual([0, 0]);
    expect(await photoOf(b, 'rex')).toBe(digest(ONE));
  });

  test('of a cache goes with its record only once the server has it', async () => {
    const { cloud, a, b } = await start(photoSchema({}, { ...secrecy, cache: true }));
    await addPhoto(a, 'rex', ONE);
    a.link.intercept('offerFile', () => Promise.reject(new TypeError('The connection dropped')));
    await expect(a.sync()).rejects.toMatchObject({ code: 'offline' });
    await cleanTwice(a);
    await cleanTwice(a);
    await syncAll(a, b);
    expect(await outlastGrace(cloud)).toBe(0);
    expect(await photoOf(b, 'rex')).toBe(digest(ONE));
    await cleanTwice(a);
    await cleanTwice(a);
    expect([await a.pets.count(), onDevice(a)]).toEqual([0, []]);
    await a.db.sync.backfill('pets');
    expect(await photoOf(a, 'rex')).toBe(digest(ONE));
  });

  test.each(['set', 'list'])('that merges as a %s keeps what both sides added', async (rule) => {
    const { cloud, device, a, b } = await start(photoSchema({}, { ...secrecy, merge: { album: rule } }));
    await a.pets.insert({ id: 'rex', name: 'Rex', album: [] });
    await syncAll(a, b);
    await a.pets.update('rex', { album: [await a.db.files.add(ONE, { name: 'one.jpg' })] });
    await b.pets.update('rex', { album: [await b.db.files.add(TWO, { name: 'two.jpg' })] });
    await settle(a, b);
    expect(await outlastGrace(cloud)).toBe(0);
    const c = await device();
    await c.sync();
    const read = await Promise.all((await c.pets.get('rex')).album.map((each) => c.db.files.read(each)));
    expect(read.map(digest).sort()).toEqual([ONE, TWO].map(digest));
  });

  test('comes back with the undo of a cascade, although the server has collected it', async () => {
    const { cloud, a, b } = await start(family);
    await a.db.collections.owners.insert({ id: 'ann', name: 'Ann' });
    await addChild(a);
    await a.sync();
    const { undo } = await a.db.undoable((tx) => tx.collections.owners.delete('ann'));
    await a.sync();
    expect(await outlastGrace(cloud)).toBe(1);
    await undo();
    await syncAll(a, b);
    expect(await photoOf(b, 'rex')).toBe(digest(ONE));
  });

  test('of a child that meets a deleted parent stays with its log entry', async () => {
    const { cloud, a, b } = await start(family);
    await a.db.collections.owners.insert({ id: 'ann', name: 'Ann' });
    await syncAll(a, b);
    const { photo } = await addChild(b);
    await a.db.collections.owners.delete('ann');
    await settle(a, b);
    await outlastGrace(cloud);
    await cleanTwice(b);
    expect([await b.pets.count(), (await b.db.conflicts.list())[0].mine.photo]).toEqual([0, photo]);
    expect(digest(await b.db.files.read(photo))).toBe(digest(ONE));
  });
});
