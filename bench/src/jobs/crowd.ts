import { dog } from '../data.ts';
import { type DogDatabase, openDogs } from '../dog-database.ts';
import { type Figures, quantile, sleep } from '../measure.ts';

const WRITES = 500;
const WRITES_A_SECOND = 20;

/** Two real devices for each user, all connected at once. Times a write on one until the other's live query shows it. */
export async function crowd({
  url,
  tokens,
}: {
  url: string;
  tokens: Record<string, string>;
}): Promise<Figures> {
  const pairs: DogDatabase[][] = [];
  for (const [userId, token] of Object.entries(tokens)) {
    const pair = await Promise.all(
      [1, 2].map(() => openDogs({ userId, memory: true, sync: { url, getToken: () => token } })),
    );
    await Promise.all(pair.map((db) => db.sync.now()));
    pairs.push(pair);
  }
  do await sleep(1000);
  while (pairs.flat().some((db) => db.sync.status.state !== 'idle'));

  const latencies: Promise<number>[] = [];
  for (let i = 0; i < WRITES; i++) {
    const [writer, reader] = pairs[i % pairs.length]!;
    const record = dog(i, WRITES);
    const start = performance.now();
    latencies.push(
      new Promise((seen) =>
        reader!.collections.dogs.watchOne(record.id, (found) => found && seen(performance.now() - start)),
      ),
    );
    await writer!.collections.dogs.insert(record);
    await sleep(start + 1000 / WRITES_A_SECOND - performance.now());
  }
  const samples = await Promise.all(latencies);
  await Promise.all(pairs.flat().map((db) => db.close()));
  return { p50: quantile(samples, 0.5), p99: quantile(samples, 0.99) };
}
