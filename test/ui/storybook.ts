import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import type { BrowserContextOptions, Page } from 'playwright-core';
import lockfile from 'proper-lockfile';
import { launchChromium } from '../support/chromium.ts';

const root = fileURLToPath(new URL('../..', import.meta.url));
const output = join(root, 'node_modules/.cache/storybook-static');
const types: Record<string, string> = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css' };

export interface Globals {
  theme?: string;
  scheme?: string;
  direction?: string;
  textSize?: string;
  locale?: string;
}

function fingerprint(): string {
  const hash = createHash('sha256').update(readFileSync(join(root, 'package-lock.json')));
  for (const folder of [
    '.storybook',
    'src/tokens',
    'src/theme',
    'src/ui',
    'src/forms',
    'src/babel',
    'src/preferences',
    'docs/components',
  ]) {
    const files = readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' });
    for (const file of files.filter((name) => extname(name) && !name.includes('.test.')).sort()) {
      hash.update(file).update(readFileSync(join(root, folder, file)));
    }
  }
  return hash.digest('hex');
}

/** Builds Storybook unless the last build was of the same files. Test files that start together share one build. */
async function build(): Promise<void> {
  const stamp = join(output, 'fingerprint');
  const release = await lockfile.lock(join(root, 'node_modules/storybook'), {
    stale: 60_000,
    retries: { retries: 600, factor: 1 },
  });
  try {
    const current = fingerprint();
    if (existsSync(stamp) && readFileSync(stamp, 'utf8') === current) return;
    // Unistyles' Babel plugin does nothing while NODE_ENV is "test".
    const options = { cwd: root, env: { ...process.env, NODE_ENV: 'production' }, maxBuffer: 2 ** 26 };
    await promisify(execFile)(
      'npx',
      ['storybook', 'build', '--quiet', '--preview-only', '-o', output],
      options,
    );
    writeFileSync(stamp, current);
  } finally {
    await release();
  }
}

/** Serves the built Storybook and opens Chromium. `STORYBOOK_URL` names a running one to use instead. */
export async function openStorybook() {
  if (!process.env.STORYBOOK_URL) await build();
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url!, 'http://localhost');
    readFile(join(output, pathname)).then(
      (body) =>
        response.writeHead(200, { 'content-type': types[extname(pathname)] ?? 'application/json' }).end(body),
      () => response.writeHead(404).end(),
    );
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const url = process.env.STORYBOOK_URL ?? `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const browser = await launchChromium();
  const index = (await (await fetch(`${url}/index.json`)).json()) as {
    entries: Record<string, { id: string; title: string; tags: string[] }>;
  };

  return {
    stories: Object.values(index.entries).filter(
      ({ tags }) => !tags.includes('harness') && !tags.includes('sheet'),
    ),
    async open(story: string, options: BrowserContextOptions = {}, before?: () => void): Promise<Page> {
      const context = await browser.newContext({
        viewport: { width: 390, height: 844 },
        locale: 'en-US',
        // Tells Storybook not to wait 100 ms for animations after each story.
        userAgent: 'Mozilla/5.0 (X11; Linux x86_64) Chrome StorybookTestRunner',
        ...options,
      });
      if (before) await context.addInitScript(before);
      const page = await context.newPage();
      await page.goto(`${url}/iframe.html?id=${story}`);
      // The sheet of all components takes half a minute on a busy machine.
      await page.waitForSelector('body.sb-show-main', { timeout: 120_000 });
      return page;
    },
    async close(): Promise<void> {
      await browser.close();
      server.close();
    },
  };
}

export type Storybook = Awaited<ReturnType<typeof openStorybook>>;

async function send(page: Page, event: string, payload: object): Promise<void> {
  await page.evaluate(
    ([name, data]) =>
      new Promise<void>((resolve, reject) => {
        const channel = Reflect.get(window, '__STORYBOOK_ADDONS_CHANNEL__');
        // The story before may still be rendering, as it is just after the page has opened.
        channel.on('storyRendered', (id: string) => {
          if ('storyId' in data && data.storyId !== id) return;
          requestAnimationFrame(() => resolve());
        });
        channel.once('storyUnchanged', () => resolve());
        channel.once('storyThrewException', reject);
        channel.emit(name, data);
      }),
    [event, payload] as const,
  );
}

/** Changes the story or the toolbar over Storybook's channel, which is far quicker than a page load. */
export async function showStory(page: Page, storyId: string): Promise<void> {
  await send(page, 'setCurrentStory', { storyId, viewMode: 'story' });
  // React Native Web gives a modal its role one render after it opens.
  await page.waitForFunction(() => !document.querySelector('[aria-modal]:not([role], [inert])'));
}

export const setArgs = (page: Page, storyId: string, updatedArgs: object) =>
  send(page, 'updateStoryArgs', { storyId, updatedArgs });

export const setGlobals = (page: Page, globals: Globals) => send(page, 'updateGlobals', { globals });

/** What `find` reports in each story in turn, after the story's id. */
export async function faultsInEveryStory(
  { stories }: Storybook,
  page: Page,
  globals: Globals,
  find: () => Promise<string[]>,
): Promise<string[]> {
  await setGlobals(page, { theme: 'slate', scheme: 'light', direction: 'ltr', textSize: '100', ...globals });
  const faults = [];
  for (const { id } of stories) {
    await showStory(page, id);
    faults.push(...(await find()).map((fault) => `${id}: ${fault}`));
  }
  return faults;
}
