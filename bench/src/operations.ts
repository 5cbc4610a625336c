import { scatteredIds } from './data.ts';
import { expectSame, type Figures, meanMs } from './measure.ts';
import type { Store } from './peers/peer.ts';

/** Gets, range queries and updates, the same in Node and in the browser. `expected` answers the range from 30.5. */
export async function measureOperations(store: Store, total: number, expected: number[]): Promise<Figures> {
  const [toGet, toUpdate] = [scatteredIds(total, 1), scatteredIds(total, 2)];
  const get = await meanMs(1000, async (i) => expectSame((await store.get(toGet[i]!))?.id, toGet[i]));
  const range = await meanMs(200, async (i) => expectSame((await store.range(1.1 + i / 4)).length, 50));
  expectSame(
    (await store.range(30.5)).map(({ weight }) => weight),
    expected,
  );
  await store.beforeWrites?.();
  const update = await meanMs(1000, (i) =>
    store.update(toUpdate[i]!, { weight: 1.0005 + i / 20, updatedAt: 1_800_000_000_000 + i }),
  );
  return { get, range, update };
}
