import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { collection, defineSchema } from '../../src/index.node.ts';
import { follow, open, schemaWith, scratchDirectory } from './devices.ts';
import { addFamily, until, inspectionSchema, spyPlatform } from './inspections.ts';

// test/queries compares the answers with a model. These are about what that cannot see.

const settled = () => new Promise((resolve) => setTimeout(resolve, 5));

async function openSpied(options = undefined, rest = undefined) {
  const spy = spyPlatform();
  const db = await open({ schema: inspectionSchema(options), platform: spy.platform, ...rest });
  await addFamily(db);
  spy.queries.length = 0;
  return { spy, db, ...db.collections };
}

describe('a schema', () => {
  const withRelation = (relation, options = {}) =>
    defineSchema({
      version: 1,
      collections: {
        sites: collection(z.object({ name: z.string() })),
        visits: collection(
          z.object({ siteId: z.string(), n: z.number(), tags: z.array(z.string()) }),
          options,
        ),
      },
      relations: { visits: relation },
    });
  const site = { to: 'sites', by: 'siteId' };

  test.each([
    [{ site: { ...site, to: 'site' } }, {}, /to names "site"/],
    [{ site: { ...site, by: 'siteID' } }, {}, /by names "siteID"/],
    [{ site: { ...site, by: 'n' } }, {}, /must hold an id/],
    [{ siteId: site }, {}, /already has a field/],
    [{ site: { ...site, inverse: 'name' } }, {}, /already has a field/],
    [{ _count: site }, {}, /cannot name a relation/],
    [{ site: { ...site, onDelete: 'clear' } }, {}, /optional or nullable/],
    [{ site: { ...site, ondelete: 'clear' } }, {}, /no option "ondelete"/],
    [{ site }, { encrypted: ['siteId'] }, /encrypted or lazy/],
    [{}, { unique: ['siteId'] }, /list of fields/],
    [{}, { unique: [['tags']] }, /single value/],
    [{}, { collate: ['n'] }, /only text/],
    [{}, { indexes: [['siteId.x']] }, /not one of its fields/],
  ])('is refused with the cause: %j %j', (relation, options, message) => {
    expect(() => withRelation(relation, options)).toThrow(message);
  });
});

