import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { change, serverForTest, signIn } from './api.ts';
import { startPostgres } from './postgres.ts';
import { keepsShardRule } from './shard-rule.ts';
import { statements } from './statements.ts';

const PAIR = 'haversack_spaces s left join haversack_members m on m.space_id = s.space_id';

test.each([
  [true, 'select 1 from haversack_members where user_id = $1'],
  [true, `select 1 from ${PAIR} and m.space_id = $1 where s.space_id = $1`],
  [true, 'insert into haversack_spaces (name, space_id) values ($1, $2)'],
  [false, `select 1 from ${PAIR} where s.space_id = $1`],
  [false, `select 1 from ${PAIR} and m.space_id = $2 where s.space_id = $1`],
  [false, `select 1 from ${PAIR} and m.space_id = $1 where s.space_id = $1 or true`],
  [
    false,
    'select 1 from unnest($1::text[]) asked (key) left join haversack_spaces s on s.space_id = asked.key',
  ],
  [false, 'select 1 from (select $1::text as key) asked, haversack_spaces s where s.space_id = asked.key'],
  [false, 'select (select 1 from haversack_commits c where c.space_id = s.space_id) from haversack_spaces s'],
  [false, 'select 1 from haversack_spaces where space_id in (select unnest($1::text[]))'],
  [false, 'select 1 from haversack_spaces where space_id = $1 union select 1 from haversack_commits'],
  [false, 'update haversack_members set accepted = true where user_id = $1'],
  [false, 'insert into haversack_spaces (space_id, name) select * from unnest($1::text[], $2::text[])'],
])('the shard rule gives %s for: %s', async (verdict, sql) => {
  expect(await keepsShardRule(sql)).toBe(verdict);
});

test('the docs distribute every table that has a space', () => {
  const namesIn = (path, pattern) =>
    Array.from(readFileSync(new URL(path, import.meta.url), 'utf8').matchAll(pattern), ([, name]) => name);
  const tables = ['migrations', 'backend-tables'].flatMap((file) =>
    namesIn(`../../src/server/sql/${file}.ts`, /create table (\w+) \(\s*space_id/g),
  );
  expect(tables).toContain('haversack_records');
  expect(namesIn('../../docs/server.md', /create_distributed_table\('(\w+)', 'space_id'/g).sort()).toEqual(
    tables.sort(),
  );
});

test('the states of 300 spaces take a dozen round trips, each judged by its own anchor', async () => {
  const postgres = await startPostgres();
  onTestFinished(() => postgres.destroy());
  const ann = await signIn((await serverForTest({ database: await postgres.createDatabase() })).url);
  const histories = await Promise.all(
    Array.from({ length: 300 }, async () => {
      const space = await ann.createSpace();
      const commits = [];
      for (const id of ['a', 'b', 'c']) commits.push((await ann.push([[change(id, {})]], space)).commit);
      return { id: space.id, commits };
    }),
  );
  // Most are behind the head by one commit or two, a few are at it, and every seventh is lost.
  const known = histories.map(({ id, commits }, n) => {
    const { seq, tag } = commits[n % 20 === 0 ? 2 : n % 2];
    return { id, anchor: { seq: n % 7 === 0 ? seq + 1 : seq, tag } };
  });

  const sent = () =>
    [...statements].reduce((sum, [text, count]) => sum + (/pg_notify/.test(text) ? 0 : count), 0);
  const before = sent();
  const [, ...states] = await ann.call('spaces', { known });
  expect(sent() - before).toBeGreaterThan(0);
  expect(sent() - before).toBeLessThanOrEqual(12);
  expect(states).toMatchObject(
    histories.map(({ id, commits }, n) => ({
      id,
      standing: n % 7 === 0 ? 'diverged' : 'ok',
      details: { head: commits[2], members: [{ userId: ann.userId }], restatements: [expect.any(String)] },
    })),
  );
});
