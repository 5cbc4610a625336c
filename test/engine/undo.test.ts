import { expect, test } from 'vitest';
import { z } from 'zod';
import { generateKey } from '../../src/index.node.ts';
import { open, schemaWith, scratchDirectory, serversOnPostgres, settle, share, syncAll } from './devices.ts';
import { addFamily, idsIn, inspectionSchema } from './inspections.ts';

const startCloud = serversOnPostgres();

const RULES = {
  sites: { merge: { stock: 'counter' } },
  inspections: { merge: { tags: 'set' }, lazy: ['notes'], encrypted: ['notes'] },
};
const key = generateKey();
const settingsOf = (onDelete = 'cascade') => ({
  schema: inspectionSchema({ ...RULES, onDelete }),
  getFieldKey: () => key,
});

async function openFamily(onDelete = undefined) {
  const db = await open(settingsOf(onDelete));
  await addFamily(db);
  return { db, ...db.collections };
}

test.each(['cascade', 'clear'])(
  'undoes a delete with its %s, lazy secrets included, once',
  async (onDelete) => {
    const { db, sites, inspections } = await openFamily(onDelete);
    const before = await inspections.update('i', { notes: 'Gate code' });
    const { result, undo } = await db.undoable((tx) => tx.collections.sites.deleteMany({ where: {} }));
    await Promise.all([undo(), undo()]);
    expect([result, await idsIn(db), await inspections.get('i')]).toEqual([1, ['s', 'i', 'p'], before]);
    await sites.delete('s');
    await undo();
    expect(await sites.count()).toBe(0);
  },
);

test('leaves later edits alone, by the rules that merges follow', async () => {
  const { db, sites, inspections } = await openFamily();
  const { undo } = await db.undoable(async ({ collections }) => {
    await collections.sites.update('s', { name: 'Barn', code: 'B', stock: 5 });
    await collections.inspections.update('i', { tags: ['fire'] });
    await collections.photos.update('p', { inspectionId: 'other' });
  });
  await sites.update('s', { name: 'Later', stock: 7 });
  await inspections.update('i', { tags: ['fire', 'flood'] });
  await db.collections.photos.delete('p');
  await undo();
  expect([await sites.get('s'), (await inspections.get('i')).tags, await idsIn(db)]).toEqual([
    { id: 's', name: 'Later', code: 'A', stock: 2 },
    ['flood'],
    ['s', 'i'],
  ]);
});

test('deletes what it inserted, unless that has been edited or has children since', async () => {
  const { db, sites, inspections } = await openFamily();
  const { undo } = await db.undoable(async ({ collections }) => {
    await collections.sites.insertMany(['plain', 'edited', 'parent'].map((id) => ({ id })));
    await collections.inspections.insertMany([
      { id: 'j', siteId: 'plain' },
      { id: 'k', siteId: 'parent' },
    ]);
  });
  await sites.update('edited', { name: 'Mine' });
  await db.collections.photos.insert({ id: 'q', inspectionId: 'k' });
  await undo();
  expect([await idsIn(db), await inspections.get('j')]).toEqual([
    ['edited', 'parent', 's', 'i', 'k', 'p', 'q'],
    undefined,
  ]);
});

test('is all or nothing when a unique key has been taken, and can be tried again', async () => {
  const { db, sites } = await openFamily();
  const { undo } = await db.undoable((tx) => tx.collections.sites.delete('s'));
  await sites.insert({ id: 't', code: 'A' });
  await expect(undo()).rejects.toMatchObject({ code: 'already-exists' });
  expect(await idsIn(db)).toEqual(['t']);
  await sites.delete('t');
  await undo();
  expect(await idsIn(db)).toEqual(['s', 'i', 'p']);
});

test.each([true, false])('reaches other devices at any size; the delete had synced: %s', async (synced) => {
  const cloud = await startCloud();
  const settings = { ...settingsOf(), limits: { transactionRecords: 2 } };
  const [ann, bob] = [await cloud.device('ann', settings), await cloud.device('bob', settings)];
  await addFamily(ann.db, { space: await share(ann, bob) });
  await syncAll(ann, bob);
  const { undo } = await ann.db.undoable((tx) => tx.collections.sites.delete('s'));
  if (synced) await ann.sync();
  await bob.db.collections.inspections.update('i', { hours: 3 });
  await undo();
  await settle(ann, bob);
  for (const { db } of [ann, bob])
    expect([
      await idsIn(db),
      (await db.collections.inspections.get('i')).hours,
      await db.conflicts.list(),
    ]).toEqual([['s', 'i', 'p'], 3, []]);
});

test('follows a record that has moved since', async () => {
  const ann = await (await startCloud()).device('ann', settingsOf());
  const [{ sites }, { id: space }] = [ann.db.collections, await ann.db.spaces.create({ name: 'Crew' })];
  await addFamily(ann.db);
  const { undo } = await ann.db.undoable((tx) => tx.collections.sites.update('s', { name: 'Barn' }));
  await sites.move('s', space);
  await ann.sync();
  await undo();
  expect(await sites.find({ space })).toMatchObject([{ name: 'Mill' }]);
});

test('keeps a list item that it added and someone has edited since', async () => {
  const items = z.array(z.object({ id: z.string(), label: z.string() }));
  const db = await open({ schema: schemaWith({ items }, { merge: { items: 'list' } }) });
  const { pets } = db.collections;
  await pets.insert({ id: 'x', items: [] });
  const added = ['a', 'b'].map((id) => ({ id, label: '' }));
  const { undo } = await db.undoable((tx) => tx.collections.pets.update('x', { items: added }));
  await pets.update('x', { items: [added[0], { id: 'b', label: 'Work' }] });
  await undo();
  expect((await pets.get('x')).items).toEqual([{ id: 'b', label: 'Work' }]);
});

test('takes just its own change from values that began as a default, or absent', async () => {
  const directory = scratchDirectory();
  const first = await open({ directory, schema: schemaWith({}) });
  await first.collections.pets.insert({ id: 'x' });
  await first.close();
  const shape = {
    stock: z.number().default(3),
    visits: z.number().optional(),
    tags: z.array(z.string()).default(['new']),
  };
  const merge = { stock: 'counter', visits: 'counter', tags: 'set' };
  const db = await open({ directory, schema: schemaWith(shape, { merge }) });
  const add =
    (n) =>
    ({ stock, visits = 0, tags }) => ({ stock: stock + n, visits: visits + n, tags: [...tags, `${n}`] });
  const { undo } = await db.undoable((tx) => tx.collections.pets.update('x', add(5)));
  await db.collections.pets.update('x', add(2));
  await undo();
  expect(await db.collections.pets.get('x')).toEqual({ id: 'x', stock: 5, visits: 2, tags: ['new', '2'] });
});

test('does not take back an increment that the server refused', async () => {
  const cloud = await startCloud({ authorize: ({ after }) => after.stock < 5 });
  const { db, sync } = await cloud.device('ann', settingsOf());
  const { sites } = db.collections;
  await sites.insert({ id: 's' }).then(sync);
  const addFive = () =>
    db.undoable((tx) => tx.collections.sites.update('s', ({ stock }) => ({ stock: stock + 5 })));
  const discarded = await addFive();
  await sync();
  await db.rejections.discard((await db.rejections.list())[0].id);
  await discarded.undo();
  const listed = await addFive();
  await sync();
  await sites.update('s', ({ stock }) => ({ stock: stock + 1 }));
  await listed.undo();
  expect((await sites.get('s')).stock).toBe(1);
});
