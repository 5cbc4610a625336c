import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { nodePlatform } from '../../src/platform/node/index.ts';
import { eventually, follow, names, open, petSchema } from './devices.ts';

const Thing = z.object({
  s: z.string().nullish(),
  n: z.number().nullish(),
  d: z.date().optional(),
  b: z.boolean(),
  "it's": z.number(),
});
const schema = petSchema({ indexes: [['s', 'n'], ['n'], ['d'], ["it's"]] }, Thing);

const LONG = 'long '.repeat(1000);
const VALUES = {
  s: fc.constantFrom(
    '',
    'a',
    'A',
    'ab',
    'a\0b',
    'é',
    '~',
    '~t',
    '%',
    "'",
    'قط',
    '猫',
    '\uffee',
    '😀',
    '😀x',
    `${LONG}a`,
    `${LONG}b`,
  ),
  n: fc.oneof(
    fc.constantFrom(-1, 0, 0.1, 0.30000000000000004, 0.3, 2, 1e21, 2 ** 53 + 2),
    fc.double({ noNaN: true, noDefaultInfinity: true, min: 1e-9 }),
  ),
  d: fc.constantFrom(-8e15, -7e13, -1, 0, 1e12, 3e14, 8e15).map((ms) => new Date(ms)),
  b: fc.boolean(),
  "it's": fc.integer({ min: 0, max: 2 }),
  id: fc.constantFrom(...'abcdefghijklmnop', '~', '😀', '\uffee'),
};
const FIELDS = Object.keys(VALUES);
const thing = fc.record(
  { ...VALUES, s: fc.option(VALUES.s), n: fc.option(VALUES.n) },
  { requiredKeys: ['id', 'b', "it's"], noNullPrototype: true },
);
const condition = fc.constantFrom(...FIELDS).chain((field) => {
  const value = VALUES[field];
  const orNull = fc.option(value, { freq: 4 });
  const operators = {
    eq: orNull,
    ne: orNull,
    gt: value,
    gte: value,
    lt: value,
    lte: value,
    in: fc.array(orNull, { maxLength: 4 }),
  };
  if (field === 's' || field === 'id') operators.startsWith = value;
  const one = fc
    .constantFrom(...Object.keys(operators))
    .chain((name) => operators[name].map((operand) => ({ [name]: operand })));
  return fc
    .oneof(
      orNull,
      one,
      fc.tuple(one, one).map(([a, b]) => ({ ...a, ...b })),
    )
    .map((test) => ({ [field]: test }));
});
const { where } = fc.letrec((tie) => ({
  where: fc.oneof(
    { maxDepth: 2 },
    condition,
    fc.constant({}),
    fc.array(tie('where'), { maxLength: 3 }).map((OR) => ({ OR })),
    fc.array(tie('where'), { maxLength: 2 }).map((AND) => ({ AND })),
    tie('where').map((NOT) => ({ NOT })),
  ),
}));
const orderBy = fc
  .uniqueArray(fc.tuple(fc.constantFrom(...FIELDS), fc.constantFrom('asc', 'desc')), {
    maxLength: 2,
    selector: ([field]) => field,
  })
  .map((pairs) => pairs.map(([field, direction]) => ({ [field]: direction })));
const query = fc.record({
  where,
  orderBy,
  limit: fc.option(fc.integer({ min: 0, max: 6 }), { nil: undefined, freq: 2 }),
});

// The model shares no code with the engine.
function compare(a, b) {
  if (a == null || b == null) return (a != null) - (b != null);
  return typeof a === 'string' ? Buffer.compare(Buffer.from(a), Buffer.from(b)) : Math.sign(a - b);
}
const TESTS = {
  eq: (a, b) => compare(a, b) === 0,
  ne: (a, b) => compare(a, b) !== 0,
  gt: (a, b) => a != null && compare(a, b) > 0,
  gte: (a, b) => a != null && compare(a, b) >= 0,
  lt: (a, b) => a != null && compare(a, b) < 0,
  lte: (a, b) => a != null && compare(a, b) <= 0,
  in: (a, list) => list.some((b) => compare(a, b) === 0),
  startsWith: (a, b) => a != null && a.startsWith(b),
};
function meets(record, filter) {
  return Object.entries(filter).every(([key, test]) => {
    if (key === 'AND') return test.every((part) => meets(record, part));
    if (key === 'OR') return test.some((part) => meets(record, part));
    if (key === 'NOT') return !meets(record, test);
    const operators = test === null || typeof test !== 'object' || test instanceof Date ? { eq: test } : test;
    return Object.entries(operators).every(([name, operand]) => TESTS[name](record[key], operand));
  });
}
function model(records, { where: filter, orderBy: order, limit }) {
  const terms = [...order, { id: 'asc' }].flatMap(Object.entries);
  const byTerms = (a, b) =>
    terms.reduce((sign, [field, way]) => sign || compare(a[field], b[field]) * (way === 'asc' ? 1 : -1), 0);
  return records
    .filter((record) => meets(record, filter))
    .sort(byTerms)
    .slice(0, limit);
}

