import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { build } from 'esbuild';
import { launchProfile } from '../../../test/support/chromium.ts';
import { type Figures, medians } from '../measure.ts';
import { require } from '../peers/peer.ts';
import { besideBundle, inScratch, runJob, runScript, tokenFor, withServer } from '../processes.ts';
import type { Rows } from './local.ts';

const TOTAL = 50_000;

async function withPage<T>(work: (address: string) => Promise<T>): Promise<T> {
  const entryPoints = ['page', 'bare-worker'].map((name) => besideBundle(`../src/browser/${name}.ts`));
  const { outputFiles } = await build({
    entryPoints,
    outdir: '/',
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  });
  const files = new Map<string | undefined, [type: string, body: string | Uint8Array]>([
    ['/', ['text/html', '<!doctype html><script type="module" src="/page.js"></script>']],
    [
      '/sqlite3.wasm',
      ['application/wasm', readFileSync(require.resolve('@sqlite.org/sqlite-wasm/sqlite3.wasm'))],
    ],
    ['/page.js', ['text/javascript', outputFiles[0]!.contents]],
    ['/bare-worker.js', ['text/javascript', outputFiles[1]!.contents]],
  ]);
  const server = createServer((request, response) => {
    const [type, body] = files.get(request.url) ?? ['text/plain', ''];
    response.writeHead(body ? 200 : 404, { 'content-type': type }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return work(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`).finally(() => server.close());
}

/** In a new profile on disk. A private window would keep its files in memory. */
function inChromium(address: string, job: string, input: object): Promise<Figures> {
  return inScratch(async (directory) => {
    const browser = await launchProfile(directory);
    try {
      const page = await browser.newPage();
      await page.goto(address);
      return await page.evaluate(`jobs.${job}(${JSON.stringify(input)})`);
    } finally {
      await browser.close();
    }
  });
}

export function browser(rounds: number): Promise<Rows> {
  return withPage((address) =>
    withServer(async (url) => {
      const token = await tokenFor('user');
      await inScratch((directory) =>
        runJob('sync.upload', { url, userId: 'user', token, directory, total: TOTAL }),
      );
      const [bare, haversack, syncs]: Figures[][] = [[], [], []];
      for (let round = 0; round < rounds; round++) {
        bare!.push(await inChromium(address, 'operations', { bare: true, total: TOTAL }));
        haversack!.push(await inChromium(address, 'operations', { bare: false, total: TOTAL }));
        syncs!.push(await inChromium(address, 'firstSync', { url, token, total: TOTAL }));
      }
      // One long task in any round is one too many, so these are not medians.
      const longTasks = syncs!.reduce((sum, run) => sum + run.longTasks!, 0);
      const longestTask = Math.max(...syncs!.map((run) => run.longestTask!));
      return {
        bare: medians(bare!),
        haversack: medians(haversack!),
        firstSync: { ...medians(syncs!), longTasks, longestTask },
      };
    }),
  );
}

export async function listItems(): Promise<Rows> {
  return { mount: await runScript(besideBundle('../list-items/run.mjs')) };
}
