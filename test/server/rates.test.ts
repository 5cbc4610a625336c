import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { createLogger } from '../../src/server/logger.ts';
import { createRateLimit } from '../../src/server/rate-limit.ts';
import { createSharedCounts } from '../../src/server/shared-counts.ts';
import { openServerDatabase } from '../../src/server/sql/open-server-database.ts';
import { serverForTest, signIn } from './api.ts';
import { startPostgres } from './postgres.ts';
import { statements } from './statements.ts';

let postgres;
beforeAll(async () => void (postgres = await startPostgres()));
afterAll(() => postgres.destroy());

async function twoInstances(limits) {
  const database = await postgres.createDatabase();
  const servers = [await serverForTest({ database, limits }), await serverForTest({ database, limits })];
  const signInTo = (userId) => Promise.all(servers.map(({ url }) => signIn(url, userId)));
  return { signInTo, sql: (text) => postgres.query(database, text) };
}

async function countsOn(url) {
  const database = await openServerDatabase(url, 2, createLogger());
  const counts = createSharedCounts(database, createLogger());
  onTestFinished(() => (counts.stop(), database.close()));
  return counts;
}

test('requests to two instances count against one limit', async () => {
  const { signInTo, sql } = await twoInstances({ requestsPerMinute: 10 });
  const ann = await signInTo('ann@example.invalid');
  const answers = await Promise.all(
    Array.from({ length: 16 }, (_, n) => ann[n % 2].send('spaces', { known: [] })),
  );
  const refused = answers.filter(({ status }) => status === 429);
  expect(refused).toHaveLength(6);
  expect(refused[0].headers.get('retry-after')).toMatch(/^[1-9]\d?$/);
  expect((await (await signInTo('bob'))[0].pull()).standing).toBe('ok');
  const rows = await sql('table haversack_rates');
  expect(rows).toHaveLength(2);
  expect(JSON.stringify(rows)).not.toContain('ann@');
});

test('wrong invitation codes count across instances, and right ones do not', async () => {
  const { signInTo } = await twoInstances({ failedJoinsPerHour: 3 });
  const [[ann], bob] = [await signInTo('ann'), await signInTo('bob')];
  for (let n = 0; n < 4; n++) await ann.admit(await ann.createSpace(), bob[n % 2]);
  const codes = [];
  for (let n = 0; n < 5; n++) codes.push((await bob[n % 2].send('join', { code: 'wrong' })).code);
  expect(codes).toEqual([...Array(3).fill('invalid-invitation'), ...Array(2).fill('rate-limited')]);
});

test('a large limit holds to within a hundredth for each instance, at a write for each hundredth', async () => {
  const counts = await countsOn(await postgres.createDatabase());
  const limits = [0, 1, 2].map(() =>
    createRateLimit({ what: 'requests', uses: 12_000, seconds: 600 }, counts),
  );
  const writes = () =>
    [...statements].find(([text]) => text.startsWith('insert into haversack_rates'))?.[1] ?? 0;
  const before = writes();
  for (let n = 0; n < 119; n++) await limits[0].take('light');
  expect(writes() - before).toBe(0);
  let allowed = 0;
  for (let n = 0; n < 15_000; n++) await limits[n % 3].take('heavy').then(() => allowed++, Boolean);
  expect(allowed).toBeGreaterThanOrEqual(12_000);
  expect(allowed).toBeLessThanOrEqual(12_000 + 3 * 120);
  expect(writes() - before).toBeLessThanOrEqual(103);
});

test('a window that has ended starts again, or is swept', async () => {
  const database = await postgres.createDatabase();
  const counts = await countsOn(database);
  for (const user of ['ann', 'bob']) await counts.add('requests', user, 5, 600);
  await postgres.query(database, 'update haversack_rates set ends_at = ends_at - 600000');
  expect(await counts.add('requests', 'ann', 1, 600)).toEqual({ used: 1, msLeft: 600_000 });
  await counts.sweep();
  expect(await postgres.query(database, 'select used from haversack_rates')).toEqual([{ used: '1' }]);
});

test('without the database, each instance still keeps the limit', async () => {
  const database = await postgres.createDatabase();
  const limit = createRateLimit({ what: 'requests', uses: 2, seconds: 600 }, await countsOn(database));
  await postgres.query(database, 'drop table haversack_rates');
  await limit.take('ann');
  await limit.take('ann');
  await expect(limit.take('ann')).rejects.toMatchObject({ code: 'rate-limited' });
});
