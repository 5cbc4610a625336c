import { type Figures, medians } from '../measure.ts';
import { inScratch, runJob } from '../processes.ts';
import type { Rows } from './local.ts';

const TOTAL = 500_000;

/** Imports from a stream in three forms, and a migration. Each has a process of its own. */
export async function imports(rounds: number): Promise<Rows> {
  const runs: Record<string, Figures[]> = { json: [], csv: [], export: [], migration: [] };
  for (let round = 0; round < rounds; round++) {
    await inScratch(async (directory) => {
      const job = { directory, total: TOTAL };
      await runJob('imports.prepare', job);
      for (const form of ['json', 'csv', 'export'])
        runs[form]!.push(await runJob('imports.load', { ...job, form }));
      runs.migration!.push(await runJob('imports.migrate', job));
    });
  }
  return Object.fromEntries(Object.entries(runs).map(([name, figures]) => [name, medians(figures)]));
}
