// The files that people bring, as other programs write them.
import { Readable } from 'node:stream';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { collection, defineSchema, generateKey } from '../../src/index.node.ts';
import { names, open, Pet, petSchema } from './devices.ts';

const Whole = Pet.extend({
  born: z.date().optional(),
  good: z.boolean().optional(),
  kind: z.enum(['cat', 'guinea pig']).optional(),
  chip: z.string().optional(),
  tags: z.array(z.string()).optional(),
  home: z.object({ city: z.string(), floor: z.number().optional() }).optional(),
  ownerId: z.string().nullable().optional(),
});
const schema = petSchema({ lazy: ['extra'] }, Whole);
const openPets = async (options = {}) => (await open({ schema, ...options })).collections.pets;

async function imported(data, options = undefined) {
  const pets = await openPets();
  await pets.import(data, options);
  return pets.find({ orderBy: { name: 'asc' } });
}

async function refusal(data, options = undefined) {
  const pets = await openPets();
  const error = await pets.import(data, options).then(JSON.stringify, (thrown) => thrown);
  expect([error.name, await pets.count()]).toEqual(['HaversackError', 0]);
  return error.message;
}

const inPieces = (data, size) =>
  Array.from({ length: Math.ceil(data.length / size) }, (_, i) => data.slice(i * size, (i + 1) * size));

async function textOf(lines) {
  let text = '';
  for await (const line of lines) text += line;
  return text;
}

describe('records inside a wrapper', () => {
  const pets = [
    { id: 'a', name: 'Rex' },
    { id: 'b', name: 'Tom' },
  ];
  const byId = { a: pets[0], b: pets[1] };
  const WRAPPERS = [
    ['zustand', { state: { pets }, version: 0 }, 'state.pets'],
    ['zustand, keyed by id', { version: 0, state: { filter: '', pets: byId } }, 'state.pets'],
    ['redux-persist', { pets: JSON.stringify(pets), _persist: '{"version":-1}' }, 'pets'],
    [
      'redux-persist, with an adapter',
      { pets: JSON.stringify({ ids: ['a', 'b'], entities: byId }) },
      'pets.entities',
    ],
    ['one that passes for a record', { name: 'My pets', pets }, 'pets'],
    ['an API', { data: { items: pets } }, 'data.items'],
    ['a key with a dot', { 'app.v1': pets }, 'app.v1'],
  ];

  test.each(WRAPPERS)('%s is named, and `at` reads it', async (_, whole, at) => {
    const text = JSON.stringify(whole, null, 1);
    expect(await refusal(text)).toContain(`at: '${at}'`);
    expect(await imported(text, { at })).toMatchObject(pets);
    expect(await imported(inPieces(text, 3), { at })).toMatchObject(pets);
  });

  test('one that is larger than a record is named too', async () => {
    const many = Array.from({ length: 400 }, (_, i) => ({ id: `${i}`, name: 'x'.repeat(50) }));
    const collection = await openPets({ limits: { recordBytes: 1000 } });
    const text = JSON.stringify({ name: 'Mine', state: { filter: '', pets: many } });
    await expect(collection.import(text)).rejects.toThrow(`at: 'state.pets'`);
    expect(await collection.import(text, { at: 'state.pets' })).toMatchObject({ imported: 400 });
  });

  test('a wrong path shows the keys that are there, and a file that stops after the records is refused', async () => {
    const text = JSON.stringify({ state: { pets }, version: 0 });
    expect(await refusal(text, { at: 'state.cats' })).toMatch(
      /no records at "state.cats". It has "state.pets"/,
    );
    expect(await refusal(text.slice(0, -5), { at: 'state.pets' })).toMatch(/not valid JSON/);
  });
});

