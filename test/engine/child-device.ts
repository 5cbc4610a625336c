// A device in a process of its own, for the tests that kill it. It prints a line for each thing it has done.
import { writeSync } from 'node:fs';
import { z } from 'zod';
import { collection, defineSchema, openDatabase } from '../../src/index.node.ts';

const { job, directory, url, token, prefix } = JSON.parse(process.argv[2]);
const Pet = z.object({
  name: z.string().min(1),
  weight: z.number().optional(),
  notes: z.string().default(''),
  extra: z.any().optional(),
});
const db = await openDatabase({
  name: 'app',
  userId: 'ann',
  directory,
  schema: defineSchema({ version: 1, collections: { pets: collection(Pet) } }),
  sync: { url, getToken: () => token, auto: job === 'write' },
});
const say = (value) => writeSync(1, `${JSON.stringify(value)}\n`);

if (job === 'write') {
  for (let i = 0; i < 100_000; i++) {
    await db.transaction(({ collections }) =>
      collections.pets.insertMany(['a', 'b'].map((half) => ({ id: `${prefix}${i}${half}`, name: 'Pet' }))),
    );
    say(`${prefix}${i}`);
    await new Promise((resolve) => setImmediate(resolve));
  }
} else if (job === 'count') {
  for (let i = 0; i < 300; i++) {
    await db.transaction(async ({ collections: { pets } }) =>
      pets.update('counter', { weight: (await pets.get('counter')).weight + 1 }),
    );
    say(i);
  }
} else {
  db.sync.subscribe(({ progress }) => {
    if (!progress?.done) return;
    globalThis.gc();
    say({ ...progress, heap: process.memoryUsage().heapUsed });
  });
  await db.sync.now();
}
await db.close();
