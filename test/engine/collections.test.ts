import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { collection, defineSchema, generateId, HaversackError, openDatabase } from '../../src/index.node.ts';
import { nodePlatform } from '../../src/platform/node/index.ts';
import { eventually, follow, names, open, Pet, petSchema, scratchDirectory } from './devices.ts';

const UUID = /^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$/;
const pets = async (options, shape) => (await open({ schema: petSchema(options, shape) })).collections.pets;

describe('records', () => {
  test('a record is its fields, its defaults and a random UUID', async () => {
    const all = await pets();
    const pet = await all.insert({ name: 'Rex' });
    expect(pet).toEqual({ id: expect.stringMatching(UUID), name: 'Rex', notes: '' });
    expect(await all.get(pet.id)).toEqual(pet);
    expect(await all.getMany(['none', pet.id, pet.id])).toEqual([undefined, pet, pet]);
    expect(generateId()).toMatch(UUID);
  });

  test('update changes the fields named, clears with undefined, and never reapplies a default', async () => {
    const all = await pets();
    await all.insert({ id: 'a', name: 'Rex', weight: 3, notes: 'kept' });
    expect(await all.update('a', { name: 'Max' })).toEqual({
      id: 'a',
      name: 'Max',
      weight: 3,
      notes: 'kept',
    });
    await all.update('a', { weight: undefined });
    expect(await all.get('a')).toStrictEqual({ id: 'a', name: 'Max', notes: 'kept' });
    await expect(all.update('a', { name: undefined })).rejects.toMatchObject({ code: 'validation' });
    await expect(all.update('a', { id: 'b' })).rejects.toMatchObject({ code: 'validation' });
    await expect(all.update('b', { name: 'x' })).rejects.toMatchObject({ code: 'not-found' });
  });

  test('update checks rules across fields on the whole record', async () => {
    const all = await pets(
      {},
      z.object({ low: z.number(), high: z.number() }).refine((r) => r.low < r.high, 'low < high'),
    );
    await all.insert({ id: 'a', low: 1, high: 2 });
    await expect(all.update('a', { low: 5 })).rejects.toThrow('low < high');
    expect(await all.get('a')).toEqual({ id: 'a', low: 1, high: 2 });
  });

  test('updates that overlap all take effect', async () => {
    const all = await pets();
    await all.insert({ id: 'a', name: 'Rex' });
    await Promise.all([
      all.update('a', { weight: 1 }),
      all.update('a', { notes: 'n' }),
      all.update('a', { name: 'Max' }),
    ]);
    expect(await all.get('a')).toEqual({ id: 'a', name: 'Max', weight: 1, notes: 'n' });
  });

  test('an id is taken until it is deleted, and deleting twice is harmless', async () => {
    const all = await pets();
    await all.insert({ id: 'a', name: 'Rex' });
    await expect(all.insert({ id: 'a', name: 'Max' })).rejects.toMatchObject({ code: 'already-exists' });
    await all.delete('a');
    await all.delete('a');
    expect(await all.count()).toBe(0);
    expect(await all.insert({ id: 'a', name: 'Max' })).toMatchObject({ name: 'Max' });
  });

  test('insertMany writes all or none, and says which record is bad', async () => {
    const all = await pets();
    await expect(all.insertMany([{ name: 'Rex' }, { name: '' }])).rejects.toThrow(/index 1.*name/);
    await expect(
      all.insertMany([
        { id: 'a', name: 'A' },
        { id: 'a', name: 'B' },
      ]),
    ).rejects.toMatchObject({ code: 'already-exists' });
    expect(await all.count()).toBe(0);
  });

  test('the app may change its object as soon as the call returns', async () => {
    const all = await pets();
    const pet = { id: 'a', name: 'Rex', extra: { n: 1 } };
    const written = all.insert(pet);
    pet.extra.n = 2;
    await written;
    expect((await all.get('a')).extra).toEqual({ n: 1 });
  });

  test('a schema may declare id, and may be strict', async () => {
    const all = await pets({}, z.strictObject({ id: z.string().startsWith('p'), name: z.string() }));
    expect(await all.insert({ id: 'p1', name: 'Rex' })).toEqual({ id: 'p1', name: 'Rex' });
    await expect(all.insert({ id: 'x', name: 'Rex' })).rejects.toMatchObject({ issues: [{ path: 'id' }] });
    await expect(all.update('p1', { typo: 1 })).rejects.toThrow('typo');
  });

  test('a transform whose result would fail on the next device is refused', async () => {
    const all = await pets(
      {},
      z.object({
        a: z.string().transform((s) => s.toLowerCase()),
        b: z.string().transform(Number).optional(),
      }),
    );
    expect(await all.insert({ a: 'UP' })).toMatchObject({ a: 'up' });
    await expect(all.insert({ a: 'x', b: '1' })).rejects.toMatchObject({
      code: 'validation',
      issues: [{ path: 'b' }],
    });
  });

  test.each(['', 'a\0b', '\ud83d', 'x'.repeat(513), 7, null])('the id %j is refused', async (id) => {
    await expect((await pets()).insert({ id, name: 'Rex' })).rejects.toMatchObject({
      issues: [{ path: 'id' }],
    });
  });
});

