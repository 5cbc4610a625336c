import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { signToken } from 'haversack/server';
import { startPostgres } from '../../test/server/postgres.ts';
import type { Figures } from './measure.ts';

export const SECRET = 'a secret that is only for the benchmark';

/** A path from bench/dist, where this runs. */
export const besideBundle = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** Runs a script, and gives the JSON on its last line. */
export async function runScript(...args: string[]): Promise<Figures> {
  const { stdout } = await promisify(execFile)(process.execPath, args, { timeout: 600_000 });
  return JSON.parse(stdout.trim().split('\n').at(-1)!);
}

export function runJob(job: string, input: object): Promise<Figures> {
  return inScratch(async (directory) => {
    const file = join(directory, 'input.json');
    await writeFile(file, JSON.stringify(input));
    return runScript('--expose-gc', besideBundle('child.js'), job, file);
  });
}

export async function inScratch<T>(work: (directory: string) => Promise<T>): Promise<T> {
  const directory = await mkdtemp(join(tmpdir(), 'haversack-bench-'));
  return work(directory).finally(() => rm(directory, { recursive: true }));
}

export function tokenFor(userId: string): Promise<string> {
  return signToken({ secret: SECRET, userId, expiresIn: '2h' });
}

/** A sync server with its default settings, in a process of its own, on a new Postgres. */
export async function withServer<T>(
  work: (url: string, database: string, pid: number) => Promise<T>,
  files?: string,
): Promise<T> {
  const postgres = await startPostgres();
  const database = await postgres.createDatabase();
  const server = spawn(
    process.execPath,
    [besideBundle('serve.js'), database, SECRET, ...(files ? [files] : [])],
    {
      stdio: ['ignore', 'pipe', 'inherit'],
    },
  );
  const ended = once(server, 'exit');
  try {
    const [url] = await Promise.race([
      once(server.stdout, 'data'),
      ended.then(() => Promise.reject(new Error('The server did not start'))),
    ]);
    return await work(String(url).trim(), database, server.pid!);
  } finally {
    server.kill();
    await ended;
    await postgres.destroy();
  }
}
