import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { change, SECRET, signIn } from './api.ts';
import { runCommand, startServerProcess } from './command.ts';

test.each([
  [['serve'], {}, /no default secret/],
  [['serve', '--port', 'http'], {}, /whole number/],
  [['token', 'ann'], {}, /Set HAVERSACK_SECRET/],
  [['token', 'ann', '--expires-in', 'soon'], { HAVERSACK_SECRET: SECRET }, /not a span of time/],
])('haversack %j fails with the cure', async (args, env, message) => {
  const { code, stdout, stderr } = await runCommand(args, env).ended;
  expect([code, stdout, stderr]).toEqual([1, '', expect.stringMatching(message)]);
});

test('serve keeps a second server out of its directory, and its data through a kill', async () => {
  const directory = await mkdtemp(join(tmpdir(), 'haversack-serve-'));
  onTestFinished(() => rm(directory, { recursive: true, force: true }));
  const env = { HAVERSACK_SECRET: SECRET, DATABASE_URL: join(directory, 'data') };
  const [config, trail] = [join(directory, 'rules.mjs'), join(directory, 'audit.jsonl')];
  await writeFile(config, 'export default { authorize: ({ after }) => after.id !== "b" };');

  const first = await startServerProcess(env, ['--config', config]);
  const token = (await runCommand(['token', 'ann'], env).ended).stdout.trim();
  await (await signIn(first.url, 'ann', token)).push([[change('a', {})], [change('b', {})]]);
  await expect(startServerProcess(env)).rejects.toThrow(`Another server (process ${first.child.pid}`);
  first.child.kill('SIGKILL');
  await first.ended;

  const second = await startServerProcess(env, ['--audit-log', trail]);
  expect((await (await signIn(second.url, 'ann', token)).pull()).records).toMatchObject([{ id: 'a' }]);
  second.child.kill('SIGTERM');
  const { code, stdout } = await second.ended;
  expect(code).toBe(0);
  expect(
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).msg),
  ).toEqual(['listening', 'stopped']);
  expect(JSON.parse(await readFile(trail, 'utf8'))).toMatchObject({ userId: 'ann', read: [{ id: 'a' }] });
}, 180_000);