describe('values', () => {
  test('JSON values and dates come back exactly, at any depth', async () => {
    const all = await pets();
    const text = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.constantFrom('\0', '\ud83d', '~', '~~', '~t2020-01-01T00:00:00.000Z', '~x1.a.b'),
    );
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 4 },
        fc.oneof(
          text,
          fc.double({ noNaN: true, noDefaultInfinity: true }),
          fc.boolean(),
          fc.constant(null),
          fc.date({ noInvalidDate: true }),
        ),
        fc.array(tie('value'), { maxLength: 3 }),
        fc.dictionary(fc.oneof(text, fc.constantFrom('__proto__', 'toJSON')), tie('value'), {
          maxKeys: 3,
          noNullPrototype: true,
        }),
      ),
    }));
    const roundTrip = async (extra) => {
      const { id } = await all.insert({ name: 'Rex', extra });
      expect((await all.get(id)).extra).toEqual(extra);
    };
    await fc.assert(fc.asyncProperty(value, roundTrip), { seed: 1, numRuns: 400, examples: [[-0]] });
  });

  const cycle = { list: [] };
  cycle.list.push(cycle);
  test.each([
    [{ a: NaN }, 'extra.a'],
    [[1, Infinity], 'extra.1'],
    [[undefined], 'extra.0'],
    [new Map(), 'extra'],
    [{ at: new Date(NaN) }, 'extra.at'],
    [10n, 'extra'],
    [() => {}, 'extra'],
    [cycle, 'extra.list.0'],
  ])('%o is refused by field name', async (extra, path) => {
    const error = await (await pets()).insert({ name: 'Rex', extra }).catch((cause) => cause);
    expect(error).toBeInstanceOf(HaversackError);
    expect(error).toMatchObject({
      code: 'validation',
      issues: [{ path }],
      message: expect.stringContaining(path),
    });
  });

  test('a record may be 4 MB and 64 levels deep, and no more', async () => {
    const all = await pets();
    const nested = (levels) => (levels === 0 ? 1 : [nested(levels - 1)]);
    await all.insert({ name: 'Rex', extra: nested(63), notes: 'x'.repeat(4_190_000) });
    await expect(all.insert({ name: 'Rex', extra: nested(64) })).rejects.toMatchObject({ code: 'too-large' });
    await expect(all.insert({ name: 'Rex', notes: '字'.repeat(1_400_000) })).rejects.toMatchObject({
      code: 'too-large',
    });
  });

  test('large values are compressed, and still filter and sort exactly', async () => {
    const db = await open({ schema: petSchema({ indexes: [['notes']] }) });
    const all = db.collections.pets;
    const long = (end) => 'so many words '.repeat(50_000) + end;
    await all.insertMany([
      { id: '1', name: 'c', notes: long('c') },
      { id: '2', name: 'a', notes: long('a') },
      { id: '3', name: 'b', notes: long('b') },
    ]);
    expect((await db.stats()).storageSize).toBeLessThan(200_000);
    expect((await all.get('2')).notes).toBe(long('a'));
    expect((await all.find({ orderBy: { notes: 'asc' }, limit: 2 })).map(({ name }) => name)).toEqual([
      'a',
      'b',
    ]);
    expect(await names(all, { where: { notes: long('b') } })).toEqual(['b']);
    expect(await all.count({ where: { notes: { gt: long('a') } } })).toBe(2);
    expect(await all.count({ where: { notes: { startsWith: 'so many' } } })).toBe(3);
  });

  test('a list leaves lazy fields out, and get loads them', async () => {
    const all = await pets({ lazy: ['extra'] });
    await all.insert({ id: 'a', name: 'Rex', extra: 'photo' });
    const list = follow(all, {});
    const one = [];
    all.watchOne('a', (pet) => one.push(pet.extra));
    await eventually(() => expect(one).toEqual(['photo']));
    await all.update('a', { name: 'Max' });
    await all.update('a', { extra: 'newer' });
    expect(await all.find()).toStrictEqual([{ id: 'a', name: 'Max', notes: '' }]);
    expect(list.seen).toStrictEqual([
      [{ id: 'a', name: 'Rex', notes: '' }],
      [{ id: 'a', name: 'Max', notes: '' }],
    ]);
    expect((await all.get('a')).extra).toBe('newer');
    await eventually(() => expect(one.at(-1)).toBe('newer'));
    await expect(all.find({ where: { extra: 'newer' } })).rejects.toThrow('lazy');
  });
});

