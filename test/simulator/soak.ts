// npm run soak                        3,000 seeds
// npm run soak -- --from 5000 --seeds 100
// npm run soak -- --seed 17           one seed, with its trace
// npm run soak -- --breaks            shows that each deliberate fault is caught; --only <pattern> picks some,
//                                     --seconds is how long it may take, and --pin notes the seeds in breaks.ts
// npm run soak -- --operated          only the seeds that have a backend and an operator
// npm run soak -- --pglite            on PGlite, not Postgres
import { mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { build } from 'esbuild';
import { startPostgres } from '../server/postgres.ts';
import { type Break, BREAKS } from './breaks.ts';

// Resolvers that fail are among the troubles, and the engine reports each.
const report = console.error;
console.error = (...args) => void (String(args[0]).includes('conflict function failed') || report(...args));

const root = fileURLToPath(new URL('../..', import.meta.url));
const { values: flags } = parseArgs({
  options: {
    from: { type: 'string', default: '1' },
    seeds: { type: 'string', default: '3000' },
    seed: { type: 'string' },
    breaks: { type: 'boolean' },
    only: { type: 'string' },
    seconds: { type: 'string', default: '540' },
    pin: { type: 'boolean' },
    operated: { type: 'boolean' },
    pglite: { type: 'boolean' },
  },
});
const range = {
  operated: flags.operated,
  from: Number(flags.seed ?? flags.from),
  count: flags.seed ? 1 : Number(flags.seeds),
};
if (!Number.isSafeInteger(range.from) || !(range.count >= 1))
  throw new Error('Seeds are whole numbers; run at least one.');

/** Bundles the simulator with the engine, so that a break never touches the source on disk. */
async function load(fault?: Break): Promise<typeof import('./run-seeds.ts')> {
  await mkdir(join(root, 'node_modules/.cache'), { recursive: true });
  const directory = await mkdtemp(join(root, 'node_modules/.cache/soak-'));
  const outfile = join(directory, 'simulator.mjs');
  const breakSource = async ({ path }: { path: string }) => {
    if (!fault || path !== join(root, fault.file)) return undefined;
    const source = await readFile(path, 'utf8');
    if (!fault.find.test(source))
      throw new Error(`${fault.file} no longer matches ${fault.find}. Update breaks.ts.`);
    return { contents: source.replace(fault.find, fault.replacement), loader: 'ts' as const };
  };
  try {
    await build({
      entryPoints: [join(root, 'test/simulator/run-seeds.ts')],
      outfile,
      bundle: true,
      packages: 'external',
      platform: 'node',
      format: 'esm',
      plugins: [{ name: 'break', setup: ({ onLoad }) => onLoad({ filter: /\.ts$/ }, breakSource) }],
    });
    return await import(pathToFileURL(outfile).href);
  } finally {
    await rm(directory, { recursive: true });
  }
}

async function soak(url: string | undefined): Promise<boolean> {
  const { runSeeds } = await load();
  const started = performance.now();
  const { ran, failures, counts } = await runSeeds({ ...range, url, trace: flags.seed !== undefined });
  const seconds = Math.round((performance.now() - started) / 1000);
  console.log(
    Object.entries(counts)
      .sort()
      .map(([name, times]) => `${name}: ${times}`)
      .join(', '),
  );
  console.log(`${ran - failures.length} of ${ran} seeds passed in ${seconds} s.`);
  return failures.length === 0;
}

async function pin({ name }: Break, seed: number): Promise<void> {
  const path = join(root, 'test/simulator/breaks.ts');
  const source = await readFile(path, 'utf8');
  const at = source.indexOf(name);
  await writeFile(path, source.slice(0, at) + source.slice(at).replace(/seed: \d+/, `seed: ${seed}`));
}

/** Tries each break's known seed. Those that it no longer catches share the time that is left, to look for another. */
async function catchBreaks(url: string | undefined): Promise<boolean> {
  const deadline = performance.now() + Number(flags.seconds) * 1000;
  const sound = await load();
  async function catches(
    fault: Break,
    seeds: { from: number; count: number; until?: number },
  ): Promise<boolean> {
    const [failure] = (await (await load(fault)).runSeeds({ ...seeds, url, stopAtFailure: true })).failures;
    if (!failure) return false;
    if ((await sound.runSeeds({ url, from: failure.seed, count: 1 })).failures.length > 0)
      throw new Error(`Seed ${failure.seed} fails without a break too, so it proves nothing.`);
    console.log(
      `${fault.name}\n  caught by seed ${failure.seed}: ${failure.violations[0]!.split('\n')[0]!.slice(0, 140)}`,
    );
    if (flags.pin) await pin(fault, failure.seed);
    return true;
  }

  const chosen = BREAKS.filter(({ name }) => new RegExp(flags.only ?? '').test(name));
  const left = [];
  for (const fault of chosen) if (!(await catches(fault, { from: fault.seed, count: 1 }))) left.push(fault);
  let missed = 0;
  for (const [index, fault] of left.entries()) {
    const until = performance.now() + (deadline - performance.now()) / (left.length - index);
    if (await catches(fault, { ...range, until })) continue;
    console.log(`${fault.name}\n  NOT CAUGHT`);
    missed++;
  }
  console.log(
    `${chosen.length - missed} of ${chosen.length} breaks caught in ${Math.round(performance.now() / 1000)} s.`,
  );
  return missed === 0;
}

const postgres = flags.pglite ? undefined : await startPostgres();
const passed = await (flags.breaks ? catchBreaks : soak)(await postgres?.createDatabase()).catch(
  console.error,
);
await postgres?.destroy();
process.exitCode = passed ? 0 : 1;