const things = fc.uniqueArray(thing, { selector: ({ id }) => id, minLength: 8, maxLength: 18 });
const nextTurn = () => new Promise((resolve) => setImmediate(resolve));

async function withThings(records, work) {
  const db = await open({ schema });
  await db.collections.pets.insertMany(records);
  await work(db.collections.pets, db);
  await db.close();
}

describe('queries', () => {
  test('random queries, counts and pages equal a plain model', async () => {
    const property = fc.asyncProperty(
      things,
      fc.array(query, { minLength: 12, maxLength: 12 }),
      (records, queries) =>
        withThings(records, async (pets) => {
          for (const asked of queries) {
            const all = model(records, { ...asked, limit: undefined });
            expect(await pets.find(asked)).toEqual(model(records, asked));
            expect(await pets.count({ where: asked.where })).toBe(all.length);
            const paged = [];
            for (
              let page;
              (page = await pets.find({ ...asked, limit: 3, after: paged.at(-1) })).length > 0;
            ) {
              expect(paged.push(...page)).toBeLessThanOrEqual(all.length);
            }
            expect(paged).toEqual(all);
          }
        }),
    );
    await fc.assert(property, { seed: 2, numRuns: 120 });
  });

  test('half an emoji is found as it was written', async () => {
    const { pets } = (await open()).collections;
    await pets.insertMany(['\ud83d', '\ufffd', '😀'].map((name) => ({ name })));
    expect(await names(pets, { where: { name: '\ud83d' } })).toEqual(['\ud83d']);
  });

  test.each([
    [{ where: { 'name"; DROP TABLE records; --': 1 } }, 'no field'],
    [{ where: { name: { like: 'x' } } }, 'no operator'],
    [{ where: { weight: NaN } }, 'compared only'],
    [{ where: { name: ['a'] } }, 'compared only'],
    [{ orderBy: { name: 'asc; --' } }, `'asc' or 'desc'`],
    [{ limit: -1 }, 'limit'],
    [{ sort: {} }, 'no option "sort"'],
    [{ search: 'x' }, 'search option'],
    [{ where: { OR: Array.from({ length: 5000 }, () => ({ name: 'x' })) } }, '500 conditions'],
  ])('a bad query is refused with its cause (%#)', async (bad, reason) => {
    await expect((await open()).collections.pets.find(bad)).rejects.toThrow(reason);
  });

  test('a long "in" list works', async () => {
    const { pets } = (await open()).collections;
    await pets.insert({ name: 'Rex', weight: 49_999 });
    expect(await pets.count({ where: { weight: { in: Array.from({ length: 50_000 }, (_, i) => i) } } })).toBe(
      1,
    );
  });

  test.each([
    [{ where: { s: 'a' }, orderBy: { n: 'asc' } }, /USING INDEX index_pets\S+ \(<expr>=\?\)/],
    [
      { where: { n: { gte: 1, lt: 2 } }, orderBy: { n: 'asc' }, limit: 5 },
      /USING INDEX index_pets\S+ \(<expr>>\? AND <expr><\?\)/,
    ],
    [{ where: { s: { startsWith: 'a' } } }, /USING INDEX index_pets\S+ \(<expr>>\? AND <expr><\?\)/],
    [
      { orderBy: { "it's": 'desc' }, after: { id: 'a', "it's": 1 } },
      /USING INDEX index_pets\S+ \(<expr><\?\)/,
    ],
    [{ where: { id: { in: ['a'] } } }, /USING INDEX records_key \(collection=\? AND id=\?\)/],
  ])('a query seeks in its index (%#)', async (asked, expected) => {
    const { platform, queries, explain } = spyingPlatform();
    await (await open({ schema, platform })).collections.pets.find(asked);
    expect(await explain(queries.at(-1))).toMatch(expected);
  });
});

function spyingPlatform() {
  const queries = [];
  let run;
  async function connect(options) {
    const connection = await nodePlatform.connect(options);
    run = connection.query.bind(connection);
    connection.query = (...query) => (queries.push(query), run(...query));
    return connection;
  }
  const explain = async ([sql, params]) =>
    (await run(`EXPLAIN QUERY PLAN ${sql}`, params)).map((row) => row[3]).join('\n');
  return { platform: { ...nodePlatform, connect }, queries, explain };
}