describe('transactions', () => {
  test('a transaction sees its own writes, and nobody else does until it commits', async () => {
    const db = await open({ schema: petSchema({ search: ['name'] }) });
    const result = await db.transaction(async ({ collections: { pets } }) => {
      await pets.insert({ id: 'a', name: 'Rex' });
      await pets.update('a', { weight: 2 });
      expect(await pets.get('a')).toMatchObject({ weight: 2 });
      expect(await names(pets, { where: { weight: 2 }, search: 're' })).toEqual(['Rex']);
      expect(await db.collections.pets.count()).toBe(0);
      return 'done';
    });
    expect(result).toBe('done');
    expect(await db.collections.pets.count()).toBe(1);
  });

  test('a transaction that throws leaves nothing, and cannot be used afterwards', async () => {
    const db = await open();
    let kept;
    const failing = db.transaction(async (tx) => {
      await (kept = tx).collections.pets.insert({ name: 'Rex' });
      throw new Error('mine');
    });
    await expect(failing).rejects.toThrow('mine');
    await expect(kept.collections.pets.insert({ name: 'Late' })).rejects.toMatchObject({ code: 'closed' });
    expect(await db.stats()).toMatchObject({ totalItems: 0, pendingSync: 0 });
  });

  test('without sync a transaction has no limit, and overlapping ones leave nothing behind', async () => {
    const db = await open({ limits: { transactionRecords: 2 } });
    const ids = ['a', 'b', 'c'];
    await db.transaction((tx) => tx.collections.pets.insertMany(ids.map((id) => ({ id, name: id }))));
    const edit = (i) =>
      db.transaction(({ collections: { pets } }) =>
        Promise.all([i, i + 1].map((n) => pets.update(ids[n % 3], { notes: `${i}`.padEnd(1000) }))),
      );
    await edit(0);
    const { storageSize } = await db.stats();
    for (let i = 1; i < 200; i++) await edit(i);
    expect((await db.stats()).storageSize).toBeLessThan(storageSize + 10_000);
  });

  test('awaiting an outside write inside a transaction ends in an error, not a hang', async () => {
    const platform = { ...nodePlatform, setTimer: (ms, run) => nodePlatform.setTimer(ms / 1000, run) };
    const db = await open({ platform });
    await expect(db.transaction(() => db.collections.pets.insert({ name: 'Rex' }))).rejects.toThrow(
      'tx.collections',
    );
  });
});

