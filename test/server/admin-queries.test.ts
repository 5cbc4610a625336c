import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { z } from 'zod';
import { collection, defineSchema, openDatabase } from '../../src/index.node.ts';
import { encodeValue } from '../../src/schema/encoding.ts';
import { diceOf } from '../queries/world.ts';
import { change, signIn, startServer } from './api.ts';
import { startPostgres } from './postgres.ts';
import { statements } from './statements.ts';

const schema = defineSchema({
  version: 3,
  collections: {
    pets: collection(
      z.object({
        name: z.string().nullable(),
        title: z.string(),
        trimmed: z.string().trim().optional(),
        kind: z.enum(['cat', 'dog']).catch('cat'),
        weight: z.number().max(1e305).optional(),
        fed: z.boolean().default(true),
        born: z.date(),
        home: z.object({ city: z.string().default('York'), 0: z.string().optional() }).optional(),
        tags: z.array(z.string()),
        marks: z.array(z.number()).default([1]),
        mixed: z.any().optional(),
        story: z.string().optional(),
      }),
      { collate: ['name'], lazy: ['story'] },
    ),
  },
  migrations: { 2: { pets: ({ label, ...rest }) => ({ ...rest, title: label }) } },
});

// prettier-ignore
const TEXTS = ['York', 'york', ' York ', 'Straße', 'Café', 'Dog 9', 'Dog 10', '~tilde', '~t2020', '猫の家', `a%_"'\\`, '\\u0000', '🐈 cat', '\uffff', 'a\0b', 'a', 'half \ud83d', 'line\nbreak', ''];
const NUMBERS = [0, -0, 1, 2.5, -3, 0.1 + 0.2, 0.3, 1e21, 1e300, 5e-324];
const DATES = [0, 1e12, 1.7e12, -8e15, 8e15].map((ms) => new Date(ms));
const IDS = Array.from({ length: 150 }, (_, n) => `${['a', 'B', '~', 'é', '🐈', '\uffff'][n % 6]}${n}`);
const SINGLE = {
  id: IDS,
  name: TEXTS,
  title: TEXTS,
  trimmed: TEXTS,
  kind: ['cat', 'dog'],
  weight: NUMBERS,
  fed: [true, false],
  born: DATES,
  'home.city': TEXTS,
  'home.0': TEXTS,
  mixed: [...TEXTS, ...NUMBERS, ...DATES, true, false],
};
const LISTS = { tags: TEXTS, marks: NUMBERS, mixed: SINGLE.mixed };

function randomChange({ pick, chance, times }, id) {
  // Most are usual, so that Postgres has to judge them itself.
  const text = () => pick(chance(0.85) ? TEXTS.filter((each) => !/\\u/.test(JSON.stringify(each))) : TEXTS);
  const maybe = (value) => (chance(0.7) ? value : undefined);
  const version = pick([1, 2, 3, 3, 3]);
  const fields = {
    name: maybe(text()) ?? null,
    [version === 1 ? 'label' : 'title']: text(),
    trimmed: maybe(text()),
    kind: pick(['cat', 'dog', 'fish']),
    // A record of an older version need not fit any more.
    weight: version < 3 && chance(0.1) ? 1e308 : maybe(pick(NUMBERS)),
    fed: maybe(chance(0.5)),
    born: pick(DATES),
    home: maybe({ city: maybe(text()), 0: maybe(text()) }),
    tags: times(3, text),
    marks: maybe(times(3, () => pick(NUMBERS))),
    mixed: maybe(
      pick([pick(SINGLE.mixed), pick(SINGLE.mixed), null, { a: 1 }, [pick(SINGLE.mixed), [1], null]]),
    ),
    story: text(),
  };
  return change(id, null, {
    data: chance(0.05) ? null : encodeValue(fields),
    schema: version,
  });
}

