import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { signToken } from '../../src/server/index.ts';
import { runCommand, startServerProcess } from '../server/command.ts';
import { startPostgres } from '../server/postgres.ts';
import { importReleased } from './build.ts';
import { SECRET, startDevice, startServer } from './world.ts';

const RECORDS = 1_000_000;

let postgres;
beforeAll(async () => void ([postgres] = await Promise.all([startPostgres(), importReleased()])), 400_000);
afterAll(() => postgres?.destroy());

test('a released database of a million records is migrated, pruned and erased within a heap far smaller than they are', async () => {
  const database = await postgres.createDatabase();
  const query = (text) => postgres.query(database, text);
  const released = await startServer('released', database);
  const ann = await startDevice('released', released.url, 'ann');
  await ann.pets.insert({ id: 'rex', name: 'Rex' });
  await ann.sync();
  await released.close();
  // A thousand commits of 1,000 records, of 300 bytes each. Every tenth is a tombstone.
  await query(`
    insert into haversack_commits select space_id, n, md5(n::text), false from haversack_spaces, generate_series(2, 1001) n;
    update haversack_spaces set head_seq = 1001, head_tag = md5('1001');
    insert into haversack_records
    select space_id, 'pets', 'pet' || n, n / 1000 + 2, 1, 1, case when n % 10 > 0 then 300 else 0 end, md5((n / 1000 + 2)::text),
      case when n % 10 > 0 then '{"name":"' || lpad(n::text, 289, 'x') || '"}' end
    from haversack_spaces, generate_series(0, ${RECORDS - 1}) n`);
  const digest = `select count(*)::int as records, sum(hashtext(concat(id, seq, version, rev, data)))::text as sum,
    pg_relation_filenode('haversack_records') as file from haversack_records`;
  const before = await query(digest);

  const env = { DATABASE_URL: database, HAVERSACK_SECRET: SECRET, NODE_OPTIONS: '--max-old-space-size=96' };
  const server = await startServerProcess(env);
  const peakMb =
    Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${server.child.pid}/status`, 'utf8'))[1]) / 1024;
  expect(peakMb).toBeLessThan(250);
  // The same file on disk: the table was not even rewritten.
  expect([await query(digest), before[0].records]).toEqual([before, RECORDS + 1]);
  const answer = await fetch(server.url, {
    method: 'POST',
    headers: {
      'content-type': 'application/json',
      authorization: `Bearer ${await signToken({ secret: SECRET, userId: 'ann' })}`,
    },
    body: JSON.stringify({
      query:
        '{ pull(client: { protocol: 1, userId: "ann" }, space: { id: "personal" }, after: 1000) { records } }',
    }),
  });
  expect((await answer.json()).data.pull.records).toHaveLength(1000);

  const admin = async (...args) => JSON.parse((await runCommand(['admin', ...args], env).ended).stdout);
  expect(await admin('prune', '--older-than-days', '1')).toMatchObject({ tombstones: 0 });
  expect(await admin('prune', '--older-than-days', '0')).toMatchObject({ tombstones: RECORDS / 10 });
  expect(await admin('erase', 'ann')).toMatchObject({ records: RECORDS * 0.9 + 1 });
}, 600_000);
