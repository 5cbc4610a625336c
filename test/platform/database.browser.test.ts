import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchProfile } from '../support/chromium.ts';
import { serveModule } from '../support/module-page.ts';

const directory = mkdtempSync(join(tmpdir(), 'haversack-tabs-'));
let site, profile;

beforeAll(async () => {
  site = await serveModule(new URL('./database-page.ts', import.meta.url));
  profile = await launchProfile(directory);
});

afterAll(async () => {
  await profile?.close();
  site?.close();
  rmSync(directory, { recursive: true });
});

async function tabOn(name, version = 1) {
  const tab = await site.openTab(profile);
  await tab.evaluate(
    async ([name, version]) => {
      globalThis.db = await openNotes(name, version);
      globalThis.notes = db.collections.notes;
    },
    [name, version],
  );
  return tab;
}

test('a write is there when the page goes away in the very tick that it was acknowledged', async () => {
  for (let round = 0; round < 4; round++) {
    const tab = await tabOn('leaving');
    expect(await tab.evaluate(() => notes.count())).toBe(round);
    const gone = tab.waitForURL('about:blank');
    await tab.evaluate(
      () => void notes.insert({ text: 'last words' }).then(() => location.replace('about:blank')),
    );
    await gone;
    await tab.close();
  }
});

test('when one tab upgrades while another is open, the old tab is told, writes nothing, and nothing loops', async () => {
  const old = await tabOn('upgrade');
  await old.evaluate(async () => {
    await notes.insert({ id: 'a', text: 'kept' });
    globalThis.told = [];
    db.sync.subscribe(({ error }) => told.push(error?.code));
  });
  const upgraded = await tabOn('upgrade', 2);
  await old.waitForFunction(() => told.includes('upgrade-required'));
  expect(await old.evaluate(() => codeOf(notes.insert({ text: 'late' })))).toBe('upgrade-required');
  expect(await old.evaluate(() => codeOf(openNotes('upgrade', 1)))).toBe('upgrade-required');

  // The old tab still leads, and serves the new one until it closes.
  await upgraded.evaluate(() => notes.insert({ id: 'b', body: 'new' }));
  expect(await old.evaluate(() => told.filter(Boolean).length)).toBeLessThanOrEqual(2);
  await old.close();
  expect(await upgraded.evaluate(() => notes.find())).toEqual([
    { id: 'a', body: 'kept!' },
    { id: 'b', body: 'new' },
  ]);
  await upgraded.close();
});

test('a tab that does not lead imports a large CSV, which the leader sees whole, and then migrates it', async () => {
  const [leader, follower] = [await tabOn('large'), await tabOn('large')];
  await leader.evaluate(() => void notes.watchCount({}, (count) => (globalThis.counts ??= []).push(count)));
  await leader.waitForFunction(() => globalThis.counts);
  const csv = `id;Text\n${Array.from({ length: 3000 }, (_, i) => `${i};note ${i}`).join('\n')}`;
  expect(await follower.evaluate((text) => notes.import(new TextEncoder().encode(text)), csv)).toMatchObject({
    imported: 3000,
  });
  await leader.waitForFunction(() => counts.length > 1);
  expect(await leader.evaluate(() => counts)).toEqual([0, 3000]);

  const upgraded = await tabOn('large', 2);
  expect(await upgraded.evaluate(() => notes.count({ where: { body: { contains: '!' } } }))).toBe(3000);
  for (const tab of [leader, follower, upgraded]) await tab.close();
});

test('transactions from two tabs lose no update and repeat none, while the leader closes', async () => {
  const [leader, ...writers] = [await tabOn('counter'), await tabOn('counter'), await tabOn('counter')];
  await leader.evaluate(() => notes.insert({ id: 'count', text: '' }));
  const writing = writers.map((tab) =>
    tab.evaluate(async () => {
      for (let n = 0; n < 100; n++) {
        await db.transaction(async ({ collections: { notes } }) =>
          notes.update('count', { text: `${(await notes.get('count')).text}x` }),
        );
      }
    }),
  );
  await leader.evaluate(
    () => new Promise((resolve) => notes.watchOne('count', ({ text }) => text.length > 10 && resolve())),
  );
  await leader.close();
  await Promise.all(writing);
  expect(await writers[0].evaluate(async () => (await notes.get('count')).text.length)).toBe(200);
});
