import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { collection, defineSchema, openDatabase } from '../../src/index.node.ts';
import { change, eventually, serverForTest, signIn, startServer } from './api.ts';
import { startPostgres } from './postgres.ts';

const schema = defineSchema({
  version: 2,
  collections: {
    sites: collection(
      z.object({
        code: z.string().optional(),
        name: z.string().min(1),
        stock: z.number().default(0),
        address: z.object({ city: z.string(), street: z.string().optional() }).optional(),
        alarm: z.string().default('0000'),
      }),
      { unique: [['code']], merge: { stock: 'counter' }, encrypted: ['alarm'] },
    ),
    visits: collection(z.object({ siteId: z.string(), at: z.date().optional() })),
    crews: collection(z.object({ visitIds: z.array(z.string()) })),
    bills: collection(z.object({ visitId: z.string() })),
    keys: collection(z.object({ secret: z.string(), note: z.string() }), { encrypted: ['secret'] }),
    tags: collection(
      z
        .object({ name: z.string(), sort: z.string().default(''), secret: z.string().optional() })
        .overwrite((tag) => ({ ...tag, sort: tag.name.toLowerCase() }))
        .refine(({ name }) => name !== 'Taboo'),
      { encrypted: ['secret'] },
    ),
    pets: collection(z.object({ name: z.string(), age: z.number().optional() })),
  },
  relations: {
    visits: { site: { to: 'sites', by: 'siteId', inverse: 'visits', onDelete: 'cascade' } },
    crews: { visits: { to: 'visits', by: 'visitIds', onDelete: 'clear' } },
    bills: { visit: { to: 'visits', by: 'visitId', onDelete: 'refuse' } },
  },
  migrations: { 2: { pets: ({ label, ...rest }) => ({ ...rest, name: label }), keys: (old) => old } },
});

let postgres, database, server;
beforeAll(async () => {
  postgres = await startPostgres();
  database = await postgres.createDatabase();
  server = await startServer({ database, schema, authorize: ({ after }) => after?.name !== 'Backend only' });
});
afterAll(async () => {
  await server.close();
  await postgres.destroy();
});

async function newUser() {
  const user = await signIn(server.url);
  const space = server.admin.personal(user.userId);
  const stored = async (id) => (await user.pull()).records.find((record) => record.id === id);
  async function device() {
    const sync = { url: server.url, getToken: () => user.token, auto: false };
    const getFieldKey = () => new Uint8Array(32).fill(7);
    const db = await openDatabase({
      name: 'app',
      schema,
      userId: user.userId,
      memory: true,
      sync,
      getFieldKey,
    });
    onTestFinished(() => db.close());
    return db;
  }
  return { user, space, stored, device, ...space.collections };
}

const fails = (work, code, text = '') =>
  expect(work).rejects.toMatchObject({ code, message: expect.stringContaining(text) });

test('a write is an ordinary commit: hinted, stamped, and counted in the version', async () => {
  const { user, sites, stored } = await newUser();
  const heard = await user.listen();
  const { id, ...fields } = await sites.insert({ name: 'Backend only' });
  expect(id).toMatch(/^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$/);
  expect(fields).toEqual({ name: 'Backend only', stock: 0 });
  await eventually(() => expect(heard.hints).toHaveLength(1));
  await sites.update(id, { stock: 2 });
  await sites.upsert({ id, stock: 2 });
  expect(await stored(id)).toMatchObject({
    version: 2,
    seq: 2,
    schema: 2,
    stamps: { 1: 'haversack:backend' },
  });
  await sites.delete(id);
  await sites.delete(id);
  expect([await sites.get(id), await stored(id)]).toMatchObject([
    undefined,
    { data: null, version: 3, seq: 3 },
  ]);
  await sites.insert({ id, name: 'Again' });
  expect((await stored(id)).version).toBe(4);
});

test('an update merges with an offline edit, and keeps the secret', async () => {
  const { sites, device, stored } = await newUser();
  const db = await device();
  await db.collections.sites.insert({ id: 'mill', name: 'Mill', stock: 5, alarm: 'open sesame' });
  await db.sync.now();
  await db.collections.sites.update('mill', { name: 'Old Mill', stock: 6 });
  const seen = await sites.get('mill');
  expect(seen.alarm).toEqual({ text: expect.any(String) });
  await sites.update('mill', { ...seen, address: { city: 'York', street: 'Fossgate' } });
  await sites.update('mill', ({ stock }) => ({ stock: stock + 10, 'address.city': 'Leeds' }));
  await db.sync.now();
  const merged = { id: 'mill', name: 'Old Mill', stock: 16, address: { city: 'Leeds', street: 'Fossgate' } };
  expect(await db.collections.sites.get('mill')).toEqual({ ...merged, alarm: 'open sesame' });
  expect(await sites.get('mill')).toMatchObject(merged);
  expect((await stored('mill')).data).not.toContain('sesame');
  expect(await db.conflicts.list()).toEqual([]);
});