function randomWhere(dice, depth = 0) {
  const { pick, chance, times } = dice;
  const inner = () => randomWhere(dice, depth + 1);
  if (depth < 2 && chance(0.35))
    return pick([{ NOT: inner() }, { OR: times(3, inner) }, { AND: times(2, inner) }]);
  const onList = chance(0.2);
  const [path, values] = pick(Object.entries(onList ? LISTS : SINGLE));
  const value = () => pick(values);
  if (onList)
    return { [path]: pick([{ has: value() }, { hasSome: times(3, value) }, { hasEvery: times(2, value) }]) };
  const orNull = () => (chance(0.2) ? null : value());
  const tests = [orNull(), { ne: orNull() }, { in: times(4, orNull) }, { gt: value() }, { lte: value() }];
  tests.push({ gte: value(), lt: value() });
  if (typeof values[0] === 'string')
    tests.push(
      { contains: pick(['OR', 'afe', 'É', 'ss', 'の', '~t', '%', '', 'g 1', '\n']) },
      { startsWith: pick(['Y', 'Dog ', '~', 'a', '🐈', '']) },
    );
  return { [path]: pick(tests) };
}

let postgres;
beforeAll(async () => void (postgres = await startPostgres()));
afterAll(() => postgres.destroy());

describe.each([
  ['Postgres', 1],
  ['PGlite', 2],
])('on %s', (engine, seed) => {
  let server, device, pets, directory;
  const dice = diceOf(Number(process.env.SEED ?? seed));

  beforeAll(async () => {
    directory = mkdtempSync(join(tmpdir(), 'haversack-admin-'));
    const database = engine === 'Postgres' ? await postgres.createDatabase() : directory;
    // A server without the schema takes what older apps would have stored.
    const lax = await startServer({ database });
    await (await signIn(lax.url, 'ann')).push(IDS.map((id) => [randomChange(dice, id)]));
    await (await signIn(lax.url, 'bob')).push(IDS.map((id) => [randomChange(dice, id)]));
    await lax.close();
    server = await startServer({ database, schema });
    const { token } = await signIn(server.url, 'ann');
    const sync = { url: server.url, getToken: () => token, auto: false };
    device = await openDatabase({ name: 'app', schema, userId: 'ann', memory: true, sync });
    await device.sync.now();
    ({ pets } = server.admin.personal('ann').collections);
  }, 120_000);
  afterAll(async () => {
    await device.close();
    await server.close();
    rmSync(directory, { recursive: true });
  });

  test('random queries, counts and pages give what a device gives', async () => {
    const theirs = device.collections.pets;
    const all = await theirs.find();
    expect(all.length).toBeGreaterThan(100);
    expect(all.length).toBeLessThan(IDS.length);
    let found = 0;
    for (let round = 0; round < Number(process.env.ROUNDS ?? 150); round++) {
      const query = {
        where: dice.chance(0.8) ? randomWhere(dice) : undefined,
        orderBy: dice.times(2, () => ({ [dice.pick(Object.keys(SINGLE))]: dice.pick(['asc', 'desc']) })),
        limit: dice.chance(0.7) ? dice.below(8) : undefined,
        after: dice.chance(0.4) ? dice.pick(all) : undefined,
      };
      const ask = (source, method, given) =>
        source[method](given).catch(({ code, message }) => [code, message]);
      const expected = await ask(theirs, 'find', query);
      expect(await ask(pets, 'find', query), encodeValue(query)).toEqual(expected);
      const filter = { where: query.where };
      expect(await ask(pets, 'count', filter), encodeValue(filter)).toEqual(
        await ask(theirs, 'count', filter),
      );
      found += Number(typeof expected[0] === 'object');
    }
    expect(found).toBeGreaterThan(50);
  }, 600_000);

  test('get gives what a device gives, lazy fields included', async () => {
    for (const id of [...IDS.slice(0, 40), 'absent', 'a\0'])
      expect(await pets.get(id)).toEqual(await device.collections.pets.get(id));
  });

  test('Postgres filters, sorts and counts, so that only the page is loaded', async () => {
    const space = server.admin.personal('cy');
    await space.transaction(async ({ collections }) => {
      for (let n = 0; n < 600; n++)
        await collections.pets.insert({ name: null, title: 't', weight: n, born: DATES[0], tags: [] });
    });
    const loads = () => [...statements].find(([text]) => text.startsWith('select copy.* from'))[1];
    const before = loads();
    const query = { where: { weight: { lt: 590 } }, orderBy: { weight: 'desc' }, limit: 2 };
    expect(await space.collections.pets.find(query)).toMatchObject([{ weight: 589 }, { weight: 588 }]);
    expect(await space.collections.pets.count(query)).toBe(590);
    expect(loads() - before).toBe(1);
  });
});
