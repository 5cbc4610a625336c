import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { collection, defineSchema } from '../../src/index.node.ts';
import { follow, schemaWith, serversOnPostgres, settle, share, storedOn, syncAll, withFile } from './devices.ts';
import { addFamily, until, idsIn, inspectionSchema } from './inspections.ts';

const startCloud = serversOnPostgres();

/** Ann and Bob share a space that holds a site, an inspection and a photo. */
async function crew(options = undefined, serverOptions = undefined, deviceOptions = undefined) {
  const schema = inspectionSchema(options);
  const cloud = await startCloud(serverOptions);
  const [ann, bob] = [
    await cloud.device('ann', { schema, ...deviceOptions }),
    await cloud.device('bob', { schema, ...deviceOptions }),
  ];
  const space = await share(ann, bob);
  await addFamily(ann.db, { space });
  await syncAll(ann, bob);
  return { cloud, schema, space, ann, bob, a: ann.db.collections, b: bob.db.collections };
}

const logged = async ({ db }) => (await db.conflicts.list()).map(({ recordId }) => recordId).sort();
const ORDERS = [
  ['the delete', false],
  ['the child', true],
];

describe('a child added offline to a parent deleted elsewhere', () => {
  async function meet(onDelete, childFirst) {
    const world = await crew({ onDelete });
    const { ann, bob, a, b } = world;
    await b.inspections.insert({ id: 'j', siteId: 's', notes: 'An hour of work' });
    await b.photos.insert({ id: 'q', inspectionId: 'j' });
    await a.inspections.delete('i');
    await a.sites.delete('s');
    await settle(...(childFirst ? [bob, ann] : [ann, bob]));
    return world;
  }

  test.each(ORDERS)(
    "goes by cascade, and is in its author's log, when %s syncs first",
    async (_, childFirst) => {
      const { ann, bob, b } = await meet('cascade', childFirst);
      expect([await idsIn(ann.db), await idsIn(bob.db), await logged(bob)]).toEqual([[], [], ['j', 'q']]);
      const entry = (await bob.db.conflicts.list()).find(({ recordId }) => recordId === 'j');
      await expect(bob.db.conflicts.resolve(entry.id, entry.mine)).rejects.toMatchObject({
        code: 'not-found',
      });
      await bob.db.conflicts.resolve(entry.id, { ...entry.mine, siteId: undefined });
      expect(await b.inspections.get('j')).toMatchObject({ notes: 'An hour of work' });
    },
  );

  test.each(ORDERS)('is cleared and logged when %s syncs first', async (_, childFirst) => {
    const { ann, bob, a } = await meet('clear', childFirst);
    expect([await idsIn(bob.db), (await a.inspections.get('j')).siteId]).toEqual([['j', 'q'], undefined]);
    expect(await logged(childFirst ? ann : bob)).toEqual(['j']);
  });

  test.each(ORDERS)('refuses the delete when %s syncs first', async (_, childFirst) => {
    const { ann, bob, a } = await meet('refuse', childFirst);
    expect([await idsIn(ann.db), await idsIn(bob.db)]).toEqual([
      ['s', 'j', 'q'],
      ['s', 'j', 'q'],
    ]);
    expect([(await a.sites.get('s')).name, await logged(childFirst ? ann : bob)]).toEqual(['Mill', ['s']]);
  });

  test.each([
    ['its unique key is taken', {}, 'A'],
    [
      'the server will not have it back',
      { authorize: ({ before, after }) => !!before || after.name !== 'Gone' },
      'B',
    ],
  ])('gives way, and is logged, when it refuses the delete but %s', async (_, serverOptions, code) => {
    const { ann, bob, a, b, space } = await crew({ onDelete: 'refuse' }, serverOptions);
    await a.sites.update('s', { name: 'Gone' });
    await a.inspections.delete('i');
    await syncAll(ann, bob);
    await b.inspections.insert({ id: 'j', siteId: 's' });
    await a.sites.delete('s');
    await a.sites.insert({ id: 't', code }, { space });
    await settle(ann, bob);
    expect([await idsIn(ann.db), (await a.inspections.get('j')).siteId]).toEqual([['t', 'j'], undefined]);
    expect([await logged(bob), bob.db.sync.status.pending]).toEqual([expect.arrayContaining(['j']), 0]);
  });

  test('follows the rule when an app without it made the delete, and when the rule comes later', async () => {
    const { cloud, ann, bob, a, space } = await crew({ related: false });
    for (const [name, id] of [
      ['inspections', 'i'],
      ['photos', 'p'],
    ])
      await a[name].move(id, space);
    await a.sites.delete('s');
    await syncAll(ann, bob);
    await bob.reopen({ schema: inspectionSchema() });
    await settle(bob, ann);
    expect([await idsIn(ann.db), await logged(bob), await storedOn(cloud, 'p')]).toEqual([
      [],
      ['i', 'p'],
      undefined,
    ]);
  });

  test('follows the rule on a device that gets it after the delete, while its author has yet to hear of that', async () => {
    const { ann, bob, a, b } = await crew();
    await b.inspections.insert({ id: 'j', siteId: 's' });
    await a.sites.delete('s');
    await ann.sync();
    bob.link.intercept('pull', () => Promise.reject(new TypeError('No network')));
    await expect(bob.sync()).rejects.toMatchObject({ code: 'offline' });
    await ann.sync();
    expect([await idsIn(ann.db), await logged(ann)]).toEqual([[], ['j']]);
  });

  test('waits for the key that clearing it takes', async () => {
    let keys = [new Uint8Array(32).fill(1)];
    const { ann, bob, a, b } = await crew(
      { onDelete: 'clear', inspections: { encrypted: ['notes'] } },
      {},
      { getFieldKey: () => keys },
    );
    await b.inspections.insert({ id: 'j', siteId: 's', notes: 'Secret' });
    await a.sites.delete('s');
    await ann.sync();
    const held = keys;
    keys = [];
    await bob.sync();
    keys = held;
    await settle(bob, ann);
    expect(await a.inspections.get('j')).toEqual({
      id: 'j',
      status: 'open',
      hours: 1,
      tags: [],
      notes: 'Secret',
    });
  });
});

