import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import {
  names,
  Pet,
  petSchema,
  schemaWith,
  serversOnPostgres,
  settle,
  share,
  storedOn,
  syncAll,
} from './devices.ts';

const startCloud = serversOnPostgres();
const prune = (cloud) => cloud.admin.prune({ olderThanDays: 0 });
const count = async (cloud, table) =>
  Number((await cloud.query(`select count(*) from haversack_${table}`))[0].count);
const logsOf = async ({ db }) => [...(await db.conflicts.list()), ...(await db.rejections.list())];
const COUNTING = {
  schema: schemaWith({ name: z.string(), meals: z.number() }, { merge: { meals: 'counter' } }),
};

async function remove(device, id) {
  await device.pets.delete(id);
  await device.sync();
}

test('drops tombstones, commits and receipts that are old enough, as its dry run says', async () => {
  const cloud = await startCloud();
  const ann = await cloud.device();
  for (let n = 0; n < 5; n++) {
    await ann.pets.insert({ id: `pet${n}`, name: 'Pet' });
    await ann.sync();
    if (n > 0) await remove(ann, `pet${n}`);
  }
  const sizes = () => Promise.all(['records', 'commits', 'receipts'].map((table) => count(cloud, table)));
  expect(await cloud.admin.prune({ olderThanDays: 1 })).toEqual({ tombstones: 0, commits: 0, receipts: 0 });
  const planned = await cloud.admin.prune({ olderThanDays: 0, dryRun: true });
  expect([planned, await sizes()]).toEqual([{ tombstones: 4, commits: 8, receipts: 8 }, [5, 9, 9]]);
  expect(await prune(cloud)).toEqual(planned);
  expect(await sizes()).toEqual([1, 2, 1]);
  await expect(cloud.admin.prune({})).rejects.toMatchObject({ code: 'invalid-argument' });

  // A device that was up to date has nothing to compare.
  await ann.sync();
  expect(ann.link.sent('records')).toEqual([]);
});

describe('a device from before a prune', () => {
  test('drops what was deleted, uploads its unsent work, and does not take it for a restore', async () => {
    const cloud = await startCloud();
    const [ann, late] = await cloud.pair();
    await late.pets.insertMany([
      { id: 'tom', name: 'Tom' },
      { id: 'kit', name: 'Kit' },
    ]);
    await syncAll(late, ann);
    await late.pets.insert({ name: 'New' });
    await late.pets.update('kit', { weight: 2 });
    await ann.pets.update('rex', { name: 'Rexy' });
    await remove(ann, 'tom');
    await cloud.reconfigure({});
    await prune(cloud);
    await syncAll(late, ann);
    for (const device of [ann, late]) expect(await names(device.pets)).toEqual(['Kit', 'New', 'Rexy']);
    expect([await logsOf(late), late.link.sent('knownCommits')]).toEqual([[], []]);
    expect((await ann.pets.get('kit')).weight).toBe(2);
  });

  test.each(['merge', 'highest-version'])(
    'logs its edit of a deleted record under %s, which stays deleted',
    async (conflicts) => {
      const cloud = await startCloud();
      const [ann, late] = await cloud.pair({ schema: petSchema({ conflicts }) });
      for (const weight of [1, 2, 3]) await late.pets.update('rex', { weight });
      await remove(ann, 'rex');
      await prune(cloud);
      await syncAll(late, ann);
      expect([await names(late.pets), await storedOn(cloud, 'rex')]).toEqual([[], undefined]);
      const [conflict] = await late.db.conflicts.list();
      expect(conflict).toMatchObject({ mine: { weight: 3 }, theirs: null });
      await late.db.conflicts.resolve(conflict.id, conflict.mine);
      await syncAll(late, ann);
      expect(await names(ann.pets)).toEqual(['Rex']);
    },
  );

  test.each([
    ['answer', (link) => link.loseAnswerTo('push'), []],
    ['request', (link) => link.intercept('push', () => Promise.reject(new TypeError('No network'))), ['Tom']],
  ])(
    'whose last %s was lost counts once, and brings back nothing that it had sent',
    async (_, lose, others) => {
      const cloud = await startCloud();
      const [ann, late] = await cloud.pair(COUNTING, { id: 'rex', name: 'Rex', meals: 0 });
      await ann.pets.insert({ id: 'old', name: 'Old', meals: 0 });
      await late.pets.update('rex', { meals: 1 });
      await late.pets.insert({ id: 'tom', name: 'Tom', meals: 0 });
      lose(late.link);
      await expect(late.sync()).rejects.toThrow();
      await ann.sync();
      await ann.pets.update('rex', ({ meals }) => ({ meals: meals + 10 }));
      await ann.pets.deleteMany({ where: { meals: 0 } });
      await ann.sync();
      await prune(cloud);
      await syncAll(late, ann);
      for (const { pets } of [ann, late])
        expect([await names(pets), (await pets.get('rex')).meals]).toEqual([['Rex', ...others], 11]);
    },
  );

  test('follows a move with its edit', async () => {
    const cloud = await startCloud();
    const [ann, late] = await cloud.pair();
    const { id: space } = await ann.db.spaces.create({ name: 'Home' });
    await late.pets.update('rex', { weight: 11 });
    await ann.pets.move('rex', space);
    await ann.pets.insert({ id: 'tom', name: 'Tom' });
    await remove(ann, 'tom');
    await prune(cloud);
    await syncAll(late, ann);
    expect(await ann.pets.find()).toMatchObject([{ id: 'rex', weight: 11 }]);
  });

  test('does not bring back, by the same move, a record that was moved and then deleted', async () => {
    const cloud = await startCloud();
    const [ann, late] = await cloud.pair();
    const { id: space } = await ann.db.spaces.create({ name: 'Home' });
    await ann.pets.insertMany([
      { id: 'tom', name: 'Tom' },
      { id: 'kit', name: 'Kit' },
    ]);
    await syncAll(ann, late);
    for (const id of ['rex', 'tom', 'kit']) await late.pets.move(id, space);
    await late.pets.update('tom', { weight: 2 });
    for (const id of ['rex', 'tom']) await ann.pets.move(id, space);
    await ann.sync();
    for (const id of ['rex', 'tom']) await remove(ann, id);
    await prune(cloud);
    await syncAll(late, ann);
    for (const { pets } of [ann, late])
      expect([await names(pets), await pets.spaceOf('kit')]).toEqual([['Kit'], space]);
    expect(await late.db.conflicts.list()).toMatchObject([
      { mine: { name: 'Tom', weight: 2 }, theirs: null },
    ]);
  });

  test('hears of a prune that comes in the middle of its sync', async () => {
    const cloud = await startCloud();
    const [ann, late] = await cloud.pair();
    await remove(ann, 'rex');
    late.link.intercept('pull', async (send) => (await prune(cloud), send()));
    await late.sync();
    expect(await names(late.pets)).toEqual([]);
  });

  test('can make anew a record whose tombstone it has and the server has not', async () => {
    const cloud = await startCloud();
    const [ann, other] = await cloud.pair();
    await remove(ann, 'rex');
    await prune(cloud);
    await ann.pets.insert({ id: 'rex', name: 'Rex II' });
    await syncAll(ann, other);
    expect([await names(other.pets), await logsOf(ann)]).toEqual([['Rex II'], []]);
  });
});

