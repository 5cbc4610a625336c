import { createSyncServer } from 'haversack/server';
import pg from 'pg';
import { startPostgres } from '../../../test/server/postgres.ts';
import { dogs } from '../data.ts';
import { openDogs } from '../dog-database.ts';
import { expectSame, type Figures } from '../measure.ts';
import { SECRET, tokenFor } from '../processes.ts';
import type { Rows } from './local.ts';

const LIVE = 2000;
const DAYS = 60;
const KEPT_DAYS = 7;
const SYNCS_A_DAY = 50;
const REPLACED_A_SYNC = 4;

const SIZE = `select sum(pg_total_relation_size(oid))::float8 / 2 ^ 20 as mb from pg_class
  where relkind = 'r' and starts_with(relname, 'haversack_')`;

/** The tables' size with their indexes, in MB, after 20, 40 and 60 "days" of steady editing. */
async function sizes(database: string, prunes: boolean): Promise<Figures> {
  const server = await createSyncServer({ database, auth: { secret: SECRET } });
  const { url } = await server.listen({ port: 0, host: '127.0.0.1' });
  const client = new pg.Client(database);
  await client.connect();
  const token = await tokenFor('user');
  const db = await openDogs({ memory: true, sync: { url, getToken: () => token, auto: false } });
  const all = dogs(LIVE + DAYS * SYNCS_A_DAY * REPLACED_A_SYNC);
  const records = db.collections.dogs;
  await records.insertMany(all.slice(0, LIVE));

  const [figures, dawns]: [Figures, number[]] = [{}, []];
  for (let day = 1, oldest = 0; day <= DAYS; day++) {
    dawns.push(Date.now());
    for (let sync = 0; sync < SYNCS_A_DAY; sync++, oldest += REPLACED_A_SYNC) {
      await records.update(all[oldest + LIVE / 2]!.id, { updatedAt: oldest });
      for (const { id } of all.slice(oldest, oldest + REPLACED_A_SYNC)) await records.delete(id);
      await records.insertMany(all.slice(oldest + LIVE, oldest + LIVE + REPLACED_A_SYNC));
      await db.sync.now();
    }
    const cutoff = dawns.at(-KEPT_DAYS);
    if (prunes && cutoff) await server.admin.prune({ olderThanDays: (Date.now() - cutoff) / 86_400_000 });
    // In place of autovacuum, which would come many times in a real day.
    await client.query('vacuum');
    if (day % 20 === 0) figures[`day${day}`] = (await client.query<{ mb: number }>(SIZE)).rows[0]!.mb;
  }
  const live = await client.query<{ n: number }>('select count(data)::int as n from haversack_records');
  expectSame(live.rows[0]!.n, LIVE);
  await Promise.all([db.close(), client.end()]);
  await server.close();
  return figures;
}

/** Sizes hardly vary, so one round is enough. */
export async function growth(): Promise<Rows> {
  const postgres = await startPostgres();
  try {
    return {
      pruned: await sizes(await postgres.createDatabase(), true),
      unpruned: await sizes(await postgres.createDatabase(), false),
    };
  } finally {
    await postgres.destroy();
  }
}
