import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { exportOf, open, schemaWith, scratchDirectory } from './devices.ts';
import { addFamily, idsIn, inspectionSchema } from './inspections.ts';

async function openFamily(options = undefined, rest = undefined) {
  const db = await open({ schema: inspectionSchema(options), userId: 'ann', ...rest });
  await addFamily(db);
  return { db, ...db.collections };
}

describe('an update function', () => {
  test('counts every tap, from two connections too', async () => {
    const directory = scratchDirectory();
    const { sites } = await openFamily({}, { directory });
    const other = (await open({ schema: inspectionSchema(), userId: 'ann', directory })).collections.sites;
    const tap = (records) => records.update('s', ({ stock }) => ({ stock: stock + 1 }));
    await Promise.all([sites, other, sites, sites, other].map(tap));
    expect((await sites.get('s')).stock).toBe(5);
  });

  test('may change its record in place, and is refused if async or empty-handed', async () => {
    const { inspections } = await openFamily();
    await inspections.update('i', (record) => (record.tags.push('fire'), record));
    await expect(inspections.update('i', async () => ({ hours: 2 }))).rejects.toThrow(/cannot be async/);
    await expect(inspections.update('i', () => {})).rejects.toThrow(/must be a plain object/);
    expect(await inspections.get('i')).toMatchObject({ tags: ['fire'], hours: 1 });
  });
});

test('a dotted key changes one value, and a write through a relation is refused', async () => {
  const { sites, inspections } = await openFamily();
  expect(await sites.update('s', { 'address.city': 'Leeds' })).toMatchObject({ address: { city: 'Leeds' } });
  const writes = [
    () => sites.insert({ name: 'Barn', inspections: [{ hours: 2 }] }),
    () => inspections.insert({ site: { connect: { id: 's' } } }),
    () => inspections.update('i', { site: { id: 'other' } }),
    () => inspections.update('i', { site: null }),
  ];
  for (const write of writes) await expect(write()).rejects.toThrow(/is a relation/);
});

describe('upsert', () => {
  test('inserts, updates the fields given, and writes nothing for an equal record', async () => {
    const { db, sites } = await openFamily({}, { audit: true });
    await sites.upsert({ id: 's', stock: 3 });
    const entries = (await db.audit()).length;
    expect(await sites.upsert({ id: 's', name: 'Mill' })).toEqual({
      id: 's',
      code: 'A',
      name: 'Mill',
      stock: 3,
    });
    expect(await db.audit()).toHaveLength(entries);
    expect(
      await sites.upsertMany([
        { id: 't', name: 'Barn' },
        { id: 's', stock: 4 },
        { id: 't', stock: 1 },
      ]),
    ).toMatchObject([
      { name: 'Barn', stock: 1 },
      { name: 'Mill', stock: 4 },
      { name: 'Barn', stock: 1 },
    ]);
  });

  test('matches by a unique key as it would be stored, and keeps the id', async () => {
    const { sites } = await openFamily();
    const by = { by: ['code'] };
    expect(await sites.upsertMany([{ id: 'new', code: ' A ', stock: 2 }, { code: 'B' }], by)).toMatchObject([
      { id: 's', stock: 2 },
      { code: 'B' },
    ]);
    await expect(sites.upsert({ name: 'x' }, by)).rejects.toThrow(/match by "code"/);
    await expect(sites.upsert({ name: 'x' }, { by: ['name'] })).rejects.toThrow(/unique key/);
    expect(await sites.count()).toBe(2);
  });

  test("by a key leaves alone a record of another space than its parent's", async () => {
    const { db, sites, inspections } = await openFamily({ inspections: { unique: [['notes']] } }, { sync: { url: 'http://127.0.0.1:1/graphql', getToken: () => '', auto: false } });
    const { id: space } = await db.spaces.create({ name: 'Crew' });
    await sites.insert({ id: 'shared' }, { space });
    await inspections.insert({ siteId: 'shared', notes: 'one' });
    await inspections.insert({ siteId: 'shared', notes: 'private' }, { space: 'personal' });
    const by = { by: ['notes'] };
    await inspections.upsertMany(
      [
        { siteId: 's', notes: 'one', hours: 2 },
        { siteId: 's', notes: 'two', hours: 3 },
        { siteId: 'shared', notes: 'two', hours: 4 },
        { siteId: 'shared', notes: 'private', hours: 5 },
      ],
      by,
    );
    const hoursIn = async (space) =>
      (await inspections.find({ space, where: { notes: { ne: null } }, orderBy: { hours: 'asc' } })).map(({ hours }) => hours);
    expect([await hoursIn('personal'), await hoursIn(space)]).toEqual([[2, 3, 5], [1, 4]]);
    const unclear = [{ siteId: 's', notes: 'three' }, { siteId: 'shared', notes: 'three' }, { notes: 'three' }];
    await expect(inspections.upsertMany(unclear, by)).rejects.toMatchObject({ code: 'ambiguous-id' });
  });
});

