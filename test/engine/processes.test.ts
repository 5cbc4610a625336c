import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { signToken } from '../../src/server/index.ts';
import { scratchDirectory, SECRET, serversOnPostgres, syncAll } from './devices.ts';

const startCloud = serversOnPostgres();

/** Gives the lines that the child printed. It is killed as soon as `enough` says so. */
async function runChild(settings, enough = () => false) {
  const script = fileURLToPath(new URL('child-device.ts', import.meta.url));
  const token = await signToken({ secret: SECRET, userId: 'ann' });
  const args = ['--expose-gc', '--import', 'tsx', script, JSON.stringify({ token, ...settings })];
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  onTestFinished(() => void child.kill('SIGKILL'));
  const lines = [];
  createInterface(child.stdout).on(
    'line',
    (line) => lines.push(JSON.parse(line)) && enough(lines) && child.kill('SIGKILL'),
  );
  const [code, signal] = await once(child, 'close');
  return { lines, ended: signal ?? code };
}

test('a process killed in mid-write reopens with every write that it acknowledged, and syncs them', async () => {
  const cloud = await startCloud();
  const directory = scratchDirectory();
  const acknowledged = [];
  for (const [prefix, count] of [
    ['p', 1],
    ['q', 150],
    ['r', 700],
  ]) {
    const { lines, ended } = await runChild(
      { job: 'write', directory, url: cloud.url, prefix },
      ({ length }) => length >= count,
    );
    expect(ended).toBe('SIGKILL');
    acknowledged.push(...lines.flatMap((id) => [`${id}a`, `${id}b`]));
  }
  const [reopened, other] = [await cloud.device('ann', { directory }), await cloud.device()];
  expect(await reopened.pets.getMany(acknowledged)).not.toContain(undefined);
  await syncAll(reopened, other);
  expect(await other.pets.find()).toEqual(await reopened.pets.find());
  expect((await other.pets.count()) % 2).toBe(0);
  expect([(await reopened.db.check()).ok, await reopened.db.stats()]).toMatchObject([
    true,
    { pendingSync: 0, conflicts: 0 },
  ]);
});

test('two processes on one file lose no update', async () => {
  const cloud = await startCloud();
  const device = await cloud.device();
  await device.pets.insert({ id: 'counter', name: 'Counter', weight: 0 });
  await Promise.all(
    [1, 2].map(() => runChild({ job: 'count', directory: device.directory, url: cloud.url })),
  );
  expect(await device.pets.get('counter')).toMatchObject({ weight: 600 });
});

test('a first sync of 70,000 records shows progress, keeps memory flat and resumes after a kill', async () => {
  const cloud = await startCloud();
  const source = await cloud.device('ann', { memory: true, sync: { fetch } });
  await source.pets.insertMany(
    Array.from({ length: 70_000 }, (_, i) => ({ name: `Pet ${i}`, notes: 'n'.repeat(200) })),
  );
  await source.sync();

  const settings = { job: 'pull', directory: scratchDirectory(), url: cloud.url };
  const first = await runChild(settings, (lines) => lines.at(-1).done >= 10_000);
  const second = await runChild(settings);
  expect([first.ended, first.lines[0].total, second.ended]).toEqual(['SIGKILL', 70_000, 0]);
  expect(second.lines[0].total).toBeLessThanOrEqual(60_000);
  expect(second.lines.at(-1).done).toBe(second.lines[0].total);
  // Holding on to the records would add 20 MB or more.
  expect(Math.max(...second.lines.map(({ heap }) => heap)) - second.lines[0].heap).toBeLessThan(8e6);
  expect(await (await cloud.device('ann', { directory: settings.directory })).pets.count()).toBe(70_000);
}, 180_000);