describe('a cascade', () => {
  test('larger than a push reaches others children first, so they log nothing', async () => {
    const { ann, bob, a } = await crew({ sites: { priority: 9 } }, {}, { limits: { transactionRecords: 3 } });
    await a.inspections.insertMany(Array.from({ length: 9 }, () => ({ siteId: 's' })));
    await syncAll(ann, bob);
    await a.sites.update('s', { name: 'Queued early' });
    await a.sites.delete('s');
    for (let n = 0; n < 4; n++) ann.link.intercept('push', async (send) => (await bob.sync(), send()));
    await settle(ann, bob);
    expect([await idsIn(bob.db), await logged(ann), await logged(bob)]).toEqual([[], [], []]);
  });

  test.each([3, 1000])(
    "is taken back when the parent's delete is rejected, in pushes of %i",
    async (transactionRecords) => {
      const authorize = ({ collection, after }) => collection !== 'sites' || after !== null;
      const { ann, bob, a } = await crew({}, { authorize }, { limits: { transactionRecords } });
      await a.inspections.insert({ id: 'unsent', siteId: 's' });
      await a.sites.delete('s');
      await settle(ann, bob);
      for (const { db } of [ann, bob]) expect(await idsIn(db)).toEqual(['s', 'i', 'unsent', 'p']);
    },
  );

  test.each(['highest-version', 'manual'])(
    "is taken back when the parent's delete loses under %s",
    async (conflicts) => {
      const { ann, bob, a, b } = await crew({ sites: { conflicts } });
      for (const name of ['Barn', 'New barn']) await b.sites.update('s', { name });
      await a.sites.delete('s');
      await syncAll(bob, ann);
      for (const { id, resolved, theirs } of await ann.db.conflicts.list())
        if (!resolved) await ann.db.conflicts.resolve(id, theirs);
      await settle(ann, bob);
      for (const { db } of [ann, bob]) expect(await idsIn(db)).toEqual(['s', 'i', 'p']);
    },
  );

  test.each(['highest-version', 'manual'])('that had synced is taken back by the edit that saves the parent, under %s', async (conflicts) => {
    const { ann, bob, a, b } = await crew({ sites: { conflicts } });
    for (const name of ['Barn', 'New barn']) await b.sites.update('s', { name });
    await a.sites.delete('s');
    await settle(ann, bob);
    for (const { id, resolved, mine } of await bob.db.conflicts.list()) if (!resolved) await bob.db.conflicts.resolve(id, mine);
    await settle(bob, ann);
    for (const { db } of [ann, bob]) expect(await idsIn(db)).toEqual(['s', 'i', 'p']);
  });

  test.each(['cascade', 'clear'])("that fails keeps the child's unsent edit, and another's synced one, under %s", async (onDelete) => {
    const { ann, bob, a, b } = await crew({ onDelete, sites: { conflicts: 'highest-version' } });
    for (const name of ['Barn', 'New barn']) await b.sites.update('s', { name });
    await b.inspections.update('i', { hours: 7 });
    await a.inspections.update('i', { notes: 'Unsent' });
    await a.sites.delete('s');
    await settle(bob, ann);
    expect(await b.inspections.get('i')).toMatchObject({ siteId: 's', hours: 7, notes: 'Unsent' });
  });

  test("that is rejected keeps the child's unsent edit, also after a second delete", async () => {
    const { ann, bob, a, b, space } = await crew({}, { authorize: ({ collection, after }) => collection !== 'sites' || !!after });
    await a.inspections.update('i', { notes: 'Unsent' });
    await a.sites.delete('s');
    await a.sites.insert({ id: 's' }, { space });
    await a.sites.delete('s');
    await settle(ann, bob);
    expect([await idsIn(bob.db), (await b.inspections.get('i')).notes]).toEqual([['s', 'i', 'p'], 'Unsent']);
  });

  test.each(ORDERS)('is taken back when a child of a child refuses it, and %s syncs first', async (_, childFirst) => {
    const { ann, bob, a, b } = await crew({ onPhotos: 'refuse' });
    await a.photos.delete('p');
    await a.inspections.insert({ id: 'sibling', siteId: 's' });
    await syncAll(ann, bob);
    await b.photos.insert({ id: 'q', inspectionId: 'i' });
    await a.sites.delete('s');
    await settle(...(childFirst ? [bob, ann] : [ann, bob]));
    for (const { db } of [ann, bob]) expect(await idsIn(db)).toEqual(['s', 'i', 'sibling', 'q']);
  });

  test.each([['cascade', true], ['cascade', false], ['clear', true], ['clear', false]])('spares a child that has another parent by now: %s, edited first: %s', async (onDelete, childFirst) => {
    const { ann, bob, a, b, space } = await crew({ onDelete });
    await b.sites.insert({ id: 't' }, { space });
    await b.inspections.update('i', { siteId: 't' });
    await a.sites.delete('s');
    await settle(...(childFirst ? [bob, ann] : [ann, bob]));
    expect([await idsIn(ann.db), (await a.inspections.get('i')).siteId]).toEqual([['t', 'i', 'p'], 't']);
  });

  test.each(ORDERS)("leaves no conflict open over a child under 'manual', when %s syncs first", async (_, childFirst) => {
    const { ann, bob, a, b } = await crew({ inspections: { conflicts: 'manual' } });
    await b.inspections.update('i', { notes: 'Work' });
    await a.sites.delete('s');
    await settle(...(childFirst ? [bob, ann] : [ann, bob]));
    for (const { db } of [ann, bob]) expect([await idsIn(db), db.sync.status.pending]).toEqual([[], 0]);
    expect(await bob.db.conflicts.list()).toMatchObject([{ resolved: true, mine: { notes: 'Work' } }]);
  });

  test('leaves no copy of the children behind once it has synced', async () => {
    const { ann, bob, a } = await crew({ sites: { conflicts: 'manual' } });
    await a.sites.delete('s');
    await syncAll(ann, bob);
    for (const { directory } of [ann, bob]) expect(withFile(directory, (file) => file.prepare('SELECT * FROM logs').all())).toEqual([]);
  });
});

