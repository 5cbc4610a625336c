import { pgliteBackend, postgresBackend } from './backend.ts';
import { describeFailure, simulate } from './simulate.ts';
import { isOperated } from './world.ts';

export interface Plan {
  /** A Postgres URL. Without one, the server runs on PGlite. */
  url?: string;
  from: number;
  count: number;
  operated?: boolean | undefined;
  trace?: boolean;
  stopAtFailure?: boolean;
  /** No seed starts after this moment, by `performance.now()`. */
  until?: number;
}

/** Gives the seeds that failed, and how often each kind of thing happened. */
export async function runSeeds({ url, from, count, operated, trace, stopAtFailure, until = Infinity }: Plan) {
  const backend = await (url ? postgresBackend(url) : pgliteBackend());
  const failures: { seed: number; violations: string[] }[] = [];
  const counts: Record<string, number> = {};
  let ran = 0;
  try {
    for (let seed = from; seed < from + count && performance.now() < until; seed++) {
      if (operated && !isOperated(seed)) continue;
      ran++;
      const outcome = await simulate(seed, backend);
      for (const [name, times] of Object.entries(outcome.counts)) counts[name] = (counts[name] ?? 0) + times;
      if (trace) console.log(outcome.trace.join('\n'));
      if (outcome.violations.length > 0) failures.push({ seed, violations: outcome.violations });
      if (outcome.violations.length > 0 && stopAtFailure) break;
      if (outcome.violations.length > 0) console.log(describeFailure(outcome));
      if ((seed - from + 1) % 250 === 0)
        console.log(`${seed - from + 1} of ${count} seeds, ${failures.length} failed`);
    }
  } finally {
    await backend.close();
  }
  return { ran, failures, counts };
}
