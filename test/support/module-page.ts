import { once } from 'node:events';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import type { BrowserContext } from 'playwright-core';

/** Serves a blank page on which a module's exports are globals, for `page.evaluate` to use. */
export async function serveModule(entry: URL) {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(entry)],
    bundle: true,
    write: false,
    format: 'iife',
    globalName: 'exported',
    footer: { js: 'Object.assign(globalThis, exported);' },
  });
  const server = createServer((request, response) => {
    const script = request.url === '/module.js';
    response.setHeader('content-type', `text/${script ? 'javascript' : 'html'}; charset=utf-8`);
    response.end(script ? outputFiles[0].text : '<!doctype html><body><script src="/module.js"></script>');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  return {
    url,
    async openTab(context: BrowserContext) {
      const page = await context.newPage();
      await page.goto(url);
      return page;
    },
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}