describe('a delete that is rejected', () => {
  const KEEPS_SITES = { authorize: ({ collection, after }) => collection !== 'sites' || after !== null };

  test("counts a child's increment once, though the answer to its push was lost", async () => {
    const { ann, bob, a, b } = await crew({ inspections: { merge: { hours: 'counter' } } }, KEEPS_SITES);
    await a.inspections.update('i', { hours: 6 });
    ann.link.loseAnswerTo('push');
    await expect(ann.sync()).rejects.toMatchObject({ code: 'offline' });
    await a.inspections.update('i', { hours: 8 });
    await a.sites.delete('s');
    await settle(ann, bob);
    expect((await b.inspections.get('i')).hours).toBe(8);
  });

  test('gives back an unsent child after a first sync that was cut off', async () => {
    const ann = await (await startCloud(KEEPS_SITES)).device('ann', { schema: inspectionSchema() });
    await addFamily(ann.db);
    ann.link.loseAnswerTo('push');
    await expect(ann.sync()).rejects.toMatchObject({ code: 'offline' });
    await ann.db.collections.inspections.insert({ id: 'j', siteId: 's' });
    await ann.db.collections.sites.delete('s');
    await ann.sync();
    expect(await idsIn(ann.db)).toEqual(['s', 'i', 'j', 'p']);
  });

  test('gives back an unsent child after an update of the app has dropped the rule, and logs one that no longer fits', async () => {
    const { ann, a } = await crew({}, KEEPS_SITES);
    await a.inspections.insert({ id: 'j', siteId: 's' });
    await a.inspections.insert({ id: 'misfit', siteId: 's', notes: 'Work' });
    await a.sites.delete('s');
    const { collections } = inspectionSchema({ related: false });
    const inspections = collection(collections.inspections.schema.extend({ notes: z.number().optional() }));
    await ann.reopen({ schema: defineSchema({ version: 1, collections: { ...collections, inspections } }) });
    await ann.sync();
    expect([await idsIn(ann.db), await logged(ann)]).toEqual([['s', 'i', 'j', 'p'], ['misfit']]);
  });

  test('because the user has lost the space gives back their own children of the parent', async () => {
    const { ann, bob, b, space } = await crew();
    await b.photos.insert({ id: 'mine', inspectionId: 'i' }, { space: 'personal' });
    await b.sites.delete('s');
    await ann.db.spaces.remove(space, 'bob');
    await bob.sync();
    expect([await idsIn(bob.db), await logged(bob)]).toEqual([['mine'], []]);
  });

  test('takes no earlier edit of a cleared child with it', async () => {
    const { ann, bob, a, b } = await crew({ onDelete: 'clear' }, KEEPS_SITES);
    await a.inspections.update('i', { notes: 'Unsent' });
    await a.inspections.insert({ id: 'j', siteId: 's', notes: 'New' });
    await a.sites.delete('s');
    await settle(ann, bob);
    expect(await b.inspections.find()).toMatchObject([
      { siteId: 's', notes: 'Unsent' },
      { siteId: 's', notes: 'New' },
    ]);
  });
});

