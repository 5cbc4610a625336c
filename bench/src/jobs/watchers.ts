import { dogs, scatteredIds } from '../data.ts';
import { openDogs } from '../dog-database.ts';
import { expectSame, type Figures, meanMs, medians, sleep } from '../measure.ts';

const TOTAL = 50_000;

/** An update with no live query open, and with 1,000 on the same collection that it does not affect. */
export async function watchers({ directory }: { directory: string }): Promise<Figures> {
  const db = await openDogs({ directory });
  const all = db.collections.dogs;
  await all.insertMany(dogs(TOTAL));
  const kinds = {
    none: undefined,
    byValue: (i: number) => ({ where: { ownerId: `nobody-${i}` } }),
    byRange: (i: number) => ({ where: { weight: { gte: 100 + i, lt: 101 + i } } }),
  };
  const runs: Figures[] = [];
  for (let round = 0, offset = 0; round < 7; round++) {
    const run: Figures = {};
    for (const [kind, query] of Object.entries(kinds)) {
      let calls = 0;
      const stops = query ? Array.from({ length: 1000 }, (_, i) => all.watch(query(i), () => calls++)) : [];
      while (calls < stops.length) await sleep(1);
      const ids = scatteredIds(TOTAL, offset++);
      run[kind] = await meanMs(1000, (i) => all.update(ids[i]!, { weight: 1.0005 + i / 20 }));
      expectSame(calls, stops.length);
      for (const stop of stops) stop();
    }
    runs.push(run);
  }
  await db.close();
  return medians(runs);
}