describe('live queries', () => {
  test('after random writes a live query equals a fresh one, and tells only of changes', async () => {
    const writes = fc.array(fc.array(fc.tuple(fc.nat(2), thing), { minLength: 1, maxLength: 3 }), {
      minLength: 10,
      maxLength: 20,
    });
    const property = fc.asyncProperty(
      things,
      fc.array(query, { minLength: 6, maxLength: 6 }),
      writes,
      (records, queries, steps) =>
        withThings(records, async (pets, db) => {
          const lives = queries.map((asked) => follow(pets, asked));
          for (const step of steps) {
            await db.transaction(async ({ collections }) => {
              for (const [kind, record] of step) {
                if (kind === 0) await collections.pets.delete(record.id);
                else if (await collections.pets.get(record.id))
                  await collections.pets.update(record.id, record);
                else await collections.pets.insert(record);
              }
            });
            await nextTurn();
            for (const [i, asked] of queries.entries())
              expect(lives[i].last()).toEqual(await pets.find(asked));
          }
          for (const { seen } of lives)
            seen.slice(1).forEach((result, i) => expect(result).not.toEqual(seen[i]));
        }),
    );
    await fc.assert(property, { seed: 3, numRuns: 80 });
  });

  test('unchanged records keep their identity, and a stopped query is silent', async () => {
    const { pets } = (await open()).collections;
    await pets.insertMany([
      { id: 'a', name: 'A' },
      { id: 'b', name: 'B' },
    ]);
    const live = follow(pets, {});
    await eventually(() => expect(live.seen).toHaveLength(1));
    await pets.update('b', { name: 'B' });
    await pets.update('b', { name: 'C' });
    live.stop();
    await pets.delete('a');
    expect(live.seen).toHaveLength(2);
    expect(live.seen[1][0]).toBe(live.seen[0][0]);
    expect(live.seen[1][1]).toMatchObject({ name: 'C' });
  });

  test('a write runs no SQL for the live queries that it cannot change', async () => {
    const { platform, queries } = spyingPlatform();
    const { pets } = (await open({ platform })).collections;
    await pets.insert({ id: 'a', name: 'A', weight: 0 });
    const lives = Array.from({ length: 50 }, (_, i) =>
      follow(pets, { where: i % 2 ? { name: `other ${i}` } : { weight: { gt: 100 } } }),
    );
    await eventually(() => expect(lives.at(-1).seen).toHaveLength(1));
    queries.length = 0;
    await pets.update('a', { weight: 1 });
    await nextTurn();
    expect(queries).toHaveLength(1);
    expect(lives.flatMap(({ seen }) => seen)).toHaveLength(50);
  });
});

describe('search', () => {
  const PETS = [
    'Buddy Holly',
    'Zoë Straße',
    'İpek',
    'القِطَّة الصغيرة',
    'أحمد',
    '我的小猫咪',
    '小，猫',
    'ＲＥＸ２',
    'NEAR "or" not*',
    'ポチ 🐶',
  ];
  const searchable = async () => {
    const { pets } = (await open({ schema: petSchema({ search: ['name', 'notes', 'extra'] }) })).collections;
    await pets.insertMany(PETS.map((name) => ({ name })));
    return pets;
  };

  test.each([
    ['bud', [0]],
    ['HOL  bud', [0]],
    ['uddy', []],
    ['zoe strass', [1]],
    ['ZOË', [1]],
    ['ipek', [2]],
    ['قطه', [3]],
    ['القط', [3]],
    ['احمد', [4]],
    ['小猫', [5]],
    ['猫', [5, 6]],
    ['rex2', [7]],
    ['ポチ', [9]],
    ['🐶', [9]],
    ['near OR "not', [8]],
    ['buddy OR zoe', []],
    ['words:bud*', []],
    ['" ( * ^ -\0', []],
    ['  ', PETS.map((_, i) => i)],
  ])('%j finds %j', async (search, expected) => {
    expect(await names(await searchable(), { search })).toEqual(expected.map((i) => PETS[i]).sort());
  });

  test('a search is live, covers lists of text, and combines with a filter', async () => {
    const pets = await searchable();
    const live = follow(pets, { search: 'fluf', where: { weight: { gt: 1 } } });
    await pets.insert({ id: 'a', name: 'Rex', weight: 2, extra: ['small', 'fluffy'] });
    await pets.insert({ name: 'Fluffy', weight: 1 });
    await eventually(() => expect(live.last()).toMatchObject([{ id: 'a' }]));
    await pets.update('a', { extra: [] });
    await eventually(() => expect(live.last()).toEqual([]));
    await pets.update('a', { notes: 'Fluff' });
    await eventually(() => expect(live.last()).toHaveLength(1));
    await pets.delete('a');
    await eventually(() => expect(live.last()).toEqual([]));
  });
});