describe("another device's delete", () => {
  test.each([true, false])('stays done when the parent is made anew and then edited; it had arrived: %s', async (arrived) => {
    const { ann, bob, a, b } = await crew();
    await a.inspections.delete('i');
    await ann.sync();
    await a.inspections.insert({ id: 'i', siteId: 's' });
    await syncAll(ann, ...(arrived ? [bob] : []));
    await b.inspections.update('i', { hours: 3 });
    await syncAll(bob, ann);
    expect(await idsIn(ann.db)).toEqual(['s', 'i']);
  });

  test("stays done when the child's other parent is edited", async () => {
    const Named = z.object({ name: z.string().optional() });
    const schema = defineSchema({
      version: 1,
      collections: {
        pets: collection(Named),
        vets: collection(Named, { conflicts: 'manual' }),
        visits: collection(z.object({ petId: z.string(), vetId: z.string() })),
      },
      relations: {
        visits: {
          pet: { to: 'pets', by: 'petId', onDelete: 'cascade' },
          vet: { to: 'vets', by: 'vetId', onDelete: 'cascade' },
        },
      },
    });
    const [a, b] = await (await startCloud()).pair({ schema }, { id: 'rex' });
    await a.db.collections.vets.insert({ id: 'vet' });
    await a.db.collections.visits.insert({ petId: 'rex', vetId: 'vet' });
    await syncAll(a, b);
    await a.pets.delete('rex');
    await syncAll(a, b);
    expect(withFile(b.directory, (file) => file.prepare('SELECT * FROM logs').all())).toEqual([]);
    await b.db.collections.vets.update('vet', { name: 'Jo' });
    await b.sync();
    expect([await idsIn(b.db), await logged(b), b.link.sent('push').length]).toEqual([['vet'], [], 1]);
  });

  test.each(['highest-version', 'manual'])('that loses under %s gives back the links that it cleared, and no other', async (conflicts) => {
    const { ann, bob, a, b } = await crew({ onDelete: 'clear', sites: { conflicts } });
    await a.inspections.insert({ id: 'unlinked', siteId: 's' });
    await syncAll(ann, bob);
    for (const name of ['Barn', 'New barn']) await b.sites.update('s', { name });
    await a.inspections.update('unlinked', { siteId: undefined });
    await ann.sync();
    await a.sites.delete('s');
    await syncAll(ann, bob);
    for (const { id, resolved, mine } of await bob.db.conflicts.list()) if (!resolved) await bob.db.conflicts.resolve(id, mine);
    await syncAll(bob, ann);
    expect((await a.inspections.find()).map(({ siteId }) => siteId)).toEqual(['s', undefined]);
    expect(await logged(bob)).toContain('i');
  });

  test('that arrives in pages, over two syncs, is taken back whole by the edit that saves the parent', async () => {
    const { ann, bob, a, b } = await crew({ sites: { conflicts: 'highest-version' } }, {}, { limits: { transactionRecords: 2 } });
    await a.sites.delete('s');
    ann.link.intercept('push', (send) => send());
    ann.link.intercept('push', async (send) => (await bob.sync(), send()));
    await ann.sync();
    expect(await idsIn(bob.db)).toEqual(['s']);
    for (const name of ['Barn', 'New barn']) await b.sites.update('s', { name });
    await syncAll(bob, ann);
    expect(await idsIn(ann.db)).toEqual(['s', 'i', 'p']);
  });

  test('spares a child that has another parent by now, though a migration has renamed the field', async () => {
    const schemaAt = (version, by) =>
      defineSchema({
        version,
        collections: { pets: collection(z.object({})), visits: collection(z.object({ [by]: z.string() })) },
        relations: { visits: { pet: { to: 'pets', by, onDelete: 'cascade' } } },
        migrations: version === 1 ? {} : { 2: { visits: ({ patient }) => ({ petId: patient }) } },
      });
    const [a, b] = await (await startCloud()).pair({ schema: schemaAt(1, 'patient') }, { id: 'rex' });
    await a.pets.insert({ id: 'tom' });
    await a.db.collections.visits.insert({ id: 'v', patient: 'rex' });
    await syncAll(a, b);
    for (const device of [a, b]) await device.reopen({ schema: schemaAt(2, 'petId') });
    await b.db.collections.visits.update('v', { petId: 'tom' });
    await a.pets.delete('rex');
    await syncAll(a, b, a);
    expect(await idsIn(a.db)).toEqual(['tom', 'v']);
  });
});

