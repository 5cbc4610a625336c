import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { signIn, startServer } from '../server/api.ts';
import { launchProfile } from '../support/chromium.ts';
import { serveModule } from '../support/module-page.ts';

const directory = mkdtempSync(join(tmpdir(), 'haversack-files-'));
let site, profile, server, account;

beforeAll(async () => {
  [site, profile, server] = await Promise.all([
    serveModule(new URL('./files-page.ts', import.meta.url)),
    launchProfile(directory),
    startServer(),
  ]);
  account = { url: server.url, token: (await signIn(server.url, 'ann')).token };
});

afterAll(async () => {
  await Promise.all([profile?.close(), server?.close()]);
  site?.close();
  rmSync(directory, { recursive: true });
});

async function tabOn(name) {
  const tab = await site.openTab(profile);
  onTestFinished(() => tab.close());
  await tab.evaluate(([name, account]) => openPets(name, account), [name, account]);
  return tab;
}

const SIZE = 2_500_000;
const showsSample = (tab) =>
  tab.evaluate(async (size) => {
    const response = await fetch(await db.files.uri((await pets.get('rex')).photo));
    return [
      response.headers.get('content-type'),
      isSample(new Uint8Array(await response.arrayBuffer()), size),
    ];
  }, SIZE);

test('a file outlasts its tab, goes up, comes down in two tabs at once, is mended, and goes with its database', async () => {
  const first = await tabOn('phone');
  await first.evaluate(async (size) => {
    const picked = URL.createObjectURL(new Blob([sample(size)], { type: 'image/png' }));
    await pets.insert({ id: 'rex', photo: await db.files.add(picked, { name: 'rex.png' }) });
  }, SIZE);
  await first.close();
  const phone = await tabOn('phone');
  expect(await showsSample(phone)).toEqual(['image/png', true]);
  await phone.evaluate(() => db.sync.now());

  const tabs = [await tabOn('laptop'), await tabOn('laptop')];
  await tabs[0].evaluate(() => db.sync.now());
  expect(await Promise.all(tabs.map(showsSample))).toEqual([
    ['image/png', true],
    ['image/png', true],
  ]);
  await tabs[0].evaluate(async () => {
    const [slot] = await slotsOf('laptop');
    await new Blob(['damaged']).stream().pipeTo(await (await slot.getFileHandle('2')).createWritable());
  });
  expect(await showsSample(tabs[1])).toEqual(['image/png', true]);
  const slots = () => phone.evaluate(async () => (await slotsOf('laptop')).length);
  expect(await slots()).toBe(1);
  await tabs[1].evaluate(() => deleteDatabase({ name: 'laptop', userId: 'ann' }));
  expect(await slots()).toBe(0);
});

test("a file's URI runs no script in the app's origin", async () => {
  const tab = await tabOn('pages');
  const outcome = await tab.evaluate(async () => {
    const script = '<script>try { parent.ran = true } catch {}</script>';
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7">${script}</svg>`;
    const uriOf = async (text, type) => db.files.uri(await db.files.add(new Blob([text], { type })));
    const src = await uriOf(svg, 'image/svg+xml');
    const load = (tag) =>
      new Promise((onload) =>
        document.body.append(Object.assign(document.createElement(tag), { src, onload })),
      );
    await Promise.all([load('img'), load('iframe')]);
    const types = ['text/html', 'application/xhtml+xml', 'image/x+xml'].map(async (type) =>
      (await fetch(await uriOf(script, type))).headers.get('content-type'),
    );
    return {
      width: document.querySelector('img').naturalWidth,
      ran: 'ran' in globalThis,
      types: [...new Set(await Promise.all(types))],
    };
  });
  expect(outcome).toEqual({ width: 7, ran: false, types: ['application/octet-stream'] });
});
