import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { gunzipSync, gzipSync } from 'node:zlib';
import { serve } from '@hono/node-server';
import { Hono } from 'hono';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { collection, defineSchema, file } from '../../src/index.node.ts';
import { DOCUMENTS } from '../../src/protocol/graphql.ts';
import { signToken } from '../../src/server/index.ts';
import { open, scratchDirectory } from '../engine/devices.ts';
import { post, SECRET, serverForTest } from './api.ts';
import { startPostgres } from './postgres.ts';

const URL = 'http://127.0.0.1/api/sync';
let postgres, database, token;
beforeAll(async () => {
  postgres = await startPostgres();
  database = await postgres.createDatabase();
  token = await signToken({ secret: SECRET, userId: 'ann' });
});
afterAll(() => postgres.destroy());

const posting = (body, headers = { authorization: `Bearer ${token}` }) =>
  new Request(URL, { method: 'POST', body, headers, duplex: 'half' });

/** A body with no end, which counts what is taken of it. */
function endless() {
  const source = { bytes: 0 };
  const pull = (controller) => ((source.bytes += 1024), controller.enqueue(new Uint8Array(1024)));
  return Object.assign(source, { stream: new ReadableStream({ pull }, { highWaterMark: 0 }) });
}

test('devices sync records and files through Hono', async () => {
  const schema = defineSchema({
    version: 1,
    collections: { notes: collection(z.object({ text: z.string(), scan: file() })) },
  });
  const server = await serverForTest({ database, schema, files: scratchDirectory() });
  const app = new Hono().all('/sync/*', (context) => server.fetch(context.req.raw));
  const http = serve({ fetch: app.fetch, port: 0, hostname: '127.0.0.1', overrideGlobalObjects: false });
  await once(http, 'listening');
  onTestFinished(() => http.close().closeAllConnections());
  const url = `http://127.0.0.1:${http.address().port}/sync`;
  const device = () =>
    open({
      schema,
      userId: 'ann',
      directory: scratchDirectory(),
      sync: { url, getToken: () => token, auto: false },
    });
  const [phone, tablet] = [await device(), await device()];

  const [text, bytes] = [randomBytes(300_000).toString('base64'), randomBytes(300_000)];
  const scan = await phone.files.add(bytes, { name: 'scan.pdf', type: 'application/pdf' });
  await phone.collections.notes.insert({ id: 'note', text, scan });
  await phone.sync.now();
  await tablet.sync.now();
  expect((await tablet.collections.notes.get('note')).text === text).toBe(true);
  expect(bytes.equals(await tablet.files.read(scan))).toBe(true);
  expect(await post(url, token, new Uint8Array(17e6))).toMatchObject({ status: 413, code: 'too-large' });
});

test('a body is read only for a known user within the rate, and only up to the limit', async () => {
  const { fetch } = await serverForTest({
    database,
    limits: { requestBytes: 100_000, requestsPerMinute: 1 },
  });
  const authorization = `Bearer ${await signToken({ secret: SECRET, userId: 'bob' })}`;
  const [anonymous, large, late] = [endless(), endless(), endless()];
  const refused = await fetch(posting(anonymous.stream, {}));
  expect([refused.status, refused.headers.get('www-authenticate'), anonymous.bytes]).toEqual([
    401,
    'Bearer',
    0,
  ]);
  expect((await fetch(posting(large.stream, { authorization }))).status).toBe(413);
  expect(large.bytes).toBeLessThan(300_000);
  expect([(await fetch(posting(late.stream, { authorization }))).status, late.bytes]).toEqual([429, 0]);
});

test('bad bodies get the handler’s answers', async () => {
  const { fetch } = await serverForTest({ database });
  const answerTo = async (request) => {
    const response = await fetch(request);
    return [response.status, (await response.json()).errors[0].message];
  };
  const taken = posting('{}');
  await taken.text();
  const broken = new ReadableStream({ pull: (controller) => controller.error(new Error('Gone')) });
  for (const [request, status, says] of [
    [posting(gzipSync(Buffer.alloc(17e6))), 413, 'larger than'],
    [posting(`[${'{},'.repeat(200_000)}{}]`), 413, 'objects and lists'],
    [posting(undefined), 400, 'not JSON'],
    [posting(broken), 400, 'ended early'],
    [taken, 500, 'ahead of body parsers'],
    [new Request(URL), 405, 'by POST'],
  ]) {
    expect(await answerTo(request)).toEqual([status, expect.stringContaining(says)]);
  }
});

test('it compresses, answers for CORS, health and metrics, and refuses once closed', async () => {
  const origin = 'https://app.invalid';
  const { fetch, close } = await serverForTest({ database, cors: [origin], metrics: { token: 'scraper' } });
  const variables = { client: { protocol: 1, userId: 'ann' }, known: [] };
  const answer = await fetch(posting(gzipSync(JSON.stringify({ query: DOCUMENTS.spaces, variables }))));
  expect((await answer.json()).data.spaces).toMatchObject([{ id: 'personal' }]);

  const preflight = (from) => fetch(new Request(URL, { method: 'OPTIONS', headers: { origin: from } }));
  const allowed = await preflight(origin);
  expect([allowed.status, Object.fromEntries(allowed.headers)]).toMatchObject([
    204,
    { 'access-control-allow-origin': origin, 'access-control-allow-methods': 'POST', vary: 'Origin' },
  ]);
  expect((await preflight('https://other.invalid')).headers.has('access-control-allow-origin')).toBe(false);

  expect(await (await fetch(new Request(`${URL}/health?probe`))).json()).toEqual({ status: 'ok' });
  expect(await fetch(new Request(`${URL}/health`, { method: 'HEAD' }))).toMatchObject({
    status: 200,
    body: null,
  });
  expect((await fetch(new Request(`${URL}/metrics`))).status).toBe(401);
  const headers = { authorization: 'Bearer scraper', 'accept-encoding': 'gzip' };
  const scraped = await fetch(new Request(`${URL}/metrics`, { headers }));
  expect(gunzipSync(await scraped.arrayBuffer()).toString()).toContain(
    'haversack_http_responses_total{status="204"} 2',
  );
  await close();
  expect((await fetch(new Request(`${URL}/health`))).status).toBe(503);
});