describe('a query', () => {
  const deep = (levels) =>
    levels === 0 ? true : { include: { site: { include: { inspections: deep(levels - 1) } } } };

  test.each([
    [{ include: { sight: true } }, /no relation "sight"/],
    [{ include: { site: { limit: 1 } } }, /no option "limit"/],
    [{ include: { _count: { site: true } } }, /nothing to count/],
    [{ where: { site: { name: 'Mill' } } }, /Filter it with is, isNot/],
    [{ where: { photos: { is: {} } } }, /Filter it with some, none, every/],
    [{ where: { 'site.nmae': 'x' } }, /no field "nmae"/],
    [{ where: { 'tags.0': 'x' } }, /cannot lead through a list/],
    [{ where: { tags: 'fire' } }, /use has, hasSome or hasEvery/],
    [{ where: { tags: { has: 1 } } }, /cannot be compared with a number/],
    [{ where: { hours: { contains: '1' } } }, /holds a number/],
    [{ orderBy: { 'photos.id': 'asc' } }, /leads to many records/],
    [deep(5), /8 deep/],
  ])('that cannot be answered is refused with the cure: %j', async (query, message) => {
    const { inspections } = await openSpied();
    await expect(inspections.find(query)).rejects.toThrow(message);
  });

  test.each([
    ['sites', { where: { 'address.city': 'York' } }],
    ['sites', { where: { name: 'Mill' } }],
    ['sites', { where: { name: { startsWith: 'Mi' } } }],
    ['sites', { orderBy: { name: 'asc' }, limit: 5, after: { id: 's', name: 'Mill' } }],
    ['sites', { where: { name: { contains: 'il' } } }],
    [
      'sites',
      { where: { code: 'A' }, include: { inspections: { limit: 3 }, _count: { inspections: true } } },
    ],
    ['sites', { where: { inspections: { some: { tags: { has: 'fire' } } } } }],
    ['inspections', { where: { tags: { hasSome: ['fire', 'flood'] } }, include: { site: true } }],
    ['inspections', { where: { site: { is: { 'address.city': 'York' } } } }],
  ])('finds its rows through an index: %s %j', async (name, query) => {
    const { spy, db } = await openSpied({ sites: { contains: ['name'] } });
    await db.collections[name].find(query);
    const plans = await spy.plans();
    expect(plans).toMatch(/SEARCH r /);
    expect(plans).not.toMatch(/SCAN r\d* |\(collection=\?\)/);
  });

  test('takes as many statements for a hundred parents as for one', async () => {
    const { spy, sites, inspections } = await openSpied();
    const query = {
      include: {
        inspections: { limit: 3, include: { photos: { limit: 2 } } },
        _count: { inspections: true },
      },
    };
    await sites.find(query);
    const forOne = spy.queries.length;
    const many = await sites.insertMany(Array.from({ length: 100 }, () => ({})));
    await inspections.insertMany(many.map(({ id }) => ({ siteId: id })));
    spy.queries.length = 0;
    expect(await sites.find(query)).toHaveLength(101);
    expect(spy.queries).toHaveLength(forOne);
  });

  test("tests a child's space only where two parents share an id", async () => {
    const { spy, db, sites, inspections } = await openSpied({}, { userId: 'ann', sync: { url: 'http://127.0.0.1:1/graphql', getToken: () => '', auto: false } });
    const { id: space } = await db.spaces.create({ name: 'Crew' });
    await sites.insert({ id: '~t' });
    await inspections.insertMany([{ id: 'j', siteId: '~t' }, { id: 'k', siteId: '~t' }]);
    await inspections.insert({ id: 'far', siteId: '~t' }, { space });
    const read = async () => {
      spy.queries.length = 0;
      const include = { inspections: { limit: 2 }, _count: { inspections: true } };
      const found = await sites.find({ where: { id: '~t' }, include });
      return [
        ...found.map((site) => `${site._count.inspections}: ${site.inspections.map(({ id }) => id)}`),
        /SEARCH twin/.test(await spy.plans()),
      ];
    };
    expect(await read()).toEqual(['3: far,j', false]);
    await sites.insert({ id: '~t' }, { space });
    expect(await read()).toEqual(['1: far', '2: j,k', true]);
    await sites.move('~t', (await db.spaces.create({ name: 'Other' })).id, { space });
    await sites.deleteMany({ where: { inspections: { some: { id: 'far' } } } });
    expect(await read()).toEqual(['2: j,k', false]);
  });

  test('that would include too many records is refused before it loads them', async () => {
    const schema = defineSchema({
      version: 1,
      collections: {
        tags: collection(z.object({})),
        posts: collection(z.object({ tagIds: z.array(z.string()) })),
      },
      relations: { posts: { tags: { to: 'tags', by: 'tagIds', inverse: 'posts' } } },
    });
    const { tags, posts } = (await open({ schema })).collections;
    const tagIds = (await tags.insertMany(Array.from({ length: 501 }, (_, n) => ({ id: `${n}` })))).map(
      ({ id }) => id,
    );
    await posts.insertMany(Array.from({ length: 500 }, () => ({ tagIds })));
    await expect(tags.find({ include: { posts: true } })).rejects.toMatchObject({ code: 'too-large' });
    expect((await tags.find({ include: { _count: { posts: true } } }))[0]._count).toEqual({ posts: 500 });
  });

  test('shows one moment, though writes come between its statements', async () => {
    const { db, sites } = await openSpied();
    const addOne = () =>
      db.transaction(async ({ collections }) => {
        await collections.inspections.insert({ siteId: 's' });
        await collections.sites.update('s', ({ stock }) => ({ stock: stock + 1 }));
      });
    const writes = Promise.all(Array.from({ length: 40 }, addOne));
    for (let stock = 0; stock < 40;) {
      const [site] = await sites.find({ include: { inspections: true, _count: { inspections: true } } });
      stock = site.stock;
      expect([site.inspections.length, site._count.inspections]).toEqual([stock + 1, stock + 1]);
    }
    await writes;
  });

  test("keeps a user's text in a path as text", async () => {
    const { pets } = (
      await open({
        schema: schemaWith({ meta: z.record(z.string(), z.string()), 'a.b': z.number(), a: z.any() }),
      })
    ).collections;
    const key = "x' OR 1=1 --";
    await pets.insertMany([
      { meta: { [key]: 'v' }, 'a.b': 1, a: { b: 2 } },
      { meta: {}, 'a.b': 2, a: { b: 1 } },
    ]);
    expect(await pets.find({ where: { [`meta.${key}`]: 'v' } })).toMatchObject([{ 'a.b': 1 }]);
    expect(await pets.find({ where: { 'a.b': 2 } })).toMatchObject([{ a: { b: 1 } }]);
    await expect(pets.find({ where: { 'meta.x"': 'v' } })).rejects.toThrow(/no field/);
  });

  test('opens the secrets of what it includes', async () => {
    const key = new Uint8Array(32).fill(1);
    const db = await open({
      schema: inspectionSchema({ inspections: { encrypted: ['notes'] } }),
      getFieldKey: () => key,
    });
    await addFamily(db);
    await db.collections.inspections.update('i', { notes: 'Gate code 1234' });
    const site = await db.collections.sites.get('s', { include: { inspections: true } });
    expect(site.inspections[0].notes).toBe('Gate code 1234');
  });
});

