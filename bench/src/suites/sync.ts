import { type Figures, medians } from '../measure.ts';
import { inScratch, runJob, tokenFor, withServer } from '../processes.ts';
import type { Rows } from './local.ts';

export function sync(rounds: number): Promise<Rows> {
  return withServer(async (url) => {
    const runs = { small: [] as Figures[], large: [] as Figures[] };
    for (let round = 0; round < rounds; round++) {
      for (const [size, total] of [
        ['small', 1000],
        ['large', 100_000],
      ] as const) {
        const userId = `${size}-${round}`;
        const run = await inScratch(async (directory) => {
          const job = { url, userId, token: await tokenFor(userId), directory, total };
          return {
            ...(await runJob('sync.upload', job)),
            ...(await runJob('sync.download', job)),
            ...(await runJob('sync.oneChange', job)),
          };
        });
        runs[size].push(run);
      }
    }
    return { small: medians(runs.small), large: medians(runs.large) };
  });
}