test('rules across fields hold for a record with a secret that they do not need', async () => {
  const { tags, device, stored } = await newUser();
  const db = await device();
  await db.collections.tags.insert({ id: 'tag', name: 'Old', secret: 's' });
  await db.sync.now();
  await tags.update('tag', { name: 'New' });
  expect(JSON.parse((await stored('tag')).data)).toEqual({
    name: 'New',
    sort: 'new',
    secret: expect.stringMatching(/^~x/),
  });
  await fails(tags.update('tag', { name: 'Taboo' }), 'validation');
});

test('an encrypted field is never written, not even with its default', async () => {
  const { sites, keys, device, stored } = await newUser();
  await sites.insert({ id: 'barn', name: 'Barn' });
  await sites.update('barn', { name: 'Big Barn' });
  expect(JSON.parse((await stored('barn')).data)).toEqual({ name: 'Big Barn', stock: 0 });
  const db = await device();
  await db.collections.keys.insert({ id: 'door', secret: 's', note: '' });
  await db.sync.now();
  expect((await db.collections.sites.get('barn')).alarm).toBe('0000');

  await fails(sites.insert({ name: 'Mill', alarm: '1' }), 'wrong-key', '"alarm" is encrypted');
  await fails(sites.upsert({ id: 'barn', alarm: '1' }), 'wrong-key');
  await fails(sites.update('barn', { alarm: (await keys.get('door')).secret }), 'wrong-key');
  await fails(keys.update('door', { secret: undefined }), 'wrong-key');
  await fails(keys.insert({ note: '' }), 'wrong-key', 'needs the encrypted field "secret"');
  await keys.update('door', { note: 'front' });
  await db.sync.now();
  expect(await db.collections.keys.get('door')).toEqual({ id: 'door', secret: 's', note: 'front' });
});

test('an update migrates an old record, and keeps the fields that the schema does not know', async () => {
  const { user, pets, keys, stored } = await newUser();
  const old = change('rex', { label: 'Rex', chip: { n: 1 } });
  const newer = change('tom', { name: 'Tom', chip: '~xsealed' }, { schema: 2 });
  const locked = change('door', { secret: '~xsealed', note: '' }, { collection: 'keys' });
  await user.push([[old, newer, locked]]);
  await pets.update('rex', { age: 3 });
  await pets.update('tom', { age: 4 });
  expect(JSON.parse((await stored('rex')).data)).toEqual({ name: 'Rex', chip: { n: 1 }, age: 3 });
  expect(JSON.parse((await stored('tom')).data)).toEqual({ name: 'Tom', chip: '~xsealed', age: 4 });
  await fails(pets.update('tom', { chip: 'plain' }), 'wrong-key');
  expect(await keys.find()).toEqual([]);
  await fails(keys.upsert({ id: 'door', note: 'x' }), 'wrong-key', 'Only a device with the key can migrate');
});

test('a record of a newer schema is not passed over in silence', async () => {
  const { user, pets } = await newUser();
  const lax = await serverForTest({ database });
  await (await signIn(lax.url, user.userId)).push([[change('rex', { called: 'Rex' }, { schema: 3 })]]);
  await fails(pets.get('rex'), 'upgrade-required', 'Upgrade the server');
  await fails(pets.count({ where: { name: 'Rex' } }), 'upgrade-required');
  await fails(pets.update('rex', { age: 1 }), 'upgrade-required');
  expect(() => lax.admin.personal('ann')).toThrow('Give the server `schema`');
});

test('a transaction sees its own writes, and is one commit or none', async () => {
  const { user, space, pets } = await newUser();
  await pets.insert({ id: 'old', name: 'Old', age: 9 });
  let escaped;
  const names = await space.transaction(async ({ collections }) => {
    escaped = collections.pets;
    await escaped.insert({ id: 'rex', name: 'Rex', age: 0 });
    await Promise.all([1, 2].map(() => escaped.update('rex', ({ age }) => ({ age: age + 1 }))));
    await escaped.update('old', { age: 1 });
    await escaped.delete((await escaped.insert({ name: 'Gone' })).id);
    expect(await escaped.count({ where: { age: { lt: 5 } } })).toBe(2);
    return (await escaped.find({ orderBy: { age: 'desc' } })).map(({ name }) => name);
  });
  expect(names).toEqual(['Rex', 'Old']);
  await fails(escaped.get('rex'), 'closed');
  const failing = space.transaction(async (tx) => {
    await tx.collections.pets.delete('rex');
    throw new Error('Changed my mind');
  });
  await expect(failing).rejects.toThrow('Changed my mind');
  expect((await user.pull()).records).toMatchObject([
    { id: 'old', seq: 2 },
    { id: 'rex', seq: 2 },
  ]);
  await fails(
    space.transaction(() => pets.insert({ name: 'Stuck' })),
    'invalid-argument',
    'its `tx`',
  );
});