describe('work that is larger than a push', () => {
  const SMALL = { limits: { transactionRecords: 3 } };
  const many = (make) => Array.from({ length: 10 }, (_, n) => make(n));

  test("sends a parent that takes a deleted one's place before its children", async () => {
    const { ann, bob, a, b, space } = await crew({ inspections: { priority: 100 } }, {}, SMALL);
    await a.sites.delete('s');
    await syncAll(ann, bob);
    await a.sites.insert({ id: 's' }, { space });
    await a.inspections.insertMany(many(() => ({ siteId: 's' })));
    for (let n = 0; n < 4; n++) ann.link.intercept('push', async (send) => (await bob.sync(), send()));
    await settle(ann, bob);
    expect([await b.inspections.count(), await logged(bob)]).toEqual([10, []]);
  });

  test('frees each unique key before it takes it', async () => {
    const { ann, bob, a, b, space } = await crew({}, { schema: inspectionSchema() }, SMALL);
    await a.sites.insertMany(many((n) => ({ code: `${n}` })), { space });
    await ann.sync();
    await a.sites.updateMany({ where: { code: { ne: 'A' } } }, ({ code }) => ({ code: `${+code + 1}` }));
    await settle(ann, bob);
    expect([await ann.db.rejections.list(), await b.sites.count({ where: { code: { in: many((n) => `${n + 1}`) } } })]).toEqual([[], 10]);
  });

  test("takes the children back when their parent's move is refused", async () => {
    const { ann, bob, a, b, space } = await crew({}, { schema: inspectionSchema() }, SMALL);
    await a.sites.insert({ id: 'mine', code: 'B' });
    await a.inspections.insertMany(many(() => ({ siteId: 'mine' })));
    await b.sites.insert({ id: 't', code: 'B' }, { space });
    await syncAll(ann, bob);
    await a.sites.move('mine', space);
    await settle(ann, bob);
    expect([await idsIn(bob.db), await a.inspections.count({ space: 'personal' })]).toEqual([['s', 't', 'i', 'p'], 10]);
  });
});