describe('opening', () => {
  test('there is one database for each name and user', async () => {
    const directory = scratchDirectory();
    await (await open({ directory, name: '../app', userId: 'Ann' })).collections.pets.insert({ name: 'Rex' });
    const count = async (options) => (await open({ directory, ...options })).collections.pets.count();
    expect(await count({ name: '../app', userId: 'Ann' })).toBe(1);
    expect(await count({ name: '../app', userId: 'ann' })).toBe(0);
    expect(await count({ name: '../app' })).toBe(0);
    expect(await count({ name: 'app', userId: 'Ann' })).toBe(0);
  });

  test('two connections to one file see each other and lose no update', async () => {
    const directory = scratchDirectory();
    const [a, b] = await Promise.all([open({ directory }), open({ directory })]);
    await a.collections.pets.insert({ id: 'n', name: 'Counter', weight: 0 });
    const live = follow(b.collections.pets, {});
    const add = (db) =>
      db.transaction(async ({ collections: { pets } }) =>
        pets.update('n', { weight: (await pets.get('n')).weight + 1 }),
      );
    await Promise.all(Array.from({ length: 20 }, (_, i) => add(i % 2 ? b : a)).concat(add(a)));
    await eventually(() => expect(live.last()).toMatchObject([{ weight: 21 }]));
    expect(b.sync.status.pending).toBe(1);
  });

  test('close waits for writes under way, then refuses more', async () => {
    const directory = scratchDirectory();
    const db = await open({ directory });
    const written = db.collections.pets.insert({ name: 'Rex' });
    await db.close();
    await written;
    await expect(db.collections.pets.count()).rejects.toMatchObject({ code: 'closed' });
    await expect(db.collections.pets.insert({ name: 'x' })).rejects.toMatchObject({ code: 'closed' });
    expect(await (await open({ directory })).collections.pets.count()).toBe(1);
  });

  test('a listener that throws does not fail the write', async () => {
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    const all = await pets();
    all.watch({}, (records) => records[0].missing.field);
    await eventually(() => expect(logged).toHaveBeenCalledTimes(1));
    await expect(all.insert({ name: 'Rex' })).resolves.toBeDefined();
    expect(logged).toHaveBeenCalledTimes(2);
    logged.mockRestore();
  });

  test('without sync the status is disabled, and syncing says why not', async () => {
    const db = await open();
    expect(db.sync.status).toEqual({
      state: 'disabled',
      pending: 0,
      pendingFiles: 0,
      progress: null,
      lastSyncedAt: null,
      error: null,
    });
    await expect(db.sync.now()).rejects.toMatchObject({ code: 'sync-disabled' });
  });

  test.each([
    ['http://example.com/graphql', 'in the clear'],
    ['http://localhost.example.com/graphql', 'in the clear'],
    ['http://127.0.0.1@example.com/graphql', 'must be an address'],
    ['ftp://localhost', 'must be an address'],
  ])('the address %s is refused before anything is sent', async (url, reason) => {
    const fetch = vi.fn();
    const sync = { url, getToken: () => 't', auto: false, fetch };
    await expect(
      openDatabase({ name: 'a', memory: true, userId: 'u', schema: petSchema(), sync }),
    ).rejects.toThrow(reason);
    expect(fetch).not.toHaveBeenCalled();
  });

  test.each([
    [{ 'no good': collection(Pet) }, 'cannot name a collection'],
    [{ pets: Pet }, 'collection(z.object'],
    [{ pets: collection(Pet, { indexes: [['age']] }) }, '"age"'],
    [{ pets: collection(Pet, { indexes: ['name'] }) }, 'list of fields'],
    [{ pets: collection(Pet, { index: [['name']] }) }, 'no option "index"'],
    [{ pets: collection(Pet, { encrypted: ['name'], indexes: [['name']] }) }, 'encrypted'],
    [{ pets: collection(Pet, { encrypted: ['name'], search: ['name'] }) }, 'encrypted'],
    [{ pets: collection(z.object({ OR: z.string() })) }, 'cannot name a field'],
  ])('defineSchema names the mistake (%#)', (collections, reason) => {
    expect(() => defineSchema({ version: 1, collections })).toThrow(reason);
  });
});