describe('with a restore', () => {
  test('to after the prune, what was lost is offered again', async () => {
    const cloud = await startCloud();
    const [ann, other] = await cloud.pair();
    await remove(ann, 'rex');
    await prune(cloud);
    const restore = await cloud.backUp();
    await other.pets.insert({ name: 'Tom' });
    await other.sync();
    await restore();
    await syncAll(other, ann);
    expect([await names(ann.pets), await logsOf(other)]).toEqual([['Tom'], []]);
  });

  test('whose commits are all pruned, a late device still notices, and offers what was lost', async () => {
    const cloud = await startCloud();
    const [ann, late] = await cloud.pair();
    const restore = await cloud.backUp();
    await late.pets.insert({ name: 'Tom' });
    await late.sync();
    await restore();
    for (const weight of [1, 2, 3]) {
      await ann.pets.update('rex', { weight });
      await ann.sync();
    }
    await prune(cloud);
    await syncAll(late, ann);
    expect(await names(ann.pets)).toEqual(['Rex', 'Tom']);
  });

  test('and deletes pruned since, a lost record that the server lacks is logged and not offered', async () => {
    const cloud = await startCloud();
    const [ann, late] = await cloud.pair();
    const restore = await cloud.backUp();
    await late.pets.insert({ id: 'tom', name: 'Tom' });
    await syncAll(late, ann);
    await restore();
    await ann.sync();
    await remove(ann, 'tom');
    await prune(cloud);
    await settle(late, ann);
    expect([await names(ann.pets), await names(late.pets)]).toEqual([['Rex'], ['Rex']]);
    expect(await late.db.conflicts.list()).toMatchObject([{ mine: { name: 'Tom' }, theirs: null }]);
  });

  test('and deletes pruned since, a lost entry of the shared log is offered all the same', async () => {
    const cloud = await startCloud();
    const [ann, late] = await cloud.pair({ schema: petSchema({ conflictLog: 'shared' }) });
    const restore = await cloud.backUp();
    await ann.pets.update('rex', { name: 'Rexy' });
    await late.pets.update('rex', { name: 'Max' });
    await syncAll(ann, late);
    const [entry] = await late.db.conflicts.list();
    await restore();
    await ann.pets.insert({ id: 'tom', name: 'Tom' });
    await ann.sync();
    await remove(ann, 'tom');
    await prune(cloud);
    await syncAll(late, ann);
    for (const { db } of [ann, late])
      expect((await db.conflicts.list()).map(({ id }) => id)).toContain(entry.id);
  });

  test('to before the delete, the late device deletes it again', async () => {
    const cloud = await startCloud();
    const [ann, late] = await cloud.pair();
    const restore = await cloud.backUp();
    await remove(ann, 'rex');
    await prune(cloud);
    await late.sync();
    await restore();
    await late.sync();
    expect(await storedOn(cloud, 'rex')).toBeUndefined();
  });
});

test('a unique key that a pruned delete gave up is free, though the server had not seen it go', async () => {
  const schema = petSchema({ unique: [['name']] }, Pet);
  const cloud = await startCloud({ schema, limits: { pageRecords: 1 } });
  const [ann, bob] = [await cloud.device('ann', { schema }), await cloud.device('bob', { schema })];
  const space = await share(ann, bob);
  for (const name of ['Rex', 'Tom', 'Kit']) {
    await ann.pets.insert({ id: name, name }, { space });
    await ann.sync();
  }
  await cloud.reconfigure({ schema: undefined });
  await remove(ann, 'Rex');
  await prune(cloud);
  await cloud.reconfigure({ schema });
  await bob.pets.insertMany([{ name: 'Rex' }, { name: 'Tom' }], { space });
  await settle(bob);
  expect(await bob.db.rejections.list()).toMatchObject([{ code: 'already-exists', record: { name: 'Tom' } }]);
  expect(await names(bob.pets)).toEqual(['Kit', 'Rex', 'Tom']);
});
