import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { eventually, follow, names, petSchema, serversOnPostgres, syncAll } from './devices.ts';

const startCloud = serversOnPostgres();

/** `a` and then `b` change the same record offline, and sync in that order. */
async function clash(options, byA, byB, shape = undefined, pet = undefined) {
  const [a, b] = await (await startCloud()).pair({ schema: petSchema(options, shape) }, pet);
  for (const [device, patches] of [
    [a, byA],
    [b, byB],
  ]) {
    for (const patch of patches) await (patch ? device.pets.update('rex', patch) : device.pets.delete('rex'));
  }
  await syncAll(a, b, a);
  return { a, b, both: async () => [await a.pets.get('rex'), await b.pets.get('rex')] };
}

describe('merge', () => {
  test('on one field the later sync wins, and resolve puts the loser back', async () => {
    const { a, b, both } = await clash({}, [{ name: 'By A', weight: 1 }], [{ name: 'By B' }]);
    expect(await both()).toMatchObject([
      { name: 'By B', weight: 1 },
      { name: 'By B', weight: 1 },
    ]);
    const [conflict] = await b.db.conflicts.list();
    expect(conflict).toMatchObject({
      collection: 'pets',
      recordId: 'rex',
      resolved: true,
      base: { name: 'Rex' },
      mine: { name: 'By B' },
      theirs: { id: 'rex', name: 'By A' },
    });
    await b.db.conflicts.resolve(conflict.id, conflict.theirs);
    await b.db.conflicts.dismiss(conflict.id);
    await syncAll(b, a);
    expect(await names(a.pets)).toEqual(['By A']);
    expect(await b.db.conflicts.list()).toEqual([]);
  });

  test.each([
    [[null], [{ name: 'Edited' }], 'mine'],
    [[{ name: 'Edited' }], [null], 'theirs'],
  ])('a delete beats an edit, which is kept (%#)', async (byA, byB, side) => {
    const { b, both } = await clash({}, byA, byB);
    expect(await both()).toEqual([undefined, undefined]);
    expect(await b.db.conflicts.list()).toMatchObject([{ [side]: { name: 'Edited' } }]);
  });

  test('mergeText keeps both sides’ words', async () => {
    const pet = { id: 'rex', name: 'Rex', notes: 'likes long walks' };
    const { b, both } = await clash(
      { mergeText: ['notes'] },
      [{ notes: 'loves long walks' }],
      [{ notes: 'likes long naps' }],
      undefined,
      pet,
    );
    expect(await both()).toMatchObject([{ notes: 'loves long naps' }, { notes: 'loves long naps' }]);
    expect(await b.db.conflicts.list()).toEqual([]);
  });

  test('a merge that fails the schema waits for the user', async () => {
    const Range = z.object({ low: z.number(), high: z.number() }).refine(({ low, high }) => low < high);
    const { b, both } = await clash({}, [{ low: 7 }], [{ high: 3 }], Range, { id: 'rex', low: 0, high: 10 });
    expect(await both()).toMatchObject([
      { low: 7, high: 10 },
      { low: 0, high: 3 },
    ]);
    expect(await b.db.conflicts.list()).toMatchObject([{ resolved: false }]);
  });
});

describe('highest-version', () => {
  test.each([
    ['more edits win whole', [{ weight: 1 }], [{ name: 'B1' }, { name: 'B2' }], { name: 'B2', weight: 10 }],
    ['the server wins a tie', [{ weight: 1 }], [{ name: 'B1' }], { name: 'Rex', weight: 1 }],
  ])('%s', async (_, byA, byB, winner) => {
    const { b, both } = await clash({ conflicts: 'highest-version' }, byA, byB);
    expect(await both()).toMatchObject([winner, winner]);
    expect(await b.db.conflicts.list()).toHaveLength(1);
  });
});

