import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { launchProfile } from '../support/chromium.ts';
import { serveModule } from '../support/module-page.ts';
import { cases } from './connection-cases.ts';

const directory = mkdtempSync(join(tmpdir(), 'haversack-web-'));
let site, profile, page;

beforeAll(async () => {
  site = await serveModule(new URL('./web-page.ts', import.meta.url));
  profile = await launchProfile(join(directory, 'main'));
  page = await site.openTab(profile);
});

afterAll(async () => {
  await profile?.close();
  site?.close();
  rmSync(directory, { recursive: true });
});

async function connectedTab(file, context = profile) {
  const tab = await site.openTab(context);
  await tab.evaluate(async (file) => {
    globalThis.db = await webPlatform.connect({ file });
    globalThis.heard = [];
    db.onNotice((notice) => heard.push(notice));
    await db.commit({ statements: [CREATE] });
  }, file);
  return tab;
}

const idsIn = (tab) => tab.evaluate(async () => (await db.query('SELECT id FROM t ORDER BY id')).flat());
const write = (tab, id) =>
  tab.evaluate(
    (id) => db.lock('write', () => db.commit({ statements: [insert(id)], notice: `wrote ${id}` })),
    id,
  );

cases.forEach(({ title, expected }, index) =>
  test(title, async () =>
    expect(await page.evaluate((index) => runCase(index, webPlatform), index)).toEqual(expected),
  ),
);

test('a key for the whole file is unsupported', async () => {
  const code = await page.evaluate(() =>
    codeOf(webPlatform.connect({ file: 'key', key: new Uint8Array(32) })),
  );
  expect(code).toBe('unsupported');
});

test('a write is there after its page closes, and after the browser restarts', async () => {
  const folder = join(directory, 'restarted');
  let browser = await launchProfile(folder);
  for (const id of [1, 2, 3]) {
    const tab = await connectedTab('closing', browser);
    await write(tab, id);
    await tab.close();
  }
  await browser.close();
  browser = await launchProfile(folder);
  expect(await idsIn(await connectedTab('closing', browser)).finally(() => browser.close())).toEqual([
    1, 2, 3,
  ]);
});

describe('several tabs', () => {
  test('hear of each other, and learn that they may have missed something when the leader goes', async () => {
    const [leader, follower] = [await connectedTab('tabs'), await connectedTab('tabs')];
    await write(leader, 1);
    await write(follower, 2);
    await leader.waitForFunction(() => heard.includes('wrote 2'));
    await follower.waitForFunction(() => heard.includes('wrote 1'));
    await leader.close();
    await follower.waitForFunction(() => heard.includes(null));
    await write(follower, 3);
    expect(await idsIn(follower)).toEqual([1, 2, 3]);
    await follower.close();
  });

  test('apply each commit exactly once while one leader after another closes', async () => {
    const leaders = [];
    for (let n = 0; n < 4; n++) leaders.push(await connectedTab('failover'));
    const writer = await connectedTab('failover');
    const writing = writer.evaluate(async () => {
      // An insert that ran twice would break the primary key.
      for (globalThis.count = 0; !globalThis.enough; count += 10) {
        await Promise.all(
          Array.from({ length: 10 }, (_, n) => db.commit({ statements: [insert(count + n)] })),
        );
      }
      return count;
    });
    for (const leader of [...leaders, undefined]) {
      await writer.waitForFunction((before) => count > before + 20, await writer.evaluate(() => count));
      await leader?.close();
    }
    await writer.evaluate(() => (globalThis.enough = true));
    const written = await writing;
    expect(await idsIn(writer)).toEqual(Array.from({ length: written }, (_, id) => id));
    await writer.close();
  });

  test('carry on when the leader is frozen while it holds the lock idle, and take it back in when it thaws', async () => {
    const [leader, follower] = [await connectedTab('frozen'), await connectedTab('frozen')];
    await write(leader, 1);
    await leader.evaluate(() => document.dispatchEvent(new Event('freeze')));
    await follower.waitForFunction(() => heard.includes(null));
    await write(follower, 2);
    await leader.evaluate(() => document.dispatchEvent(new Event('resume')));
    await leader.waitForFunction(() => heard.includes(null));
    expect(await idsIn(leader)).toEqual([1, 2]);
    await Promise.all([leader.close(), follower.close()]);
  });

  test('follow each other’s preferences', async () => {
    const tabs = [page, await site.openTab(profile)];
    for (const tab of tabs) {
      await tab.evaluate(() => {
        globalThis.preferences = createPreferences({
          app: { count: { key: 'app.count', type: z.number() } },
        });
        globalThis.seen = [];
        preferences.addListener(preferences.STORAGE_KEYS.app.count, (value) => seen.push(value));
      });
    }
    await tabs[0].evaluate(() => preferences.setItem(preferences.STORAGE_KEYS.app.count, 4));
    await expect.poll(() => tabs[1].evaluate(() => seen), { timeout: 30_000 }).toEqual([4]);
    await tabs[1].evaluate(() => preferences.clear());
    await expect.poll(() => tabs[0].evaluate(() => seen), { timeout: 30_000 }).toEqual([4, null]);
    await tabs[1].close();
  });
});

test('a write past the quota is storage-full, and earlier data is whole', async () => {
  const browser = await launchProfile(join(directory, 'small'));
  try {
    const devtools = await browser.newCDPSession(await site.openTab(browser));
    await devtools.send('Storage.overrideQuotaForOrigin', { origin: site.url, quotaSize: 12e6 });
    const tab = await connectedTab('quota', browser);
    await write(tab, 1);
    const code = await tab.evaluate(() => codeOf(db.commit({ statements: [insert(2, 'x'.repeat(20e6))] })));
    expect(code).toBe('storage-full');
    await write(tab, 3);
    expect(await idsIn(tab)).toEqual([1, 3]);
  } finally {
    await browser.close();
  }
});

test('where the user blocks site data, storage is unavailable and memory still works', async () => {
  const folder = join(directory, 'blocked');
  mkdirSync(join(folder, 'Default'), { recursive: true });
  const blockSiteData = { profile: { default_content_setting_values: { cookies: 2 } } };
  writeFileSync(join(folder, 'Default', 'Preferences'), JSON.stringify(blockSiteData));
  const browser = await launchProfile(folder);
  try {
    const outcome = await (
      await site.openTab(browser)
    ).evaluate(async () => {
      const { setItem, STORAGE_KEYS } = createPreferences({ a: { b: { key: 'b', type: z.number() } } });
      const memory = await webPlatform.connect({ file: 'blocked', memory: true });
      return {
        file: await codeOf(webPlatform.connect({ file: 'blocked' })),
        keys: await codeOf(webPlatform.keyStore().get('device')),
        preferences: setItem(STORAGE_KEYS.a.b, 1).error?.code,
        memory: await memory.lock('write', () => memory.query('SELECT 1')),
      };
    });
    const denied = 'storage-unavailable';
    expect(outcome).toEqual({ file: denied, keys: denied, preferences: denied, memory: [[1]] });
  } finally {
    await browser.close();
  }
});

test('reports going offline and coming back', async () => {
  await page.evaluate(() => void webPlatform.onWake((reason) => (globalThis.lastWake = reason)));
  for (const offline of [true, false]) {
    await profile.setOffline(offline);
    await expect
      .poll(() => page.evaluate(() => globalThis.lastWake), { timeout: 30_000 })
      .toBe(offline ? 'offline' : 'online');
  }
});
