import { randomUUID } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import pg from 'pg';
import { DOCUMENTS } from '../../../src/protocol/graphql.ts';
import { type Dog, dogs } from '../data.ts';
import { expectSame, type Figures, medians } from '../measure.ts';
import { runJob, tokenFor, withServer } from '../processes.ts';
import type { Rows } from './local.ts';

const TOTAL = 50_000;
const BATCH = 1000;
const USERS = 500;

const TABLE =
  'create table bare (space text, collection text, id text, data text, primary key (space, collection, id))';
const UPSERT = `insert into bare select $1, 'dogs', * from unnest($2::text[], $3::text[])
  on conflict (space, collection, id) do update set data = excluded.data`;

/** Records a second, sending one batch at a time. */
async function rate<T>(batches: T[], send: (batch: T) => Promise<unknown>): Promise<number> {
  const start = performance.now();
  for (const batch of batches) await send(batch);
  return TOTAL / ((performance.now() - start) / 1000);
}

function pushRate(url: string, userId: string, token: string, batches: Dog[][]): Promise<number> {
  const bodies = batches.map((batch) => {
    const units = batch.map(({ id, ...fields }) => [
      { collection: 'dogs', id, data: JSON.stringify(fields), version: 1, schema: 1, base: null },
    ]);
    const variables = {
      client: { protocol: 1, userId },
      space: { id: 'personal', anchor: null },
      pushId: randomUUID(),
      units,
    };
    return gzipSync(JSON.stringify({ query: DOCUMENTS.push, variables }), { level: 1 });
  });
  const headers = {
    authorization: `Bearer ${token}`,
    'content-type': 'application/json',
    'content-encoding': 'gzip',
  };
  return rate(bodies, async (body) => {
    const { data } = await (await fetch(url, { method: 'POST', headers, body })).json();
    expectSame(
      data.push.results.filter(({ status }: { status: string }) => status === 'applied').length,
      BATCH,
    );
  });
}

export function server(rounds: number): Promise<Rows> {
  const all = dogs(TOTAL);
  const batches = Array.from({ length: TOTAL / BATCH }, (_, i) => all.slice(i * BATCH, (i + 1) * BATCH));
  const columns = batches.map((batch) => [
    batch.map(({ id }) => id),
    batch.map(({ id: _, ...fields }) => JSON.stringify(fields)),
  ]);
  return withServer(async (url, database) => {
    const client = new pg.Client(database);
    await client.connect();
    await client.query(TABLE);
    const runs: Figures[] = [];
    for (let round = 0; round < rounds; round++) {
      const userId = `pusher-${round}`;
      const bare = await rate(columns, async (batch) =>
        expectSame((await client.query(UPSERT, [userId, ...batch])).rowCount, BATCH),
      );
      runs.push({ bare, push: await pushRate(url, userId, await tokenFor(userId), batches) });
    }
    await client.end();

    const users = Array.from({ length: USERS }, (_, i) => `user-${i}`);
    const tokens = Object.fromEntries(
      await Promise.all(users.map(async (userId) => [userId, await tokenFor(userId)])),
    );
    return { recordsASecond: medians(runs), latency: await runJob('crowd.crowd', { url, tokens }) };
  });
}