describe('manual', () => {
  test('the record keeps the local copy, follows both sides, and blocks nothing else', async () => {
    const { a, b, both } = await clash({ conflicts: 'manual' }, [{ name: 'By A' }], [{ weight: 2 }]);
    expect(await both()).toMatchObject([
      { name: 'By A', weight: 10 },
      { name: 'Rex', weight: 2 },
    ]);
    await b.reopen();
    const live = follow(b.db.conflicts);
    await a.pets.update('rex', { name: 'A again' });
    await b.pets.update('rex', { weight: 3 });
    await b.pets.insert({ name: 'Other' });
    await syncAll(a, b, a);
    expect(await a.pets.count()).toBe(2);
    await eventually(() =>
      expect(live.last()).toMatchObject([
        { resolved: false, mine: { weight: 3 }, theirs: { name: 'A again' } },
      ]),
    );

    const [{ id }] = live.last();
    await expect(b.db.conflicts.dismiss(id)).rejects.toThrow('Resolve it first');
    await expect(b.db.conflicts.resolve(id, { name: '' })).rejects.toMatchObject({ code: 'validation' });
    await b.db.conflicts.resolve(id, { name: 'Agreed' });
    await syncAll(b, a);
    expect(await both()).toMatchObject([{ name: 'Agreed' }, { name: 'Agreed' }]);
    expect(live.last()).toMatchObject([{ resolved: true, mine: { weight: 3 } }]);
    expect(b.db.sync.status.pending).toBe(0);
  });
});

describe('a function', () => {
  const add = ({ base, mine, theirs }) => ({ ...mine, weight: mine.weight + theirs.weight - base.weight });

  test('gets the three copies, and may be async', async () => {
    const { both } = await clash(
      { conflicts: async (sides) => add(sides) },
      [{ weight: 11 }],
      [{ weight: 15 }],
    );
    expect(await both()).toMatchObject([{ weight: 16 }, { weight: 16 }]);
  });

  test('null stands for deleted, in and out', async () => {
    const conflicts = vi.fn(({ theirs }) => theirs);
    const { both } = await clash({ conflicts }, [null], [{ weight: 15 }]);
    expect(conflicts).toHaveBeenCalledWith({
      base: expect.objectContaining({ id: 'rex' }),
      mine: expect.anything(),
      theirs: null,
    });
    expect(await both()).toEqual([undefined, undefined]);
  });

  test('one that throws leaves the choice to the user', async () => {
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    const { b } = await clash(
      { conflicts: () => Promise.reject(new Error('bug')) },
      [{ weight: 1 }],
      [{ weight: 2 }],
    );
    expect(await b.db.conflicts.list()).toMatchObject([{ resolved: false }]);
    logged.mockRestore();
  });

  test('rule 10: it runs again if the record changed while it ran', async () => {
    const conflicts = vi
      .fn(add)
      .mockImplementationOnce(async (sides) => (await b.pets.update('rex', { weight: 100 }), add(sides)));
    const [a, b] = await (await startCloud()).pair({ schema: petSchema({ conflicts }) });
    await a.pets.update('rex', { weight: 11 });
    await b.pets.update('rex', { weight: 15 });
    await syncAll(a, b, a);
    expect(conflicts.mock.calls.map(([{ mine }]) => mine.weight)).toEqual([15, 100]);
    expect(await a.pets.get('rex')).toMatchObject({ weight: 101 });
  });
});

describe('rejections', () => {
  test('a refused write is kept, the others go through, and it can be retried or discarded', async () => {
    let banned = true;
    const [a, b] = await (
      await startCloud({ authorize: ({ after }) => !(banned && after?.name.startsWith('Bad')) })
    ).pair();
    await a.pets.update('rex', { name: 'Bad Rex' });
    await a.pets.insertMany([{ name: 'Bad new' }, { name: 'Good' }]);
    await b.pets.insert({ name: 'From B' });
    await syncAll(b, a, b);
    expect([await names(a.pets), await names(b.pets)]).toEqual([
      ['From B', 'Good', 'Rex'],
      ['From B', 'Good', 'Rex'],
    ]);
    await a.reopen();
    const [edit, insert] = await a.db.rejections.list();
    expect([edit, insert]).toMatchObject([
      { code: 'forbidden', recordId: 'rex', record: { name: 'Bad Rex' } },
      { record: { name: 'Bad new' } },
    ]);

    banned = false;
    await b.pets.update('rex', { weight: 11 });
    await syncAll(b, a);
    await a.db.rejections.retry(edit.id);
    await a.db.rejections.discard(insert.id);
    await syncAll(a, b);
    expect(await b.pets.get('rex')).toMatchObject({ name: 'Bad Rex', weight: 11 });
    expect(await a.db.rejections.list()).toEqual([]);
  });

  test('a server with the schema refuses what fails it', async () => {
    const a = await (
      await startCloud({ schema: petSchema() })
    ).device('ann', { schema: petSchema({}, z.object({ name: z.any() })) });
    await a.pets.insert({ name: 5 });
    await a.sync();
    expect(await a.db.rejections.list()).toMatchObject([
      { code: 'validation', message: expect.stringContaining('name'), record: { name: 5 } },
    ]);
  });
});