describe('updateMany and deleteMany', () => {
  test.each([
    [undefined],
    [{}],
    [{ where: undefined }],
    [{ where: { siteId: undefined } }],
    [{ where: { hours: { gt: undefined } } }],
    [{ where: { OR: [{ site: { is: { name: undefined } } }] } }],
    [{ where: { siteId: { in: [undefined] } } }],
    [{ where: { siteId: {} } }],
    [{ where: { photos: {} } }],
    [{ where: { OR: [{}] } }],
    [{ where: {}, space: undefined }],
    [{ where: {}, limit: 1 }],
  ])('refuse %j', async (filter) => {
    const { inspections } = await openFamily();
    await expect(inspections.deleteMany(filter)).rejects.toMatchObject({ code: 'invalid-argument' });
    await expect(inspections.updateMany(filter, { hours: 5 })).rejects.toMatchObject({
      code: 'invalid-argument',
    });
    expect(await inspections.find()).toMatchObject([{ hours: 1 }]);
  });

  test('change all or nothing, also inside a transaction that goes on', async () => {
    const { db, inspections } = await openFamily();
    await inspections.insertMany([
      { id: 'j', hours: 5 },
      { id: 'k', hours: 0 },
    ]);
    const lessOne = ({ hours }) => ({ hours: hours - 1 });
    await expect(inspections.updateMany({ where: {} }, lessOne)).rejects.toThrow(/Record "k"/);
    await db.transaction(async ({ collections }) => {
      await collections.inspections.update('j', { hours: 6 });
      await collections.inspections.updateMany({ where: {} }, lessOne).catch(() => {});
      expect(await collections.inspections.updateMany({ where: { hours: { gt: 0 } } }, lessOne)).toBe(2);
    });
    expect((await inspections.find()).map(({ hours }) => hours)).toEqual([0, 5, 0]);
    expect(await inspections.deleteMany({ where: {} })).toBe(3);
  });
});

describe('onDelete', () => {
  test.each([
    ['keep', ['i', 'p'], 's'],
    ['cascade', [], undefined],
    ['clear', ['i', 'p'], undefined],
  ])('%s', async (onDelete, left, siteId) => {
    const { db, sites, inspections } = await openFamily({ onDelete });
    await sites.deleteMany({ where: { code: 'A' } });
    expect([await idsIn(db), (await inspections.get('i'))?.siteId]).toEqual([left, siteId]);
  });

  test('refuse leaves no trace, and lets a parent go after its children', async () => {
    const { db, sites } = await openFamily({ onDelete: 'refuse' });
    await expect(sites.delete('s')).rejects.toMatchObject({ code: 'in-use' });
    await db.transaction(async (tx) => {
      await expect(tx.collections.sites.delete('s')).rejects.toMatchObject({ code: 'in-use' });
      expect(await idsIn(tx)).toEqual(['s', 'i', 'p']);
      await tx.collections.inspections.delete('i');
      await tx.collections.sites.delete('s');
    });
    expect(await idsIn(db)).toEqual([]);
  });

  test('a cascade takes the children of its own transaction, and ends in a circle', async () => {
    const relations = { pets: { mother: { to: 'pets', by: 'motherId', onDelete: 'cascade' } } };
    const db = await open({ schema: { ...schemaWith({ motherId: z.string() }), relations } });
    await db.transaction(async ({ collections: { pets } }) => {
      await pets.insertMany(
        Array.from({ length: 300 }, (_, n) => ({ id: `${n}`, motherId: `${(n + 1) % 300}` })),
      );
      await pets.delete('7');
      expect(await pets.count()).toBe(0);
    });
  });

  test('a child of a deleted parent is refused, and one of a parent that may yet arrive is not', async () => {
    const { sites, inspections } = await openFamily();
    await sites.delete('s');
    await inspections.insert({ id: 'j', siteId: 'on its way' });
    await expect(inspections.insert({ siteId: 's' })).rejects.toMatchObject({ code: 'not-found' });
    await expect(inspections.update('j', { siteId: 's' })).rejects.toMatchObject({ code: 'not-found' });
    await expect(inspections.import('[{"siteId":"s"}]')).rejects.toMatchObject({ code: 'not-found' });
  });
});

