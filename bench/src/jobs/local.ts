import { dog, dogs, ownersOf } from '../data.ts';
import { expectSame, type Figures, meanMs, median, sleep } from '../measure.ts';
import { measureOperations } from '../operations.ts';
import { type PeerName, PEERS } from '../peers/index.ts';
import type { Store } from '../peers/peer.ts';

export interface LocalJob {
  peer: PeerName;
  directory: string;
  total: number;
}

const LIVE_QUERIES = 100;
const MARKED_WEIGHT = 999;

function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The median time from a write's call to the callback that shows it. */
async function measureLive(store: Store, total: number): Promise<number> {
  let waiting: { owner: number; weight: number; seen(at: number): void } | undefined;
  const watch = (owner: number): Promise<void> =>
    new Promise((ready) =>
      store.watch(`owner-${owner}`, (found) => {
        if (found.length === total / ownersOf(total)) ready();
        if (waiting?.owner === owner && found.some(({ weight }) => weight === waiting!.weight))
          waiting.seen(performance.now());
      }),
    );
  await Promise.all(Array.from({ length: LIVE_QUERIES }, (_, owner) => watch(owner)));

  const samples: number[] = [];
  await meanMs(30, async (i) => {
    const [owner, weight] = [(i * 37 + 50) % LIVE_QUERIES, 100 + i];
    const { id } = dog(owner, total);
    const seen = new Promise<number>((resolve) => (waiting = { owner, weight, seen: resolve }));
    const start = performance.now();
    await store.update(id, { weight });
    samples.push((await seen) - start);
    // Until the process is quiet, so that one write's work is not charged to the next.
    for (let before = -Infinity; cpuMs() - before > 2; await sleep(10)) before = cpuMs();
  });
  return median(samples);
}

export async function load({ peer, directory, total }: LocalJob): Promise<Figures> {
  const store = await (await PEERS[peer]())(directory);
  await store.beforeWrites?.();
  const all = dogs(total);
  const insert = await meanMs(1, () => store.insert(all));
  await store.close();
  return { insert };
}

export async function use({
  peer,
  directory,
  total,
  expected,
}: LocalJob & { expected: number[] }): Promise<Figures> {
  let openStore!: Awaited<ReturnType<(typeof PEERS)[PeerName]>>;
  let store!: Store;
  const imports = await meanMs(1, async () => (openStore = await PEERS[peer]()));
  const open = await meanMs(1, async () =>
    expectSame((await (store = await openStore(directory)).range(20)).length, 50),
  );
  const operations = await measureOperations(store, total, expected);
  const live = await measureLive(store, total);
  globalThis.gc!();
  const rss = process.memoryUsage.rss() / 2 ** 20;
  await store.update(dog(0, total).id, { weight: MARKED_WEIGHT });
  await store.close();
  return { ...operations, imports, open, live, rss };
}

/** Checks that every record, and the last awaited write, reached the disk. */
export async function verify({ peer, directory, total }: LocalJob): Promise<Figures> {
  const store = await (await PEERS[peer]())(directory);
  expectSame([await store.count(), (await store.get(dog(0, total).id))?.weight], [total, MARKED_WEIGHT]);
  await store.close();
  return {};
}