describe('JSON', () => {
  test('the values that the schema has no place for are reported', async () => {
    const pets = await openPets();
    const text = '[{"id":"a","name":"Rex","colour":"red","gone":null,"home":{"city":"York","zip":1}}]';
    expect(await pets.import(text)).toEqual({
      imported: 1,
      replaced: 0,
      skipped: 0,
      ignored: ['colour', 'home.zip'],
    });
  });

  test('null is an absent value, unless the field takes null or must have a value', async () => {
    const text =
      '[{"id":"a","name":"Rex","weight":null,"notes":null,"ownerId":null,"kind":null,"home":{"city":"York","floor":null}}]';
    expect(await imported(text)).toEqual([
      { id: 'a', name: 'Rex', notes: '', ownerId: null, home: { city: 'York' } },
    ]);
    expect(await refusal('[{"name":null}]')).toMatch(/name.*received null/);
  });

  test('a long integer is kept whole as an id or text, and otherwise refused by field', async () => {
    const long = '1234567890123456789';
    const text = `[{"id":${long},"name":"${long}","chip":-${long},"weight":1e21,"unknown":${long}}]`;
    expect(await imported(text)).toMatchObject([{ id: long, name: long, chip: `-${long}`, weight: 1e21 }]);
    expect(await refusal(`[{"name":"A","weight":${long}}]`)).toMatch(/Record 1.*weight.*rounded/);
    expect(await refusal(`{"name":"A","extra":{"ids":[${long}]}}`)).toMatch(/extra\.ids\.0.*rounded/);
    expect(await imported(JSON.stringify([{ name: 'A', weight: 2 ** 70 / 1024 }]))).toMatchObject([
      { weight: 2 ** 60 },
    ]);
  });

  test.each([
    ['{"a":{"name":"A"},"a":{"name":"B"}}', /Record 2.*also that of Record 1/],
    ['[{"name":"A"}] [{"name":"B"}]', /more follows its end/],
    ['[{"name":"A"}', /stops early/],
    ['[{"name":"A"}\n{"name":"B"}]', /Line 2 is not valid JSON/],
    [`[{"name":"A","extra":${'['.repeat(100_000)}`, /nested more than/],
    ['// pets\n[]', /starts with "\/\/ pets"/],
  ])('a broken file is refused (%#)', async (text, message) => {
    expect(await refusal(text)).toMatch(message);
  });

  test('a stream is closed when a record is refused', async () => {
    const stream = Readable.from(['[{"name":""},', ...Array(1000).fill('{"name":"A"},')]);
    await refusal(stream);
    expect(stream.destroyed).toBe(true);
  });

  test('progress has a total when the whole file is at hand', async () => {
    const text = JSON.stringify(Array(1500).fill({ name: 'A' }));
    const [whole, streamed] = [[], []];
    await imported(text, { onProgress: ({ done, total }) => whole.push(`${done}/${total}`) });
    await imported([text], { onProgress: ({ done, total }) => streamed.push(`${done}/${total}`) });
    expect(whole).toEqual(['0/1500', '1000/1500', '1500/1500']);
    expect(streamed).toEqual(['0/null', '1000/null', '1500/1500']);
  });
});

describe.each([
  ['JSON', (born) => JSON.stringify([{ name: 'Rex', born }])],
  ['CSV', (born) => `name,born\nRex,"${born}"`],
])('a date in %s', (_, fileWith) => {
  test.each([
    ['2020-03-04 10:00:00+00', undefined, '2020-03-04T10:00Z'],
    ['2020-03-04 10:00:00.123456-05', undefined, '2020-03-04T15:00:00.123Z'],
    ['2020-03-04 10:00:00 UTC', undefined, '2020-03-04T10:00Z'],
    ['2020/3/4', undefined, '2020-03-04'],
    ['31/01/2020', undefined, '2020-01-31'],
    ['1/31/2020', undefined, '2020-01-31'],
    ['04.03.2020', undefined, '2020-03-04'],
    ['4 Mar 2020', undefined, '2020-03-04'],
    ['March 4, 2020', undefined, '2020-03-04'],
    ['3/4/2020', { locale: 'en-GB' }, '2020-04-03'],
    ['3/4/2020', { locale: 'th' }, '2020-04-03'],
    ['3/4/2020 12:30 AM', { locale: 'en-US', timeZone: 'UTC' }, '2020-03-04T00:30Z'],
    ['2020-07-04T10:00:00', { timeZone: 'Europe/London' }, '2020-07-04T09:00Z'],
    ['2020-03-04', { timeZone: 'Pacific/Kiritimati' }, '2020-03-03T10:00Z'],
    ['2020-11-01 01:30', { timeZone: 'America/New_York' }, '2020-11-01T05:30Z'],
    ['2020-11-01 02:30', { timeZone: 'America/New_York' }, '2020-11-01T07:30Z'],
    ['2020-03-08 02:30', { timeZone: 'America/New_York' }, '2020-03-08T07:30Z'],
    ['2020-03-04T10:00Z', { timeZone: 'Asia/Kolkata' }, '2020-03-04T10:00Z'],
  ])('%s with %j is %s', async (born, options, moment) => {
    expect(await imported(fileWith(born), options)).toMatchObject([{ born: new Date(moment) }]);
  });

  test.each([
    ['2020-03-04T10:00:00', undefined, /born.*no time zone.*2020-03-04T10:00:00Z.*timeZone/],
    ['3/4/2020', undefined, /born: "3\/4\/2020".*locale/],
    ['31/01/2020', { locale: 'en-US' }, /does not exist/],
    ['2020-03-04T25:00Z', undefined, /does not exist/],
    ['3/4/20', { locale: 'en-US' }, /is not a date/],
    ['43894', undefined, /is not a date/],
    ['2020-03-04', { timeZone: 'Mars/Olympus' }, /timeZone must be/],
    ['2020-03-04', { locale: 'english' }, /locale must be/],
  ])('%s with %j is refused', async (born, options, message) => {
    expect(await refusal(fileWith(born), options)).toMatch(message);
  });
});