describe('a unique key', () => {
  test('holds on every way to write', async () => {
    const { db, sites } = await openFamily();
    await sites.insertMany([{ id: 't', code: 'B' }, { id: 'no code' }, { id: 'nor this' }]);
    const writes = [
      () => sites.insert({ code: 'A' }),
      () => sites.insertMany([{ code: 'C' }, { code: 'C' }]),
      () => sites.update('t', { code: 'A' }),
      () => sites.upsert({ id: 't', code: 'A' }),
      () => sites.updateMany({ where: {} }, { code: 'Z' }),
      () => sites.import('[{"code":"A"}]'),
      () =>
        db.transaction(({ collections }) =>
          Promise.all([collections.sites.insert({ code: 'D' }), collections.sites.insert({ code: 'D' })]),
        ),
    ];
    for (const write of writes)
      await expect(write()).rejects.toMatchObject({ code: 'already-exists', issues: [{ path: 'code' }] });
    await sites.updateMany({ where: { code: { in: ['A', 'B'] } } }, ({ code }) => ({
      code: code === 'A' ? 'B' : 'A',
    }));
    expect((await sites.find()).map(({ code }) => code)).toEqual([undefined, undefined, 'B', 'A']);
  });

  test('tells long values apart in large records', async () => {
    const { sites } = await openFamily();
    const [long, name] = ['x'.repeat(700), 'n'.repeat(5000)];
    await sites.insertMany([
      { code: `${long}1`, name },
      { code: `${long}2`, name },
    ]);
    await expect(sites.insert({ code: `${long}2` })).rejects.toMatchObject({ code: 'already-exists' });
  });

  test('that stored records break stops nothing, and check lists them', async () => {
    const directory = scratchDirectory();
    const before = await open({ directory, schema: inspectionSchema({ related: false }) });
    await before.collections.sites.insertMany([
      { id: 's', code: 'A' },
      { id: 't', code: 'A' },
    ]);
    await before.close();
    const db = await open({ directory, schema: inspectionSchema() });
    await db.collections.sites.update('t', { name: 'Still editable' });
    expect((await db.check()).problems).toMatchObject(
      ['s', 't'].map((recordId) => ({ kind: 'duplicate', recordId })),
    );
    expect(await db.repair()).toEqual({ setAside: 0 });
    const fresh = await open({ schema: inspectionSchema() });
    expect(await fresh.import(await exportOf(db))).toMatchObject({ imported: 2 });
    await db.collections.sites.update('t', { code: 'B' });
    expect((await db.check()).ok).toBe(true);
  });
});

describe('a collection that is a union', () => {
  const Pet = z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('dog'), name: z.string(), breed: z.string(), lives: z.string().default('one') }),
    z.strictObject({ kind: z.literal('cat'), name: z.string(), lives: z.number().default(9) }),
  ]);

  test("drops the old member's fields when the kind changes, and checks the new one's", async () => {
    const db = await open({ schema: schemaWith(Pet, { indexes: [['lives']] }) });
    const { pets } = db.collections;
    await pets.insert({ id: 'x', kind: 'dog', name: 'Rex', breed: 'Pug' });
    expect(await pets.update('x', { kind: 'cat' })).toEqual({ id: 'x', kind: 'cat', name: 'Rex', lives: 9 });
    expect(await exportOf(db)).not.toContain('Pug');
    expect(await pets.count({ where: { lives: 9, breed: null } })).toBe(1);
    await expect(pets.update('x', { kind: 'dog' })).rejects.toMatchObject({ issues: [{ path: 'breed' }] });
    await expect(pets.update('x', { kind: 'fish' })).rejects.toMatchObject({ issues: [{ path: 'kind' }] });
  });
});
