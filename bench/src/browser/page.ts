import { dogs, lightestFrom } from '../data.ts';
import { asStore, openDogs } from '../dog-database.ts';
import { expectSame, type Figures, meanMs, sleep } from '../measure.ts';
import { measureOperations } from '../operations.ts';
import type { Store } from '../peers/peer.ts';

async function openBare(): Promise<Store> {
  const worker = new Worker('/bare-worker.js', { type: 'module' });
  const call =
    (method: string) =>
    (...args: unknown[]): Promise<never> =>
      new Promise((resolve) => {
        worker.onmessage = ({ data }) => resolve(data as never);
        worker.postMessage([method, ...args]);
      });
  await call('ready')();
  const [insert, update, get, range, count, watch] = [
    'insert',
    'update',
    'get',
    'range',
    'count',
    'watch',
  ].map(call);
  return { insert, update, get, range, count, watch, close: () => worker.terminate() } as Store;
}

async function operations({ bare, total }: { bare: boolean; total: number }): Promise<Figures> {
  const store = bare ? await openBare() : asStore(await openDogs());
  const all = dogs(total);
  const insert = await meanMs(1, () => store.insert(all));
  expectSame(await store.count(), total);
  const figures = { insert, ...(await measureOperations(store, total, lightestFrom(30.5, total))) };
  await store.close();
  return figures;
}

/** Chromium reports each main-thread task over 50 ms. */
async function firstSync({
  url,
  token,
  total,
}: {
  url: string;
  token: string;
  total: number;
}): Promise<Figures> {
  const db = await openDogs({ sync: { url, getToken: () => token, auto: false } });
  db.collections.dogs.watch({ orderBy: { weight: 'asc' }, limit: 50 }, () => {});
  const tasks: number[] = [];
  new PerformanceObserver((list) => tasks.push(...list.getEntries().map(({ duration }) => duration))).observe(
    { type: 'longtask' },
  );
  await sleep(0);
  const download = await meanMs(1, () => db.sync.now());
  expectSame(await db.collections.dogs.count(), total);
  await sleep(200);
  const figures = { download, longTasks: tasks.length, longestTask: Math.max(0, ...tasks) };

  // A deliberate long task, to show that one would have been seen.
  for (const end = performance.now() + 60; performance.now() < end;);
  await sleep(200);
  expectSame(tasks.length, figures.longTasks + 1);
  return figures;
}

Object.assign(globalThis, { jobs: { operations, firstSync } });