test('updates from two instances at once all count', async () => {
  const { user, sites } = await newUser();
  const other = (await serverForTest({ database, schema })).admin.personal(user.userId).collections.sites;
  await sites.insert({ id: 'mill', name: 'Mill' });
  const add = (_, n) => [sites, other][n % 2].update('mill', ({ stock }) => ({ stock: stock + 1 }));
  await Promise.all(Array.from({ length: 20 }, add));
  expect((await sites.get('mill')).stock).toBe(20);
});

test('unique keys hold, and an upsert can match by one', async () => {
  const { sites } = await newUser();
  const { id } = await sites.upsert({ code: 'Y1', name: 'Mill' }, { by: ['code'] });
  expect(await sites.upsert({ code: 'Y1', stock: 3 }, { by: ['code'] })).toMatchObject({
    id,
    name: 'Mill',
    stock: 3,
  });
  await fails(sites.insert({ code: 'Y1', name: 'Barn' }), 'already-exists', '"code"');
  await fails(sites.upsert({ name: 'Barn' }, { by: ['name'] }), 'invalid-argument', 'unique key');
});

test('a delete cascades, clears and is refused as on a device', async () => {
  const { space, sites, visits, crews, bills, device } = await newUser();
  await sites.insert({ id: 'mill', name: 'Mill' });
  await visits.insert({ id: 'roof', siteId: 'mill' });
  await visits.insert({ id: 'other', siteId: 'not here yet' });
  await crews.insert({ id: 'crew', visitIds: ['roof', 'other'] });
  await bills.insert({ id: 'bill', visitId: 'roof' });
  const db = await device();
  await db.sync.now();
  await db.collections.visits.insert({ id: 'offline', siteId: 'mill' });

  await space.transaction((tx) => fails(tx.collections.sites.delete('mill'), 'in-use', '"bill"'));
  expect([await sites.count(), await visits.count()]).toEqual([1, 2]);
  await bills.delete('bill');
  await sites.delete('mill');
  await fails(visits.insert({ siteId: 'mill' }), 'not-found', 'deleted');
  await db.sync.now();
  await db.sync.now();
  for (const source of [space.collections, db.collections]) {
    expect(await source.visits.find()).toMatchObject([{ id: 'other' }]);
    expect(await source.crews.find()).toEqual([{ id: 'crew', visitIds: ['other'] }]);
  }
});

test('a shared space is apart from its owner’s own', async () => {
  const { user, pets } = await newUser();
  const home = await user.createSpace();
  await server.admin.space(home.id).collections.pets.insert({ id: 'rex', name: 'Rex' });
  expect((await user.pull(home)).records).toMatchObject([{ id: 'rex' }]);
  expect(await pets.count()).toBe(0);
  const absent = server.admin.space(`${'0'.repeat(32)}-${'0'.repeat(32)}`).collections.pets;
  await fails(absent.find(), 'not-found', 'no space');
  await fails(absent.insert({ name: 'Rex' }), 'not-found', 'no space');
  expect(() => server.admin.space('personal')).toThrow('admin.personal');
});

test('bad input names its cause', async () => {
  const { space, sites, visits } = await newUser();
  await sites.insert({ id: 'mill', name: 'Mill' });
  await fails(sites.insert({ name: '' }), 'validation', 'name');
  await fails(sites.insert({ id: 'mill', name: 'Mill' }), 'already-exists');
  await fails(sites.insert({ id: 'a\0', name: 'Mill' }), 'validation', 'id must be');
  await fails(sites.insert({ name: 'x'.repeat(5e6) }), 'too-large');
  await fails(sites.update('barn', { name: 'Barn' }), 'not-found');
  await fails(sites.update('mill', { id: 'barn' }), 'validation', 'cannot change');
  await fails(
    sites.update('mill', async () => ({})),
    'validation',
    'async',
  );
  await fails(sites.get(7), 'invalid-argument');
  await fails(sites.find({ where: { town: 'York' } }), 'invalid-argument', 'no field "town"');
  await fails(sites.find({ where: { alarm: '1' } }), 'invalid-argument', 'encrypted');
  await fails(sites.find({ skip: 1 }), 'invalid-argument', 'no option "skip"');
  await fails(sites.find({ search: 'mill' }), 'unsupported', 'search');
  await fails(sites.find({ include: { visits: true } }), 'unsupported', 'relations');
  await fails(sites.count({ where: { NOT: { visits: { some: {} } } } }), 'unsupported', 'relations');
  await fails(visits.find({ orderBy: { 'site.name': 'asc' } }), 'unsupported', 'relations');
  const tooMany = space.transaction(async ({ collections }) => {
    for (let n = 0; n <= 1000; n++) await collections.pets.insert({ name: 'Rex' });
  });
  await fails(tooMany, 'too-large', '1001 records');
});
