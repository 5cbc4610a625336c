import { expect, onTestFinished, test, vi } from 'vitest';
import { z } from 'zod';
import { collection, defineSchema, openDatabase } from '../../src/index.node.ts';
import { signToken } from '../../src/server/index.ts';
import { SECRET } from './api.ts';
import { startServerProcess } from './command.ts';
import { startPostgres } from './postgres.ts';

const [USERS, DEVICES_EACH, WRITES] = [40, 5, 2];
const schema = defineSchema({
  version: 1,
  collections: { notes: collection(z.object({ tally: z.record(z.string(), z.number()) })) },
});

test('200 devices converge and lose nothing when one of two server processes is killed midway', async () => {
  const postgres = await startPostgres();
  onTestFinished(() => postgres.destroy());
  const env = {
    HAVERSACK_SECRET: SECRET,
    DATABASE_URL: await postgres.createDatabase(),
    HAVERSACK_LOG_LEVEL: 'error',
  };
  const [survivor, victim] = await Promise.all([startServerProcess(env), startServerProcess(env)]);

  // Stands for a load balancer, which stops choosing an instance once that has failed a request.
  let [victimIsDown, pushesAnswered, cutOff] = [false, 0, 0];
  async function balance(url, init) {
    const target = victimIsDown ? survivor.url : url;
    const response = await fetch(target, init).catch((error) => {
      if (target === victim.url) [victimIsDown, cutOff] = [true, cutOff + 1];
      throw error;
    });
    if (target !== victim.url || !String(init.body).includes('mutation push') || ++pushesAnswered !== 100)
      return response;
    // This push has committed, and its device will never hear so.
    victim.child.kill('SIGKILL');
    throw new TypeError('fetch failed');
  }

  const devices = [];
  onTestFinished(() => Promise.all(devices.map(({ db }) => db.close())));
  for (let n = 0; n < USERS * DEVICES_EACH; n++) {
    const userId = `user${n % USERS}`;
    const token = await signToken({ secret: SECRET, userId });
    // Each user has devices on both instances. A socket to the dead one stays down, so the interval stands in.
    const { url } = Math.floor(n / USERS) % 2 ? survivor : victim;
    const sync = {
      url,
      getToken: () => token,
      fetch: balance,
      intervalMs: url === victim.url ? 4000 : 600_000,
    };
    devices.push({
      n,
      userId,
      db: await openDatabase({ name: `device${n}`, schema, userId, memory: true, sync }),
    });
  }

  // Every device adds records of its own, and its own field to a record that its user's other devices edit too.
  await Promise.all(
    devices.map(async ({ n, db }) => {
      for (let write = 1; write <= WRITES; write++) {
        await db.transaction(async ({ collections: { notes } }) => {
          await notes.insert({ id: `${n}-${write}`, tally: { [n]: write } });
          const common = await notes.get('common');
          const tally = { ...common?.tally, [n]: write };
          await (common ? notes.update('common', { tally }) : notes.insert({ id: 'common', tally }));
        });
        await db.sync.now().catch(() => {});
      }
    }),
  );

  function expectedOf(userId) {
    const own = devices.filter((device) => device.userId === userId).map(({ n }) => n);
    const writes = own.flatMap((n) =>
      Array.from({ length: WRITES }, (_, i) => [`${n}-${i + 1}`, { [n]: i + 1 }]),
    );
    return Object.fromEntries([...writes, ['common', Object.fromEntries(own.map((n) => [n, WRITES]))]]);
  }
  for (const { db, userId } of devices) {
    await vi.waitFor(
      async () => {
        const records = await db.collections.notes.find();
        expect(Object.fromEntries(records.map(({ id, tally }) => [id, tally]))).toEqual(expectedOf(userId));
        expect(db.sync.status.pending).toBe(0);
      },
      { timeout: 120_000, interval: 100 },
    );
    expect([await db.conflicts.list(), await db.rejections.list()]).toEqual([[], []]);
  }

  const [{ count }] = await postgres.query(env.DATABASE_URL, 'select count(*)::int from haversack_records');
  expect(count).toBe(USERS * (DEVICES_EACH * WRITES + 1));
  expect([victim.child.signalCode, cutOff > 0]).toEqual(['SIGKILL', true]);
}, 300_000);
