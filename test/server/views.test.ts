import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { z } from 'zod';
import { collection, defineSchema } from '../../src/index.node.ts';
import { encodeValue } from '../../src/schema/encoding.ts';
import { diceOf } from '../queries/world.ts';
import { change, serverForTest, signIn } from './api.ts';
import { startPostgres } from './postgres.ts';

const schemaOf = (...names) =>
  defineSchema({
    version: 1,
    collections: Object.fromEntries(names.map((name) => [name, collection(z.looseObject({}))])),
  });

let postgres;
beforeAll(async () => {
  postgres = await startPostgres();
  const roles = ['anon', 'keeper', 'app'].map((role) => `create role ${role} login password 'password'`);
  await postgres.query(await postgres.createDatabase(), roles.join(';'));
});
afterAll(() => postgres.destroy());

const as = (role, database) => database.replace('//postgres:', `//${role}:`);

test('a view has the live records as plain JSON, whatever their text', async () => {
  const database = await postgres.createDatabase();
  const ann = await signIn((await serverForTest({ database, schema: schemaOf('pets') })).url, 'ann');
  const { pick, times } = diceOf(1);
  const pieces = [
    '~',
    '~t',
    '~x',
    '"',
    '\\',
    ':',
    ',',
    '[',
    ' ',
    'u0000',
    '\0',
    '\ud83d',
    '\udc08',
    '\n',
    'é',
  ];
  const text = () => times(5, () => pick(pieces)).join('');
  const records = Array.from({ length: 300 }, () => ({
    [`~${text()}`]: text(),
    list: [text(), new Date(0), { [text()]: `~${text()}`, born: new Date(1e12) }],
  }));
  records.push({ long: `~${'"a\\'.repeat(100_000)}` });
  const sent = records.map((fields, n) => change(`${1000 + n}`, null, { data: encodeValue(fields) }));
  const odd = String.raw`{ "secret" : "~xabc", "~tkey" : 1, "pair": "\ud83d\udc08", "huge": 1e999999 }`;
  await ann.push([[...sent, change('odd', null, { data: odd }), change('deleted', null)]]);

  const rows = await postgres.query(
    database,
    `select *, data ->> 'list' as list from haversack_view_pets order by id`,
  );
  const wellFormed = (json) =>
    JSON.parse(json.replace(/\\\\|\\u(0000|d[89a-f]..)/g, (all, bad) => (bad ? '\ufffd' : all)));
  expect(rows.map(({ data }) => data)).toEqual([
    ...records.map((fields) => wellFormed(JSON.stringify(fields))),
    { secret: { sealed: 'abc' }, '~tkey': 1, pair: '🐈', huge: Infinity },
  ]);
  expect(rows[0]).toMatchObject({
    id: '1000',
    version: '1',
    schema: '1',
    created_by: 'ann',
    updated_by: 'ann',
  });
  const [{ stamps }] = (await ann.pull()).records;
  expect([rows[0].created_at, rows[0].updated_at]).toEqual(Array(2).fill(new Date(stamps[0])));
  await expect(postgres.query(database, 'delete from haversack_view_pets')).rejects.toThrow(
    'cannot delete from view',
  );
});

test('the docs’ reports run', async () => {
  const database = await postgres.createDatabase();
  const { admin } = await serverForTest({ database, schema: schemaOf('sites') });
  const site = { id: 'mill', name: 'Mill', address: { city: 'York' }, stock: 2 };
  for (const user of ['ann', 'bob']) await admin.personal(user).collections.sites.insert(site);
  const page = readFileSync(new URL('../../docs/backend.md', import.meta.url), 'utf8');
  const reports = Array.from(page.matchAll(/^```sql\n([^]*?)^```/gm), ([, sql]) =>
    postgres.query(database, sql),
  );
  expect(await Promise.all(reports)).toEqual([
    [{ city: 'York', stock: '4' }],
    [{ id: 'mill', name: 'Mill' }],
  ]);
});

test('two schemas side by side each add their views, in the Postgres schema of the tables', async () => {
  const database = await postgres.createDatabase();
  const long = ['a', 'b'].map((end) => 'x'.repeat(63) + end);
  await Promise.all(
    [schemaOf('pets', 'Pets'), schemaOf('pets', ...long)].map((schema) =>
      serverForTest({ database, schema, databaseSchema: 'Sync-1' }),
    ),
  );
  await serverForTest({ database, schema: schemaOf('pets'), databaseSchema: 'other' });
  const views = await postgres.query(
    database,
    `select schemaname || '.' || viewname as name from pg_views where viewname like 'haversack%' order by 1`,
  );
  expect(views.map(({ name }) => name)).toEqual([
    'Sync-1.haversack_view_Pets',
    'Sync-1.haversack_view_pets',
    ...Array(2).fill(expect.stringMatching(/^Sync-1.haversack_view_x{39}_[0-9a-f]{8}$/)),
    'other.haversack_view_pets',
  ]);
});

test('views are closed to Supabase’s roles, open to whoever reads the records, and made only by the owner', async () => {
  const database = await postgres.createDatabase();
  await postgres.query(
    database,
    `grant all on schema public to keeper;
    alter default privileges for role keeper in schema public grant all on tables to anon`,
  );
  await serverForTest({ database: as('keeper', database) });
  await postgres.query(
    database,
    'grant select, insert, update, delete on all tables in schema public to app',
  );
  const lines = [];
  const log = { info() {}, debug() {}, error() {}, warn: (fields) => lines.push(fields) };
  const { admin, onChange } = await serverForTest({
    database: as('app', database),
    schema: schemaOf('pets'),
    log,
  });
  expect(lines).toEqual([{ collections: ['pets'] }]);
  await onChange('index', () => {});
  await admin.personal('ann').collections.pets.insert({ id: 'rex' });

  await serverForTest({ database: as('keeper', database), schema: schemaOf('pets') });
  const read = (role) => postgres.query(as(role, database), 'select id from haversack_view_pets');
  expect(await read('app')).toEqual([{ id: 'rex' }]);
  await expect(read('anon')).rejects.toThrow('permission denied');
});
