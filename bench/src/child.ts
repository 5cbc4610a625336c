// Runs one job in a fresh process, loading only what that job needs, and prints its figures.
import { readFileSync } from 'node:fs';

const MODULES = {
  local: () => import('./jobs/local.ts'),
  watchers: () => import('./jobs/watchers.ts'),
  sync: () => import('./jobs/sync.ts'),
  files: () => import('./jobs/files.ts'),
  imports: () => import('./jobs/imports.ts'),
  crowd: () => import('./jobs/crowd.ts'),
};

const [module, job] = process.argv[2]!.split('.') as [keyof typeof MODULES, string];
const jobs = (await MODULES[module]()) as unknown as Record<string, (input: unknown) => Promise<unknown>>;
const figures = await jobs[job]!(JSON.parse(readFileSync(process.argv[3]!, 'utf8')));
process.stdout.write(`\n${JSON.stringify(figures)}\n`, () => process.exit(0));
