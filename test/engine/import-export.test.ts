import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { generateKey } from '../../src/index.node.ts';
import { names, open, Pet, petSchema, serversOnPostgres, share, syncAll } from './devices.ts';

const startCloud = serversOnPostgres();
const schema = petSchema({ lazy: ['extra'] }, Pet.extend({ born: z.date().nullish() }));
const PETS = [
  { id: '1', name: 'Zoë 😀', notes: 'a\r\nb', born: new Date('2020-02-29T10:00:00Z') },
  { id: '~t2', name: 'قط 猫', notes: '~', weight: 1.5, extra: { photo: 'x'.repeat(5000) } },
];
const everything = (db) => db.collections.pets.getMany(PETS.map(({ id }) => id));

async function textOf(lines) {
  let text = '';
  for await (const line of lines) text += line;
  return text;
}

async function exported(options = {}, exportOptions = undefined) {
  const db = await open({ schema, ...options });
  await db.collections.pets.insertMany([...PETS, { id: 'deleted', name: 'x' }]);
  await db.collections.pets.delete('deleted');
  return textOf(db.export(exportOptions));
}

const utf16 = (text) => Buffer.from(text, 'utf16le');
const SAVED_AS = {
  text: (text) => text,
  'UTF-8': (text) => new TextEncoder().encode(text).buffer,
  'text with a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-8 with a byte-order mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16LE': (text) => utf16(`\ufeff${text}`),
  'UTF-16BE': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16 without a mark': (text) => utf16(text),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'blank lines': (text) => `\n${text.replaceAll('\n', '\n \n')}\n\n`,
};
const SHAPES = {
  array: JSON.stringify(PETS, null, 2),
  lines: PETS.map((pet) => JSON.stringify(pet)).join('\n'),
  keyed: JSON.stringify(Object.fromEntries(PETS.map(({ id, ...pet }) => [id, pet])), null, 2),
};

describe.each(Object.entries(SAVED_AS))('saved as %s', (_, save) => {
  test.each(Object.keys(SHAPES))('a collection imports records as %s', async (shape) => {
    const db = await open({ schema });
    expect(await db.collections.pets.import(save(SHAPES[shape]))).toEqual({
      imported: 2,
      replaced: 0,
      skipped: 0,
    });
    expect(await everything(db)).toEqual(PETS);
  });

  test('an export imports, in chunks that split characters', async () => {
    const saved = save(await exported());
    const data = saved instanceof ArrayBuffer ? new Uint8Array(saved) : saved;
    const db = await open({ schema });
    await db.import(
      Array.from({ length: Math.ceil(data.length / 3) }, (_, i) => data.slice(i * 3, i * 3 + 3)),
    );
    expect([await everything(db), await db.collections.pets.count()]).toEqual([PETS, 2]);
  });
});

describe('collection.import', () => {
  test.each([
    ['{"name":"Only"}', ['Only']],
    ['{"name":{"name":"Keyed"},"b":{"name":"Too"}}', ['Keyed', 'Too']],
    ['[{"id":7,"name":"Numbered"}]', ['Numbered']],
    ['{}', []],
    ['[]', []],
    ['', []],
  ])('%j gives %j', async (data, expected) => {
    const { pets } = (await open()).collections;
    await pets.import(data);
    expect(await names(pets)).toEqual(expected);
  });

  test.each([
    ['[{"name":"A"},{"name":"B","weight":"heavy"}]', /Record 2.*weight/],
    ['{"name":"A"}\n\n{"name":""}', /Line 3.*name/],
    ['{"name":"A"}\n{"name":', /Line 2 is not valid JSON/],
    ['{"name":\n{"name":"B"}', /Line 1 is not valid JSON/],
    ['{"a":{"name":"A"},"b":null}', /key "b".*plain object/],
    ['{"a":{"id":"z","name":"A"}}', /is not its key/],
    ['[{"id":"a","name":"A"},{"id":"a","name":"B"}]', /Record 2.*also that of Record 1/],
    ['[{"name":"A","born":"01/02/2024"}]', /Record 1.*born/],
    ['[{"name":"A","born":"2023-02-30"}]', /Record 1.*born/],
    ['[{"name":"A"},{"name":"B","extra":1e999}]', /Record 2.*extra/],
    ['[{"name":"A"},]', /not valid JSON/],
    [Buffer.from('[{"name":"Zoë"}]', 'latin1'), /neither UTF-8 nor UTF-16/],
  ])('%s is reported by position and field, and nothing is imported', async (data, message) => {
    const { pets } = (await open({ schema })).collections;
    await expect(pets.import(data)).rejects.toMatchObject({
      code: 'validation',
      message: expect.stringMatching(message),
    });
    expect(await pets.count()).toBe(0);
  });

  test.each([
    '2020-03-04T10:00:00Z',
    '2020-03-04 10:00Z',
    '2020-03-04T15:30:00.000+0530',
    '2020-03-04 05:00:00-05:00',
  ])('%s is that moment', async (born) => {
    const { pets } = (await open({ schema })).collections;
    await pets.import(JSON.stringify([{ name: 'Rex', born }]));
    expect(await pets.find()).toMatchObject([{ born: new Date(Date.UTC(2020, 2, 4, 10)) }]);
  });

  test('a record that is replaced is kept in the conflict log, unless the app says otherwise', async () => {
    const db = await open();
    const { pets } = db.collections;
    await pets.insertMany([
      { id: 'a', name: 'Newer' },
      { id: 'b', name: 'Same' },
    ]);
    const data = '{"a":{"name":"From the file"},"b":{"name":"Same"}}';
    await expect(pets.import(data, { onExisting: 'fail' })).rejects.toMatchObject({ code: 'already-exists' });
    expect(await pets.import(data, { onExisting: 'keep' })).toEqual({ imported: 0, replaced: 0, skipped: 2 });
    expect(await pets.import(data)).toEqual({ imported: 1, replaced: 1, skipped: 1 });
    expect(await db.conflicts.list()).toMatchObject([
      { mine: { name: 'From the file' }, theirs: { name: 'Newer' } },
    ]);
  });
});

