// Imports and migrations past the size at which their rows wait on disk. bench/ measures their memory.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { collection, defineSchema, file, generateKey } from '../../src/index.node.ts';
import { nodePlatform } from '../../src/platform/node/index.ts';
import {
  eventually,
  follow,
  open,
  Pet,
  petSchema,
  scratchDirectory,
  serversOnPostgres,
  syncAll,
  withFile,
} from './devices.ts';

const startCloud = serversOnPostgres();
const COUNT = 6200;
const LAST = `${COUNT - 1}`;
const many = (more = (_) => ({})) =>
  Array.from({ length: COUNT }, (_, i) => ({ id: `${i}`, name: `Pet n${i}`, ...more(i) }));
const lines = (records) => records.map((record) => `${JSON.stringify(record)}\n`);
const leftovers = (directory) =>
  withFile(directory, (sqlite) =>
    sqlite
      .prepare(
        `SELECT name FROM sqlite_schema WHERE name GLOB 'scratch*' UNION SELECT key FROM meta WHERE key GLOB 'scratch*'`,
      )
      .all(),
  );

/** `before` hears each commit's SQL, and may throw or write in between. */
function watched(before, more = {}) {
  const connect = async (options) => {
    const connection = await nodePlatform.connect(options);
    const commit = async (work) => {
      await before(work.statements.map(({ sql }) => sql).join(';'));
      return connection.commit(work);
    };
    return { ...connection, commit };
  };
  return { ...nodePlatform, connect, ...more };
}
const isFinal = (sql) => sql.includes('CREATE TRIGGER scratch');