describe('transactions across sync', () => {
  const write = (device, entries) =>
    device.db.transaction(async ({ collections: { pets } }) => {
      for (const [id, name] of Object.entries(entries))
        await ((await pets.get(id)) ? pets.update(id, { name }) : pets.insert({ id, name }));
    });
  const units = (device) =>
    device.link.sent('push').flatMap(({ variables }) =>
      variables.units.map((unit) =>
        unit
          .map(({ id, data }) => `${id}=${JSON.parse(data).name}`)
          .sort()
          .join(' '),
      ),
    );

  test('one refused record takes its transaction with it, and one retry brings it all back', async () => {
    let banned = true;
    const cloud = await startCloud({ authorize: ({ after }) => !(banned && after?.name === 'Bad') });
    const [a, b] = [await cloud.device(), await cloud.device()];
    await write(a, { x: 'Fine', y: 'Bad' });
    await syncAll(a, b);
    expect(await b.pets.count()).toBe(0);
    banned = false;
    await a.db.rejections.retry((await a.db.rejections.list())[0].id);
    await syncAll(a, b);
    expect(units(a)).toEqual(['x=Fine y=Bad', 'x=Fine y=Bad']);
    expect(await b.pets.count()).toBe(2);
  });

  test('a transaction waits whole for a manual conflict on one of its records', async () => {
    const [a, b] = await (await startCloud()).pair({ schema: petSchema({ conflicts: 'manual' }) });
    await a.pets.update('rex', { name: 'By A' });
    await write(b, { rex: 'By B', other: 'Other' });
    await syncAll(a, b, a);
    expect(await names(a.pets)).toEqual(['By A']);
    await b.db.conflicts.resolve((await b.db.conflicts.list())[0].id, { name: 'Agreed' });
    await syncAll(b, a);
    expect(await names(a.pets)).toEqual(['Agreed', 'Other']);
  });

  test('rule 8: transactions that overlap join, and are sealed before they pass the limit', async () => {
    const limits = { transactionRecords: 3 };
    const cloud = await startCloud({ limits });
    const [a, b] = [await cloud.device('ann', { limits }), await cloud.device()];
    await write(a, { p: '1', q: '1' });
    await write(a, { q: '2', r: '2' });
    await write(a, { r: '3', s: '3' });
    await syncAll(a, b);
    expect(units(a)).toEqual(['p=1 q=2 r=2', 'r=3 s=3']);
    expect(await names(b.pets)).toEqual(['1', '2', '3', '3']);
    expect(a.db.sync.status.pending).toBe(0);
  });

  test('a sealed snapshot takes in another device’s change, and does not undo it', async () => {
    const [a, b] = await (await startCloud()).pair({ limits: { transactionRecords: 2 } });
    await write(a, { rex: '1', p: '1' });
    await write(a, { rex: '2', q: '2' });
    await b.pets.update('rex', { weight: 99 });
    await syncAll(b, a, b);
    expect(await b.pets.get('rex')).toMatchObject({ name: '2', weight: 99 });
    const accepted = a.link
      .sent('push')
      .slice(2)
      .flatMap(({ variables }) => variables.units.flat());
    expect(accepted.filter(({ id }) => id === 'rex').map(({ data }) => JSON.parse(data).weight)).toEqual([
      99, 99,
    ]);
  });

  test('a synced transaction is refused at commit past 1,000 records or 8 MB, or across spaces', async () => {
    const a = await (await startCloud()).device();
    const { id: space } = await a.db.spaces.create({ name: 'Home' });
    const insert = (records) => a.db.transaction((tx) => tx.collections.pets.insertMany(records));
    await expect(insert(Array(1001).fill({ name: 'x' }))).rejects.toMatchObject({ code: 'too-large' });
    await expect(insert(Array(3).fill({ name: 'x'.repeat(3e6) }))).rejects.toMatchObject({
      code: 'too-large',
    });
    const across = a.db.transaction(async ({ collections: { pets } }) => [
      await pets.insert({ name: 'x' }),
      await pets.insert({ name: 'y' }, { space }),
    ]);
    await expect(across).rejects.toThrow('one space');
    expect(await a.pets.count()).toBe(0);
    await insert(Array(1000).fill({ name: 'x'.repeat(8000) }));
    await a.sync();
    expect(await a.db.stats()).toMatchObject({ totalItems: 1000, pendingSync: 0, rejections: 0 });
  });
});