describe('db.export and db.import', () => {
  test('a guest’s data moves into an account and syncs, with progress on both sides', async () => {
    const guest = await open();
    await guest.collections.pets.insertMany(Array.from({ length: 2500 }, (_, i) => ({ name: `Pet ${i}` })));
    const cloud = await startCloud();
    const [a, b] = [await cloud.device(), await cloud.device()];
    const [written, read] = [[], []];
    await a.db.import(guest.export({ onProgress: (step) => written.push(step) }), {
      onProgress: (step) => read.push(step),
    });
    const steps = [1000, 2000, 2500].map((done) => ({ done, total: 2500 }));
    expect([written, read]).toEqual([steps, steps]);
    await syncAll(a, b);
    expect(await b.pets.find()).toEqual(await guest.collections.pets.find());
  });

  test('a record returns to its space if the user can write there', async () => {
    const cloud = await startCloud();
    const [ann, bob, cat] = [await cloud.device('ann'), await cloud.device('bob'), await cloud.device('cat')];
    const space = await share(ann, bob);
    await ann.pets.insert({ id: 'rex', name: 'Rex' }, { space });
    for (const { db } of [bob, cat]) await db.import(ann.db.export());
    expect([await bob.pets.spaceOf('rex'), await cat.pets.spaceOf('rex')]).toEqual([space, 'personal']);
  });

  test('a record that has moved since the export is not brought back beside itself', async () => {
    const ann = await (await startCloud()).device();
    const { id: space } = await ann.db.spaces.create({ name: 'Home' });
    await ann.pets.insert({ id: 'rex', name: 'Rex' });
    const backup = await textOf(ann.db.export());
    await ann.pets.move('rex', space);
    for (const step of [async () => {}, ann.sync]) {
      await step();
      expect(await ann.db.import(backup)).toEqual({ imported: 0, replaced: 0, skipped: 1 });
      expect(await ann.pets.spaceOf('rex')).toBe(space);
    }
  });

  test('an older export is migrated, and a newer one refused', async () => {
    const v2 = petSchema({}, schema.collections.pets.schema, {
      version: 2,
      migrations: { 2: { pets: (pet) => ({ ...pet, name: 'Migrated' }) } },
    });
    const db = await open({ schema: v2 });
    await db.import(await exported());
    expect(await names(db.collections.pets)).toEqual(['Migrated', 'Migrated']);
    await expect((await open({ schema })).import(db.export())).rejects.toMatchObject({
      code: 'upgrade-required',
    });
  });

  test('encrypted fields stay sealed unless the export is told to open them', async () => {
    const sealed = petSchema({ encrypted: ['notes'] }, schema.collections.pets.schema);
    const [key, other] = [generateKey(), generateKey()].map((bytes) => ({
      schema: sealed,
      getFieldKey: () => bytes,
    }));
    const [same, different] = [await open(key), await open(other)];
    await same.import(await exported(key));
    await expect(different.import(await exported(key))).rejects.toMatchObject({ code: 'wrong-key' });
    await different.import(await exported(key, { decrypt: true }));
    expect([await everything(same), await everything(different)]).toEqual([PETS, PETS]);
  });

  test.each([
    ['cut short', (text) => text.replace(/\{"end".*\n/, ''), /incomplete/],
    ['short of a line', (text) => text.replace(/^.*Zoë.*\n/m, ''), /incomplete/],
    ['holding a bad record', (text) => text.replace('1.5', '"heavy"'), /Line 3.*weight/],
    ['from another app', (text) => text.replaceAll('"pets"', '"cars"'), /Line 2.*no collection "cars"/],
    ['of a newer format', (text) => text.replace('"version":1', '"version":3'), /Update the app/],
    ['that is no export', () => SHAPES.array, /not a file from db.export/],
    ['that is empty', () => '', /empty/],
  ])('a file %s is refused, and nothing is imported', async (_, spoil, message) => {
    const db = await open({ schema });
    await expect(db.import(spoil(await exported()))).rejects.toThrow(message);
    expect(await db.collections.pets.count()).toBe(0);
  });
});