describe('a large import', () => {
  const Tagged = Pet.extend({ tags: z.array(z.string()).default([]), born: z.date().optional() });
  const schema = petSchema({ indexes: [['name'], ['tags']], search: ['name'] }, Tagged);

  test('shows all at once: in indexes, search, live queries, the audit trail and the conflict log', async () => {
    const directory = scratchDirectory();
    const counts = [];
    const platform = watched(
      async (sql) => void (sql.includes('scratch') && counts.push(await pets.count())),
    );
    const db = await open({ schema, directory, platform, audit: true });
    const { pets } = db.collections;
    await pets.insertMany([
      { id: LAST, name: 'Replaced' },
      { id: '7', name: 'Pet n7', tags: ['t7'], born: new Date(7) },
    ]);
    const live = follow(pets, { where: { tags: { has: 't9' } } });
    const result = await pets.import(lines(many((i) => ({ tags: [`t${i}`], born: new Date(i) }))));

    expect(result).toEqual({ imported: COUNT - 1, replaced: 1, skipped: 1 });
    expect([counts.length > 20, [...new Set(counts)]]).toEqual([true, [2, COUNT]]);
    await eventually(() => expect(live.last()).toMatchObject([{ id: '9', born: new Date(9) }]));
    expect([await pets.count({ search: `n${LAST}` }), await pets.count({ search: 'replaced' })]).toEqual([
      1, 0,
    ]);
    expect(await db.conflicts.list()).toMatchObject([{ theirs: { name: 'Replaced' } }]);
    expect(await db.audit({ limit: 10_000 })).toHaveLength(COUNT + 1);
    expect([(await db.check()).ok, leftovers(directory)]).toEqual([true, []]);
  });

  test.each([
    ['a bad last record', [{ name: '' }], {}, /Line 6201.*name/],
    ['an id that comes again', [{ id: '3', name: 'x' }], {}, /Line 6201.*also that of Line 4/],
    [
      'a record that is there',
      [{ id: 'old', name: 'New' }],
      { onExisting: 'fail' },
      /Line 6201.*already has/,
    ],
  ])('with %s leaves nothing', async (_, last, options, message) => {
    const directory = scratchDirectory();
    const { pets } = (await open({ directory })).collections;
    await pets.insert({ id: 'old', name: 'Old' });
    await expect(pets.import(lines([...many(), ...last]), options)).rejects.toThrow(message);
    expect([await pets.count(), leftovers(directory)]).toEqual([1, []]);
  });

  test('that a crash cuts short leaves no record, and a later open frees its space', async () => {
    const directory = scratchDirectory();
    let crashed = false;
    const platform = watched((sql) => {
      if ((crashed ||= isFinal(sql))) throw new Error('The process has ended');
    });
    await expect(
      (await open({ directory, platform })).collections.pets.import(lines(many())),
    ).rejects.toThrow();
    expect([await (await open({ directory })).collections.pets.count(), leftovers(directory).length]).toEqual(
      [0, 2],
    );
    await open({ directory, platform: { ...nodePlatform, now: () => Date.now() + 2 * 3600_000 } });
    expect(leftovers(directory)).toEqual([]);
  });

  test('starts again from a stream that it has read, if another process writes first', async () => {
    const directory = scratchDirectory();
    let tries = 0;
    const platform = watched((sql) => {
      if (isFinal(sql) && tries++ === 0)
        withFile(directory, (sqlite) => sqlite.exec(`UPDATE state SET stamp = 'other'`));
    });
    const { pets } = (await open({ directory, platform })).collections;
    expect(await pets.import(lines(many()).values())).toMatchObject({ imported: COUNT });
    expect([tries, await pets.count(), leftovers(directory)]).toEqual([2, COUNT, []]);
  });

  test('puts no secret on disk in plain text, even while it waits', async () => {
    const [directory, key] = [scratchDirectory(), generateKey()];
    const sealed = petSchema({ encrypted: ['notes'] });
    const { pets } = (await open({ directory, schema: sealed, getFieldKey: () => key })).collections;
    await pets.import(lines(many(() => ({ notes: 'top secret' }))));
    const disk = Buffer.concat(readdirSync(directory).map((name) => readFileSync(join(directory, name))));
    expect([disk.includes('Pet n5'), disk.includes('top secret')]).toEqual([true, false]);
    expect(await pets.get(LAST)).toMatchObject({ notes: 'top secret' });
  });

  test('is held to maxBytes by its records, not by the room that it works in', async () => {
    const pets = async (maxBytes) => (await open({ maxBytes })).collections.pets;
    await expect((await pets(200_000)).import(lines(many()))).rejects.toMatchObject({ code: 'storage-full' });
    expect(await (await pets(400_000)).import(lines(many()))).toMatchObject({ imported: COUNT });
  });

  test('uploads with its files, and so does its export', async () => {
    const cloud = await startCloud({ files: scratchDirectory() });
    const photos = petSchema({}, Pet.extend({ photo: file().optional() }));
    const guest = await open({ schema: photos });
    const photo = await guest.files.add(Uint8Array.of(1, 2, 3), { name: 'a.bin' });
    await guest.collections.pets.import(lines(many((i) => (i % 3000 === 0 ? { photo } : {}))));
    const [a, b] = [
      await cloud.device('ann', { schema: photos }),
      await cloud.device('ann', { schema: photos }),
    ];
    await a.db.import(guest.export());
    expect(a.db.sync.status).toMatchObject({ pending: COUNT, pendingFiles: 1 });
    await syncAll(a, b);
    expect([await b.pets.count(), a.db.sync.status.pending]).toEqual([COUNT, 0]);
    expect(await b.db.files.read((await b.pets.get('3000')).photo)).toEqual(Uint8Array.of(1, 2, 3));
  });

  describe('keeps the rules across its pages', () => {
    const ruled = defineSchema({
      version: 1,
      collections: {
        pets: collection(z.object({ name: z.string(), motherId: z.string().optional() }), {
          unique: [['name']],
        }),
      },
      relations: { pets: { mother: { to: 'pets', by: 'motherId', onDelete: 'cascade' } } },
    });
    const openRuled = async () => (await open({ schema: ruled })).collections.pets;

    test('a unique key that the file has twice, or that is taken, is refused', async () => {
      const pets = await openRuled();
      await pets.insert({ id: 'old', name: 'Taken' });
      for (const name of ['Pet n2', 'Taken'])
        await expect(pets.import(lines([...many(), { name }]))).rejects.toMatchObject({
          code: 'already-exists',
        });
      expect(await pets.count()).toBe(1);
    });

    test('its first and last records can swap their keys', async () => {
      const pets = await openRuled();
      await pets.insertMany([
        { id: '0', name: `Pet n${LAST}` },
        { id: LAST, name: 'Pet n0' },
      ]);
      expect(await pets.import(lines(many()))).toEqual({ imported: COUNT, replaced: 2, skipped: 0 });
    });

    test('a deleted parent is refused, unless a later page brings it back', async () => {
      const pets = await openRuled();
      await pets.insert({ id: LAST, name: 'Mother' });
      await pets.delete(LAST);
      const records = many((i) => (i === 0 ? { motherId: LAST } : {}));
      await expect(pets.import(lines(records.slice(0, -1)))).rejects.toMatchObject({ code: 'not-found' });
      expect(await pets.import(lines(records))).toMatchObject({ imported: COUNT });
    });

    test('a record goes to the space of an ancestor that a later page leads to', async () => {
      const { db, pets } = await (await startCloud()).device('ann', { schema: ruled });
      const { id: space } = await db.spaces.create({ name: 'Farm' });
      await pets.insert({ id: 'eve', name: 'Eve' }, { space });
      await pets.import(lines(many((i) => ({ motherId: { 0: LAST, [LAST]: 'eve' }[i] }))));
      expect([await pets.spaceOf('0'), await pets.spaceOf('1')]).toEqual([space, 'personal']);
    });
  });
});