describe('spaces', () => {
  test("a child goes to its parent's space, and moves with it", async () => {
    const { ann, bob, a, space } = await crew();
    await a.photos.import('[{"id":"q","inspectionId":"i"}]');
    await a.inspections.insert({ id: 'mine', siteId: 's' }, { space: 'personal' });
    expect(await idsIn(ann.db, { space })).toEqual(['s', 'i', 'p', 'q']);
    await a.sites.move('s', 'personal');
    await settle(ann, bob);
    expect([await idsIn(ann.db, { space: 'personal' }), await idsIn(bob.db)]).toEqual([
      ['s', 'i', 'mine', 'p', 'q'],
      [],
    ]);
    expect([await logged(ann), await logged(bob)]).toEqual([[], []]);
  });

  test.each(['clear', 'refuse'])(
    'a parent that moved out of sight is not a deleted one, under %s',
    async (onDelete) => {
      const { ann, bob, a, b } = await crew({ onDelete });
      await a.sites.move('s', 'personal');
      await settle(ann, bob);
      expect(await b.inspections.find({ include: { site: true } })).toMatchObject([
        { siteId: 's', site: null },
      ]);
      expect([await idsIn(bob.db), await logged(bob)]).toEqual([['i', 'p'], []]);
    },
  );
});

describe('a unique key on a server that has the schema', () => {
  const withSchema = (deviceOptions = undefined) => crew({}, { schema: inspectionSchema() }, deviceOptions);

  test('makes the later of two offline duplicates a rejection, which can be retried once the key is free', async () => {
    const { ann, bob, a, b, space } = await withSchema();
    await a.sites.insert({ id: 'first', code: 'B' }, { space });
    await b.sites.insert({ id: 'later', code: 'B' }, { space });
    await settle(ann, bob);
    const [{ id, ...rejection }] = await bob.db.rejections.list();
    expect(rejection).toMatchObject({ code: 'already-exists', record: { id: 'later' } });
    await expect(bob.db.rejections.retry(id)).rejects.toMatchObject({ code: 'already-exists' });
    await b.sites.update('first', { code: 'C' });
    await bob.db.rejections.retry(id);
    await settle(bob, ann);
    expect(await a.sites.find({ where: { code: 'B' } })).toMatchObject([{ id: 'later' }]);
  });

  test("keeps the later one's children, which can be given to the first", async () => {
    const { ann, bob, a, b, space } = await withSchema();
    await a.sites.insert({ id: 'first', code: 'B' }, { space });
    await b.sites.insert({ id: 'later', code: 'B' }, { space });
    await b.inspections.insert({ id: 'j', siteId: 'later' });
    await syncAll(ann, bob);
    const [{ id, recordId, record }] = await bob.db.rejections.list();
    const [first] = await b.sites.find({ where: { code: record.code }, space });
    await b.inspections.updateMany({ where: { siteId: recordId } }, { siteId: first.id });
    await bob.db.rejections.discard(id);
    await syncAll(bob, ann);
    expect(await a.inspections.get('j', { include: { site: true } })).toMatchObject({ site: { id: 'first' } });
  });

  test.each([
    ['an edit that meets a conflict', (sites) => sites.update('s', { code: 'Z' })],
    ['a move', (sites) => sites.move('s', 'personal')],
  ])('refuses no key that %s has freed', async (_, free) => {
    const { ann, bob, a, b, space } = await withSchema();
    await b.sites.update('s', { stock: 5 });
    await free(a.sites);
    await a.sites.insert({ id: 't', code: 'A' }, { space });
    await settle(bob, ann);
    expect([await ann.db.rejections.list(), await b.sites.find({ where: { code: 'A' } })]).toMatchObject([
      [],
      [{ id: 't' }],
    ]);
  });
});

