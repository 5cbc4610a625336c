import { once } from 'node:events';
import { createReadStream, createWriteStream, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { type Figures, medians, memoryOf } from '../measure.ts';
import { inScratch, runJob, tokenFor, withServer } from '../processes.ts';
import type { Rows } from './local.ts';

const BYTES = 200 * 2 ** 20;

/** Runs a job, and adds the server's peak RSS less that before. Only Linux tells that of another process. */
async function withServerMemory(pid: number, job: () => Promise<Figures>): Promise<Figures> {
  if (process.platform !== 'linux') return job();
  writeFileSync(`/proc/${pid}/clear_refs`, '5');
  const before = memoryOf(pid, 'VmRSS');
  return { ...(await job()), serverMb: (memoryOf(pid, 'VmHWM') - before) / 2 ** 20 };
}

async function plainStream(directory: string): Promise<Figures> {
  const path = join(directory, 'served.bin');
  const server = createServer((request, response) => {
    if (request.method === 'GET') void pipeline(createReadStream(path), response);
    else void pipeline(request, createWriteStream(path, { flush: true })).then(() => response.end());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return runJob('files.plain', { url, directory }).finally(() => server.close());
}

/** A file of 200 MB goes up to a folder store and comes down, beside a plain HTTP stream of it. */
export async function files(rounds: number): Promise<Rows> {
  const runs: Record<string, Figures[]> = { add: [], upload: [], download: [], plain: [] };
  for (let round = 0; round < rounds; round++) {
    await inScratch((directory) =>
      withServer(
        async (url, _, pid) => {
          const job = { url, userId: 'ann', token: await tokenFor('ann'), directory, bytes: BYTES };
          runs.add!.push(await runJob('files.add', job));
          for (const way of ['upload', 'download'])
            runs[way]!.push(await withServerMemory(pid, () => runJob(`files.${way}`, job)));
          runs.plain!.push(await plainStream(directory));
        },
        join(directory, 'store'),
      ),
    );
  }
  return Object.fromEntries(Object.entries(runs).map(([name, figures]) => [name, medians(figures)]));
}
