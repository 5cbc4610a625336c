import { lightestFrom } from '../data.ts';
import { type Figures, medians } from '../measure.ts';
import type { PeerName } from '../peers/index.ts';
import { inScratch, runJob } from '../processes.ts';

export type Rows = Record<string, Figures>;

/** Rounds are interleaved, so that a noisy minute falls on every contestant alike. */
async function compare(contestants: Record<string, [PeerName, number]>, rounds: number): Promise<Rows> {
  const runs: Record<string, Figures[]> = {};
  for (let round = 0; round < rounds; round++) {
    for (const [name, [peer, total]] of Object.entries(contestants)) {
      const run = await inScratch(async (directory) => {
        const job = { peer, directory, total, expected: lightestFrom(30.5, total) };
        return {
          ...(await runJob('local.load', job)),
          ...(await runJob('local.use', job)),
          ...(await runJob('local.verify', job)),
        };
      });
      (runs[name] ??= []).push(run);
    }
  }
  return Object.fromEntries(Object.entries(runs).map(([name, all]) => [name, medians(all)]));
}

const at = (total: number, peers: PeerName[]): Record<string, [PeerName, number]> =>
  Object.fromEntries(peers.map((peer) => [peer, [peer, total]]));

export const peers = (rounds: number): Promise<Rows> =>
  compare(at(50_000, ['floor', 'haversack', 'watermelon', 'powersync', 'tinybase']), rounds);
export const flushed = (rounds: number): Promise<Rows> =>
  compare(at(50_000, ['floorFlushed', 'haversackFlushed']), rounds);
export const oneValue = (rounds: number): Promise<Rows> =>
  compare(at(5000, ['oneValue', 'haversack']), rounds);
export const scale = (rounds: number): Promise<Rows> =>
  compare({ small: ['haversack', 50_000], large: ['haversack', 500_000] }, rounds);

export async function watchers(): Promise<Rows> {
  return { update: await inScratch((directory) => runJob('watchers.watchers', { directory })) };
}