test('_sync follows a record from unsent to stamped, live, and is the same on every device', async () => {
  const { ann, bob, a, b, space } = await crew({ sites: { conflicts: 'manual' } });
  const query = { where: { id: 't' }, include: { _sync: true } };
  const live = follow(a.sites, query);
  const syncOf = async ({ sites }) => (await sites.find(query))[0]._sync;
  const expectLive = async (facts) => {
    expect(await syncOf(a)).toMatchObject(facts);
    const fresh = JSON.stringify(await syncOf(a));
    await until(() => JSON.stringify(live.last()?.[0]?._sync) === fresh);
  };
  await a.sites.insert({ id: 't' }, { space });
  await expectLive({
    space,
    pending: true,
    conflict: false,
    createdAt: null,
    createdBy: null,
    updatedAt: null,
    updatedBy: null,
  });
  await syncAll(ann, bob);
  await expectLive({ pending: false, createdAt: expect.any(Date), createdBy: 'ann', updatedBy: 'ann' });
  const { createdAt } = await syncOf(a);
  await b.sites.update('t', { stock: 1 });
  await a.sites.update('t', { stock: 2 });
  await syncAll(bob, ann);
  await expectLive({ pending: true, conflict: true, createdAt, createdBy: 'ann', updatedBy: 'bob' });
  const [{ id, mine }] = await ann.db.conflicts.list();
  await ann.db.conflicts.resolve(id, mine);
  await syncAll(ann, bob);
  await expectLive({ ...(await syncOf(b)), createdAt, updatedBy: 'ann' });
});

test.each([true, false])(
  'a merge leaves no field of one member in another; the kind changed first: %s',
  async (first) => {
    const schema = schemaWith(
      z.discriminatedUnion('kind', [
        z.object({ kind: z.literal('dog'), name: z.string(), breed: z.string().optional() }),
        z.object({ kind: z.literal('cat'), name: z.string(), lives: z.number() }),
      ]),
    );
    const cloud = await startCloud({ schema });
    const [a, b] = await cloud.pair({ schema }, { id: 'x', kind: 'dog', name: 'Rex' });
    await a.pets.update('x', { kind: 'cat', lives: 9 });
    await b.pets.update('x', { breed: 'Pug', name: 'Max' });
    await settle(...(first ? [a, b] : [b, a]));
    expect(await storedOn(cloud, 'x')).toEqual({ kind: 'cat', name: 'Max', lives: 9 });
    expect(JSON.stringify(await (first ? b : a).db.conflicts.list())).toContain('Pug');
  },
);