test('a record read with include can be written back, and what was included is not stored', async () => {
  const { db, inspections } = await openSpied();
  const include = { site: true, photos: true, _count: { photos: true }, _sync: true };
  const [read] = await inspections.find({ include });
  await inspections.update('i', { ...read, hours: 2 });
  await inspections.update('i', () => read);
  await inspections.upsert({ ...read, hours: 3 });
  await inspections.insert({ ...read, id: 'j' });
  const plain = { siteId: 's', status: 'open', tags: [] };
  expect(await inspections.find()).toEqual([
    { ...plain, id: 'i', hours: 3 },
    { ...plain, id: 'j', hours: 1 },
  ]);
  expect(await db.check()).toMatchObject({ ok: true });
});

describe('a live query', () => {
  test('is not run for a write that cannot change it', async () => {
    const { spy, db, sites, inspections } = await openSpied();
    await sites.insert({ id: 'other', name: 'Zoo' });
    await inspections.insertMany([
      { id: 'far', siteId: 'other' },
      { id: 'late', siteId: 's', hours: 9 },
    ]);
    const latest = { orderBy: { hours: 'asc' }, limit: 1 };
    const all = [
      follow(sites, {
        orderBy: { name: 'asc' },
        limit: 1,
        include: { inspections: latest, _count: { inspections: true } },
      }),
      follow(sites, { where: { inspections: { some: { status: 'done' } } } }),
      follow(inspections, { where: { id: 'i' }, include: { site: true } }),
    ];
    await until(() => all.every(({ seen }) => seen.length === 1));
    for (const [name, id, patch] of [
      ['inspections', 'far', { hours: 2 }],
      ['inspections', 'late', { hours: 8 }],
      ['photos', 'p', {}],
    ]) {
      spy.queries.length = 0;
      await db.collections[name].update(id, patch);
      await settled();
      expect(spy.queries.filter(([sql]) => /group_concat/.test(sql))).toEqual([]);
    }
    await inspections.update('late', { hours: 0, status: 'done' });
    await until(() => all[0].last()[0].inspections[0].id === 'late' && all[1].last().length === 1);
    expect(all[2].seen).toHaveLength(1);
  });

  test('follows a grouped count without SQL, and keeps the groups that did not change', async () => {
    const { spy, inspections } = await openSpied();
    await inspections.insert({ id: 'j', status: 'done', hours: 2.5 });
    const seen = [];
    inspections.watchAggregate({ groupBy: ['status'], sum: ['hours'] }, (groups) => seen.push(groups));
    await until(() => seen.length === 1);
    spy.queries.length = 0;
    await inspections.insert({ hours: 4 });
    await inspections.update('i', { notes: 'No figure changes' });
    expect(seen.at(-1)).toEqual([
      { group: { status: 'done' }, count: 1, sum: { hours: 2.5 } },
      { group: { status: 'open' }, count: 2, sum: { hours: 5 } },
    ]);
    expect([seen.length, seen[1][0] === seen[0][0]]).toEqual([2, true]);
    expect(spy.queries.filter(([sql]) => /GROUP BY/.test(sql))).toEqual([]);
  });

  test("follows another connection's write through a relation", async () => {
    const options = { schema: inspectionSchema(), directory: scratchDirectory() };
    const [first, second] = [await open(options), await open(options)];
    const counts = [];
    const live = follow(first.collections.photos, { include: { inspection: { include: { site: true } } } });
    first.collections.inspections.watchCount({ where: { 'site.name': 'Barn' } }, (count) =>
      counts.push(count),
    );
    await addFamily(second);
    await second.collections.sites.update('s', { name: 'Barn' });
    await until(() => live.last()?.[0]?.inspection.site.name === 'Barn' && counts.at(-1) === 1);
    expect(counts).toEqual([0, 1]);
  });
});