describe('CSV', () => {
  const CSV =
    'id,name,weight,good,kind,notes\n007,Zoë,31.5,true,cat,"a, ""b""\nc"\nb,123,,false,guinea pig,\n';
  const RECORDS = [
    { id: 'b', name: '123', good: false, kind: 'guinea pig', notes: '' },
    { id: '007', name: 'Zoë', weight: 31.5, good: true, kind: 'cat', notes: 'a, "b"\nc' },
  ];
  const separated = (separator) => CSV.replace(/,(?! )/g, separator);

  test.each(
    Object.entries({
      plain: CSV,
      semicolons: separated(';'),
      'semicolons and a decimal comma': separated(';').replace('31.5', '31,5'),
      'tabs in UTF-16': Buffer.from(`\ufeff${separated('\t')}`, 'utf16le'),
      bars: separated('|'),
      'spaces after the commas': separated(', '),
      'spaces after some commas': separated(', ').replace(', "a', ',"a'),
      'Windows-1252': Buffer.from(CSV, 'latin1'),
      'a byte-order mark and CRLF': Buffer.from(`\ufeff${CSV.replaceAll('\n', '\r\n')}`),
      'other cases': CSV.replace('id,name', 'ID, Name ')
        .replace('true,cat', 'TRUE,Cat')
        .replace('false', 'No'),
      'a title, and blank rows': `sep=,\nName,,,,,\nExported,today\n\n${CSV.replace('\nb,', '\n,,,,,\n \nb,')},,,,,\n`,
      'a column with nothing in it': CSV.replace(/(notes|c"|pig,)\n/g, '$1,\n'),
    }),
  )('with %s is typed by the schema, whole or in pieces', async (_, data) => {
    expect(await imported(data)).toEqual(RECORDS);
    expect(await imported(inPieces(data, 1))).toEqual(RECORDS);
  });

  test('headings reach nested fields, `columns` maps others, and the rest is reported', async () => {
    const pets = await openPets();
    const text = 'Pet,Owner ID,home.city,tags,Colour\nRex,ann,York,"[""old""]",red\nTom,,,,\n';
    expect(await pets.import(text, { columns: { Pet: 'name' } })).toMatchObject({ ignored: ['Colour'] });
    const [rex, tom] = await pets.find({ orderBy: { name: 'asc' } });
    expect(rex).toMatchObject({ ownerId: 'ann', home: { city: 'York' }, tags: ['old'] });
    expect(tom).toEqual({ id: tom.id, name: 'Tom', notes: '' });
  });

  test('an empty cell is empty text or null where the field must have a value', async () => {
    const strict = petSchema({}, z.strictObject({ name: z.string(), age: z.number().nullable() }));
    const pets = await openPets({ schema: strict });
    await pets.import('id,name,age\na,,');
    expect(await pets.find()).toEqual([{ id: 'a', name: '', age: null }]);
    await expect(pets.import('name,age,colour\nRex,1,red')).rejects.toThrow(/Line 2.*colour/);
  });

  test.each([
    ['name,weight\nA,"1,234.5"\nB,"2,000"', undefined, [1234.5, 2000]],
    ['name;weight\nA;1.234\nB;1\u00a0234,5', undefined, [1234, 1234.5]],
    ['name;weight\nA;1.234', { locale: 'de' }, [1234]],
    ['name;weight\nA;1.234', { locale: 'en' }, [1.234]],
    ['name,weight\nA,1.234\nB,-1.5E+3\nC,１２\nD,.5', undefined, [1.234, -1500, 12, 0.5]],
  ])('the numbers of %j with %j are %j', async (text, options, weights) => {
    expect((await imported(text, options)).map(({ weight }) => weight)).toEqual(weights);
  });

  test('one date shows the order of its whole column', async () => {
    const [first] = await imported('name,born\nA,3/4/2020\nB,25/12/2020');
    expect(first.born).toEqual(new Date('2020-04-03'));
  });

  test.each([
    ['name,weight\nA,"1,234"', /Line 2.*weight.*"1,234".*locale/],
    ['name;weight\nA;1.234', /Line 2.*weight.*locale/],
    ['name,notes,weight\nA,"x\ny",1\nB,,#DIV/0!', /Line 4.*weight.*not a number/],
    ['name,weight\nA,1234567890123456789', /weight.*rounded/],
    ['name,good\nA,maybe', /good.*neither true nor false/],
    ['name,tags\nA,old', /tags.*not JSON/],
    ['name,notes\nA,one, two', /Line 2 has 3 cells/],
    ['name,notes,weight\nA,x,1\nB,cut sh', /Line 3 has 2 cells/],
    ['name,notes\nA,"open\nB,x', /Line 2 has a quote/],
    ['name,weight\nA,1\nTotal,1', /Line 3.*totals/],
    ['name,Name\nA,B', /two headings for "name"/],
    ['Abe,1\nname,weight\nRex,2', /Line 1 has values above the headings/],
    ['Rex,31.5\nTom,4', /heading that names a field \(id, name, weight/],
    [Buffer.from('PK\x03\x04zipped', 'latin1'), /workbook.*Save the sheet as CSV/],
  ])('%j is refused with its cause', async (data, message) => {
    expect(await refusal(data)).toMatch(message);
  });

  test.each([
    ['windows-1251', [0xc1, 0xe0, 0xf0, 0xf1, 0xe8, 0xea], 'Барсик'],
    ['windows-1250', [0x42, 0x69, 0x61, 0xb3, 0x79], 'Biały'],
    ['shift_jis', [0x83, 0x5e, 0x83, 0x7d], 'タマ'],
  ])('%s is not guessed, and is read when named', async (encoding, bytes, name) => {
    const data = Buffer.concat([Buffer.from('name\n'), Buffer.from(bytes)]);
    expect(await refusal(data)).toMatch(/name its encoding/);
    expect(await imported(data, { encoding })).toMatchObject([{ name }]);
  });

  test('a row with no end is refused before it fills the memory', async () => {
    function* endless() {
      for (yield 'name\n'; ;) yield 'x'.repeat(100_000);
    }
    await expect((await openPets()).import(endless())).rejects.toMatchObject({ code: 'too-large' });
  });
});

describe('exportCsv', () => {
  const FORMULAS = ['=1+1', '+1', '-1', '@SUM(A1)', '\t=1', ' =1', '=A1\n+2', '＝1', "'=1", "''=1"];

  test('no cell starts like a formula, but a negative number is still a number', async () => {
    const pets = await openPets({ schema: petSchema({}, Pet.omit({ extra: true })) });
    await pets.insertMany(FORMULAS.map((name, i) => ({ id: `${i}`, name, weight: -i - 1 })));
    const rows = FORMULAS.map((name, i) => `${i},"'${name}",${-i - 1},\r\n`);
    expect(await textOf(pets.exportCsv())).toBe(`\ufeffid,name,weight,notes\r\n${rows.join('')}`);
  });

  test('what it writes imports as the same records, over several pages', async () => {
    const [from, to] = [await openPets(), await openPets()];
    const extras = ['text', '12', 12, -1, { a: ['"'] }, true, '=1'];
    const texts = [...FORMULAS, ' padded ', "it's", '007', 'a,"b"\nc', '猫'];
    const records = Array.from({ length: 1200 }, (_, i) => ({
      id: `${i}`,
      name: texts[i % texts.length],
      extra: extras[i % extras.length],
      ...(i % 2 && {
        weight: i / 1000 + 1,
        born: new Date(i * 1e9),
        good: i % 3 === 0,
        tags: ['a,b'],
        home: { city: 'York' },
      }),
    }));
    const stored = await from.insertMany(records);
    expect(await to.import(from.exportCsv())).toEqual({ imported: 1200, replaced: 0, skipped: 0 });
    expect(await to.getMany(records.map(({ id }) => id))).toEqual(stored);
  });

  test('it takes a filter, and opens encrypted fields', async () => {
    const key = generateKey();
    const pets = await openPets({ schema: petSchema({ encrypted: ['notes'] }), getFieldKey: () => key });
    await pets.insertMany([{ id: 'a', name: 'Rex', notes: 'secret' }, { name: 'Tom' }]);
    expect(await textOf(pets.exportCsv({ where: { name: 'Rex' } }))).toMatch(/extra\r\na,Rex,,secret,\r\n$/);
    await expect(textOf(pets.exportCsv({ limit: 1 }))).rejects.toThrow(/no option "limit"/);
  });

  test('a union of objects comes back as its members', async () => {
    const Animal = z.discriminatedUnion('kind', [
      z.object({ kind: z.literal('dog'), name: z.string(), tricks: z.number() }),
      z.object({ kind: z.literal('cat'), name: z.string(), indoor: z.boolean() }),
    ]);
    const union = { schema: defineSchema({ version: 1, collections: { pets: collection(Animal) } }) };
    const [from, to] = [await openPets(union), await openPets(union)];
    await from.insertMany([
      { kind: 'dog', name: 'Rex', tricks: 2 },
      { kind: 'cat', name: 'Tom', indoor: true },
    ]);
    await to.import(from.exportCsv());
    expect([await to.find(), await names(to)]).toEqual([await from.find(), ['Rex', 'Tom']]);
  });
});
