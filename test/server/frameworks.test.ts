import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import express from 'express';
import Fastify from 'fastify';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { examplesOf } from '../../scripts/doc-examples.mjs';
import { root } from '../../scripts/run.mjs';
import { collection, defineSchema, openDatabase } from '../../src/index.node.ts';
import { freePort, startDaemon } from '../support/daemon.ts';
import { eventually, post, SECRET, serverForTest, signIn } from './api.ts';
import { startPostgres } from './postgres.ts';

let postgres, database;
beforeAll(async () => {
  postgres = await startPostgres();
  database = await postgres.createDatabase();
});
afterAll(() => postgres.destroy());

const schema = defineSchema({
  version: 1,
  collections: { notes: collection(z.object({ text: z.string() })) },
});

async function deviceOf(url, { userId, token }) {
  const sync = { url, getToken: () => token, auto: false };
  const db = await openDatabase({ name: 'app', schema, userId, memory: true, sync });
  onTestFinished(() => db.close());
  return db;
}

/** A device sends a small push as it is, and a large one gzipped. */
async function expectSyncThrough(url, user) {
  const [phone, tablet] = [await deviceOf(url, user), await deviceOf(url, user)];
  for (const text of ['small', randomBytes(1_500_000).toString('base64')]) {
    const { id } = await phone.collections.notes.insert({ text });
    await phone.sync.now();
    await tablet.sync.now();
    expect((await tablet.collections.notes.get(id))?.text === text).toBe(true);
  }
}

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/sync`;
}

test.each(['express', 'fastify', 'hono'])(
  'the docs’ recipe for %s syncs, hints and keeps the app’s own routes',
  async (name) => {
    const folder = mkdtempSync(join(tmpdir(), 'haversack-recipe-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    for (const { name, code } of examplesOf(join(root, 'docs/server.md')))
      if (name) writeFileSync(join(folder, name), code);
    writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
    symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction');
    const port = await freePort();
    const env = { PORT: String(port), DATABASE_URL: database, HAVERSACK_SECRET: SECRET };
    onTestFinished(
      await startDaemon(process.execPath, ['--import', 'tsx', join(folder, `${name}-app.ts`)], port, { env }),
    );

    const url = `http://127.0.0.1:${port}/sync`;
    const ann = await signIn(url);
    const heard = await ann.listen();
    await expectSyncThrough(url, ann);
    await eventually(() => expect(heard.hints).toHaveLength(2));
    expect(await (await fetch(`${url}/health`)).json()).toEqual({ status: 'ok' });
    const preflight = await fetch(url, { method: 'OPTIONS', headers: { origin: 'https://app.invalid' } });
    expect(preflight.headers.get('access-control-allow-origin')).toBe('*');
    expect((await post(url, undefined, {})).status).toBe(401);
    expect((await post(new URL('/echo', url), undefined, { data: 'mine' })).data).toBe('mine');
  },
);

test.each([
  ['raw', { type: 'application/json' }],
  ['raw', {}],
  ['text', { type: '*/*' }],
  ['json', {}],
])('syncs behind express.%s(%j)', async (parser, options) => {
  const { handler } = await serverForTest({ database });
  const url = await listen(
    createServer(express().use(express[parser]({ limit: '16mb', ...options }), handler)),
  );
  await expectSyncThrough(url, await signIn(url));
});

test('a body that express.raw() has read is still measured before it is parsed', async () => {
  const { handler } = await serverForTest({ database });
  const url = await listen(createServer(express().use(express.raw({ type: '*/*', limit: '32mb' }), handler)));
  const { token } = await signIn(url);
  for (const body of [`[${'{},'.repeat(1e6)}{}]`, `"${'x'.repeat(17e6)}"`]) {
    const answer = await post(url, token, gzipSync(body), { 'content-encoding': 'gzip' });
    expect(answer).toMatchObject({ status: 413, code: 'too-large' });
  }
});

test('behind an ordinary Fastify route the error names the cure, and the device keeps its work', async () => {
  const { handler } = await serverForTest({ database });
  const app = Fastify().post('/sync', (request, reply) => handler(request.raw, reply.hijack().raw));
  const url = `${await app.listen({ port: 0, host: '127.0.0.1' })}/sync`;
  onTestFinished(() => app.close());
  const db = await deviceOf(url, await signIn(url));
  await db.collections.notes.insert({ text: 'kept' });
  await expect(db.sync.now()).rejects.toMatchObject({
    code: 'server-error',
    message: expect.stringContaining('ahead of body parsers'),
  });
  expect([db.sync.status.pending, await db.rejections.list()]).toEqual([1, []]);
});