describe('indexes', () => {
  test('are built when they are added to a stored collection, and outlast a repair and a bulk insert', async () => {
    const directory = scratchDirectory();
    const shape = { name: z.string(), tags: z.array(z.string()), big: z.string().optional() };
    const before = await open({ directory, schema: schemaWith(shape) });
    const tags = Array.from({ length: 2000 }, (_, n) => `t${n}`);
    await before.collections.pets.insertMany([
      { name: 'Zoé', tags },
      { name: 'adam', tags: ['t7'] },
    ]);
    await before.close();
    const db = await open({
      directory,
      schema: schemaWith(shape, { indexes: [['tags'], ['name']], collate: ['name'], contains: ['name'] }),
    });
    const { pets } = db.collections;
    const answers = async () => [
      (await pets.find({ where: { tags: { has: 't7' } }, orderBy: { name: 'asc' } })).map(({ name }) => name),
      await pets.count({ where: { name: { contains: 'OE' } } }),
    ];
    expect(await answers()).toEqual([['adam', 'Zoé'], 1]);
    await db.repair();
    await pets.insertMany(Array.from({ length: 5001 }, (_, n) => ({ name: 'Bo', tags: [n ? 'x' : 't7'] })));
    expect(await answers()).toEqual([['adam', 'Bo', 'Zoé'], 1]);
    await db.close();
    const again = await open({ directory, schema: schemaWith(shape) });
    await again.collections.pets.deleteMany({ where: { name: 'Bo' } });
    expect(await again.collections.pets.count({ where: { tags: { has: 't7' } } })).toBe(2);
  });

  test('collate as people read, in several scripts', async () => {
    // prettier-ignore
    const sorted = ['', ' x', '_x', '2 b', '10 a', 'a b', 'ab', 'Ab', 'áb', 'Dog 9', 'Dog 10', 'Dog 100000000000000000001', 'Ørsted', 'Oslo', 'Straße', 'Strasse 2', 'Zoe', 'άλφα', 'Βήτα', 'елка', 'ёлка', 'Яна', '猫'];
    const { pets } = (await open({ schema: schemaWith({ name: z.string() }, { collate: ['name'] }) }))
      .collections;
    await pets.insertMany([...sorted].reverse().map((name) => ({ name })));
    expect((await pets.find({ orderBy: { name: 'asc' } })).map(({ name }) => name)).toEqual(sorted);
  });
});