describe('a large migration', () => {
  test('fills list indexes again, and leaves other collections and deleted records as they were', async () => {
    const directory = scratchDirectory();
    const schemaAt = (version) =>
      defineSchema({
        version,
        collections: {
          pets: collection(Pet.extend({ tags: z.array(z.string()) }), { indexes: [['tags'], ['name']] }),
          ...(version === 1 && { vets: collection(Pet) }),
        },
      });
    const first = await open({ directory, schema: schemaAt(1) });
    await first.collections.vets.insert({ name: 'Vet' });
    await first.collections.pets.insertMany(many((i) => ({ tags: [`t${i % 2}`] })));
    await first.collections.pets.delete('5000');
    await first.close();
    const db = await open({ directory, schema: schemaAt(2) });
    expect(await db.collections.pets.count({ where: { tags: { has: 't0' } } })).toBe(COUNT / 2 - 1);
    const vets = withFile(directory, (sqlite) =>
      sqlite.prepare(`SELECT data FROM records WHERE collection = 'vets'`).all(),
    );
    expect([(await db.check()).ok, vets]).toEqual([true, [{ data: '{"name":"Vet","notes":""}' }]]);
  });

  const next = (migrate) =>
    petSchema({ indexes: [['title']], search: ['title'] }, z.object({ title: z.string() }), {
      version: 2,
      migrations: { 2: { pets: migrate } },
    });

  test('changes every record, or none if the last one fails', async () => {
    const directory = scratchDirectory();
    const first = await open({ directory });
    await first.collections.pets.insertMany(many());
    await first.close();

    const failing = next(({ name }) => ({ title: name.endsWith(LAST) ? null : name }));
    await expect(open({ directory, schema: failing })).rejects.toMatchObject({ code: 'migration-failed' });
    const again = await open({ directory });
    expect([await again.collections.pets.get('5000'), leftovers(directory)]).toMatchObject([
      { name: 'Pet n5000' },
      [],
    ]);
    await again.close();

    let staged = false;
    const platform = watched((sql) => void (staged ||= isFinal(sql)));
    const db = await open({ directory, platform, schema: next(({ name }) => ({ title: `The ${name}` })) });
    const { pets } = db.collections;
    expect([
      staged,
      await pets.count({ search: 'the' }),
      await pets.count({ where: { title: { gte: 'The' } } }),
    ]).toEqual([true, COUNT, COUNT]);
    expect([(await db.check()).ok, leftovers(directory)]).toEqual([true, []]);
  });
});
