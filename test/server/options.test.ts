import { once } from 'node:events';
import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { pino } from 'pino';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { z } from 'zod';
import { DOCUMENTS } from '../../src/protocol/graphql.ts';
import { collection } from '../../src/schema/collection.ts';
import { defineSchema } from '../../src/schema/define-schema.ts';
import { HaversackError } from '../../src/errors.ts';
import { createSyncServer, signToken } from '../../src/server/index.ts';
import { change, eventually, PERSONAL, post, SECRET, serverForTest, signIn } from './api.ts';
import { startPostgres } from './postgres.ts';

let postgres, database;
beforeAll(async () => {
  postgres = await startPostgres();
  database = await postgres.createDatabase();
});
afterAll(() => postgres.destroy());

const serve = (options = {}) => serverForTest({ database, ...options });
const outcomes = ({ results }) => results.map(({ code, status }) => code ?? status);

async function listenOnLoopback(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

test.each([
  [{ auth: undefined }, /no default secret/],
  [{ auth: { secret: '' } }, /secret is missing/],
  [{ auth: { jwksUrl: 'http://keys.invalid/jwks', issuer: 'i', audience: 'a' } }, /https/],
  [{ auth: { jwksUrl: 'https://keys.invalid/jwks' } }, /issuer and an audience/],
  [{ database: 'mysql://user:hunter2@db.invalid/app' }, /^`database` must be[^2]*$/],
  [{ database: undefined }, /`database` must be/],
  [{ auth: { secret: SECRET, authorizedParties: 'app' } }, /must list your apps/],
  [{ auth: { secret: SECRET, authorizedParties: [] } }, /must list your apps/],
  [{ auth: { secret: SECRET, clockToleranceSeconds: '5s' } }, /number from 0/],
  [{ databaseSchema: 'a"; drop table b; --' }, /`databaseSchema` must be/],
  [{ directDatabase: './data' }, /must both be postgres/],
  [{ limits: { recordByte: 1 } }, /no limit named "recordByte"/],
  [{ limits: { pageRecords: 0 } }, /at least 1/],
  [{ cors: ['https://app.invalid/'] }, /trailing slash/],
])('refuses to start with %j', async (options, message) => {
  await expect(createSyncServer({ database, auth: { secret: SECRET }, ...options })).rejects.toThrow(message);
});

test('schema rejects what does not fit, after migrating older records', async () => {
  const schema = defineSchema({
    version: 2,
    collections: { pets: collection(z.object({ name: z.string().min(1) })) },
    migrations: { 2: { pets: ({ title }) => ({ name: title }) } },
  });
  const ann = await signIn((await serve({ schema })).url);
  const answer = await ann.push([
    [change('old', { title: 'Rex' })],
    [change('good', { name: 'Rex' }, { schema: 2 }), change('bad', { name: '' }, { schema: 2 })],
    [change('newer', { name: 'Rex' }, { schema: 3 })],
    [change('other', {}, { collection: 'constructor' })],
  ]);
  expect(outcomes(answer)).toEqual(['applied', 'validation', 'upgrade-required', 'validation']);
  expect((await ann.pull()).records).toMatchObject([{ id: 'old', data: '{"title":"Rex"}', schema: 1 }]);
});

describe('authorize', () => {
  test('sees decoded records before and after, and its refusal holds back one unit', async () => {
    const seen = [];
    const authorize = async (request) => seen.push(request) && request.before?.locked !== true;
    const ann = await signIn((await serve({ authorize, limits: { pageRecords: 1 } })).url);
    const born = '~t2020-01-02T00:00:00.000Z';
    const { commit } = await ann.push([
      [change('a', { born, id: 'forged' })],
      [change('b', { locked: true })],
    ]);
    const base = commit.tag;
    const answer = await ann.push([
      [change('a', null, { base })],
      [change('c', {}), change('b', {}, { base })],
    ]);

    expect(outcomes(answer)).toEqual(['applied', 'forbidden']);
    expect((await ann.pull(PERSONAL, { after: 1 })).records).toMatchObject([{ id: 'a', data: null }]);
    const common = { userId: ann.userId, space: 'personal', collection: 'pets' };
    const record = { id: 'a', born: new Date('2020-01-02') };
    expect([seen[0], seen[2]]).toEqual([
      { ...common, before: null, after: record },
      { ...common, before: record, after: null },
    ]);
  });

  test('that throws fails the push, masked and with nothing stored, so that a resend can succeed', async () => {
    let broken = true;
    const authorize = ({ after }) => {
      if (broken && after.id === 'b') throw new HaversackError('unauthorized', 'internal detail');
      return true;
    };
    const ann = await signIn((await serve({ authorize })).url);
    const input = { space: PERSONAL, pushId: 'p', units: [[change('a', {})], [change('b', {})]] };
    const failed = await ann.send('push', input);
    expect(failed).toMatchObject({
      status: 500,
      code: 'server-error',
      message: expect.not.stringContaining('detail'),
    });
    expect((await ann.pull()).head).toBeNull();
    broken = false;
    expect(outcomes(await ann.call('push', input))).toEqual(['applied', 'applied']);
  });
});

test('a resend is answered from its receipt even after the limits were lowered', async () => {
  const ann = await signIn((await serve()).url);
  const units = [[change('a', {})], [change('b', {})]];
  const first = await ann.push(units, PERSONAL, 'p');
  const stricter = await signIn((await serve({ limits: { transactionRecords: 1 } })).url, ann.userId);
  expect(await stricter.push(units, PERSONAL, 'p')).toEqual(first);
});

test('a user past the rate gets 429 with Retry-After, while others are served', async () => {
  const { url } = await serve({ limits: { requestsPerMinute: 2 } });
  const [ann, bob] = [await signIn(url), await signIn(url)];
  await Promise.all([ann.pull(), ann.pull()]);
  const refused = await ann.send('pull', { space: PERSONAL, after: 0 });
  expect(refused).toMatchObject({ status: 429, code: 'rate-limited' });
  expect(refused.headers.get('retry-after')).toMatch(/^[1-9]\d?$/);
  expect((await bob.pull()).standing).toBe('ok');
});

describe('JWKS', () => {
  async function provider(rules = {}) {
    const state = { keys: [], down: false, silent: false, fetches: 0 };
    const http = createServer((_, response) => {
      state.fetches++;
      if (state.silent) return;
      response.writeHead(state.down ? 500 : 200).end(JSON.stringify({ keys: state.keys }));
    });
    const auth = { jwksUrl: await listenOnLoopback(http), issuer: 'issuer', audience: 'app', ...rules };
    const { url } = await serve({ auth });
    async function newKey(kid) {
      const { publicKey, privateKey } = await generateKeyPair('ES256');
      const sign = (claims = {}) =>
        new SignJWT({ sub: 'ann', iss: 'issuer', aud: 'app', ...claims })
          .setProtectedHeader({ alg: 'ES256', kid })
          .setExpirationTime('1d')
          .sign(privateKey);
      return { jwk: { ...(await exportJWK(publicKey)), kid }, sign };
    }
    const statusOf = async (token) => (await post(url, await token, { query: '{ __typename }' })).status;
    return { state, newKey, statusOf };
  }

  test('accepts a new key at once, and then no longer the retired one', async () => {
    const { state, newKey, statusOf } = await provider();
    const [old, fresh] = [await newKey('old'), await newKey('new')];
    state.keys = [old.jwk];
    expect(await statusOf(old.sign())).toBe(200);
    state.keys = [fresh.jwk];
    expect(await statusOf(fresh.sign())).toBe(200);
    expect(await statusOf(old.sign())).toBe(401);
  });

  test('refuses another issuer, another audience, and a public key used as a secret', async () => {
    const { state, newKey, statusOf } = await provider();
    const { jwk, sign } = await newKey('key');
    state.keys = [jwk];
    const confused = signToken({
      secret: JSON.stringify(jwk),
      userId: 'ann',
      issuer: 'issuer',
      audience: 'app',
    });
    const tokens = [sign({ iss: 'other' }), sign({ aud: 'other' }), confused];
    expect(await Promise.all(tokens.map(statusOf))).toEqual([401, 401, 401]);
  });

  test('answers 503, not 401, while the keys cannot be fetched', async () => {
    const { state, newKey, statusOf } = await provider();
    const { jwk, sign } = await newKey('key');
    Object.assign(state, { keys: [jwk], down: true });
    expect(await statusOf(sign())).toBe(503);
    state.down = false;
    expect(await statusOf(sign())).toBe(200);
  });

  function minutesPass(minutes) {
    vi.setSystemTime(Date.now() + minutes * 60_000);
    onTestFinished(() => vi.useRealTimers());
  }

  test('known keys last through an hour of outage, and a retired one ends with it', async () => {
    const { state, newKey, statusOf } = await provider();
    const [known, unknown] = [await newKey('known'), await newKey('unknown')];
    state.keys = [known.jwk];
    expect(await statusOf(known.sign())).toBe(200);
    state.down = true;
    for (const minutes of [11, 55]) {
      minutesPass(minutes);
      expect([await statusOf(known.sign()), await statusOf(unknown.sign())]).toEqual([200, 503]);
    }
    minutesPass(5);
    expect(await statusOf(known.sign())).toBe(503);
    Object.assign(state, { keys: [unknown.jwk], down: false });
    expect([await statusOf(known.sign()), await statusOf(unknown.sign())]).toEqual([401, 200]);
  });

  test('a retired key ends within ten minutes, though no token names a new one', async () => {
    const { state, newKey, statusOf } = await provider();
    const { jwk, sign } = await newKey('key');
    state.keys = [jwk];
    expect(await statusOf(sign())).toBe(200);
    state.keys = [];
    minutesPass(10.1);
    expect(await statusOf(sign())).toBe(401);
  });

  test('once the provider is known to be down, requests share one fetch and do not wait for it', async () => {
    const { state, newKey, statusOf } = await provider();
    const { jwk, sign } = await newKey('key');
    state.keys = [jwk];
    await statusOf(sign());
    minutesPass(11);
    state.down = true;
    await statusOf(sign());
    state.silent = true;
    for (let n = 0; n < 5; n++) expect(await statusOf(sign())).toBe(200);
    // Had each waited for a fetch of its own to time out, there would be seven.
    expect(state.fetches).toBeLessThan(5);
  });

  test.each([
    [['ours'], { client_id: 'ours' }, 200],
    [['ours'], { azp: 'ours' }, 200],
    [['ours'], { client_id: 'theirs' }, 401],
    [['ours'], { azp: 'theirs' }, 401],
    [['ours'], { azp: 'theirs', client_id: 'ours' }, 401],
    [['ours'], { azp: ['ours'] }, 401],
    [['ours'], { aud: 'theirs' }, 401],
    [['ours', null], {}, 200],
    [['ours', null], { azp: 'theirs' }, 401],
  ])('with authorizedParties %j, a token of %j gets %i', async (authorizedParties, claims, status) => {
    const { state, newKey, statusOf } = await provider({ audience: null, authorizedParties });
    const { jwk, sign } = await newKey('key');
    state.keys = [jwk];
    expect(await statusOf(sign({ aud: undefined, ...claims }))).toBe(status);
  });
});

test('a token may start a little ahead of the server’s clock, but not end behind it', async () => {
  const [usual, strict] = [
    await serve(),
    await serve({ auth: { secret: SECRET, clockToleranceSeconds: 0 } }),
  ];
  async function answer({ url }, starts, ends = '1h') {
    const token = new SignJWT({ sub: 'ann' })
      .setProtectedHeader({ alg: 'HS256' })
      .setNotBefore(starts)
      .setExpirationTime(ends);
    const { status, message } = await post(url, await token.sign(Buffer.from(SECRET)), {
      query: '{ __typename }',
    });
    return message ?? status;
  }
  expect([await answer(usual, '2s'), await answer(usual, '25s')]).toEqual([200, 200]);
  expect(await answer(usual, '5m')).toMatch(/not valid yet. Check the clocks/);
  expect(await answer(strict, '25s')).toMatch(/not valid yet/);
  expect(await answer(usual, '-1m', '-1s')).toMatch(/has expired/);
});

test('a socket and the cached token both end when the token does, and no sooner', async () => {
  const { url } = await serve();
  const withToken = async (expiresIn) =>
    signIn(url, 'ann', await signToken({ secret: SECRET, userId: 'ann', expiresIn }));
  const lasting = await (await withToken('10y')).listen();
  const ann = await withToken(3);
  const brief = await ann.listen();
  await eventually(() => expect(brief.closeCode).toBe(4403));
  await expect(ann.pull()).rejects.toMatchObject({ status: 401 });
  expect(lasting.closeCode).toBeUndefined();
});

test('takes gzip, and gives it to those who accept it', async () => {
  const { url } = await serve();
  const ann = await signIn(url);
  const variables = {
    client: ann.client,
    space: PERSONAL,
    pushId: 'p',
    units: [[change('a', { t: 'x'.repeat(5000) })]],
  };
  const zipped = gzipSync(JSON.stringify({ query: DOCUMENTS.push, variables }));
  expect((await post(url, ann.token, zipped, { 'content-encoding': 'gzip' })).data.push.commit.seq).toBe(1);
  expect((await post(url, ann.token, '{}', { 'content-encoding': 'gzip' })).status).toBe(400);
  const encodingFor = async (accepted) => {
    const body = { query: DOCUMENTS.pull, variables: { ...variables, after: 0 } };
    return (await post(url, ann.token, body, { 'accept-encoding': accepted })).headers.get(
      'content-encoding',
    );
  };
  expect(await Promise.all(['br, gzip', 'identity', 'gzip;q=0'].map(encodingFor))).toEqual([
    'gzip',
    null,
    null,
  ]);
});

test('CORS admits the listed origins only, on refusals too', async () => {
  const origin = 'https://app.invalid';
  const { url } = await serve({ cors: [origin] });
  const ask = async (method, origin) =>
    Object.fromEntries((await fetch(url, { method, headers: { origin } })).headers);
  expect(await ask('OPTIONS', origin)).toMatchObject({
    'access-control-allow-origin': origin,
    'access-control-allow-headers':
      'Authorization, Content-Type, Content-Encoding, haversack-upload, haversack-download, haversack-hash, haversack-recheck',
  });
  expect(await ask('POST', origin)).toMatchObject({
    'access-control-expose-headers': 'Retry-After',
    vary: 'Origin',
  });
  expect(await ask('OPTIONS', 'https://other.invalid')).not.toHaveProperty('access-control-allow-origin');
});

test('reports health, and metrics to the holder of their token', async () => {
  const { url } = await serve({ metrics: { token: 'scraper' } });
  const ann = await signIn(url);
  await ann.push([[change('a', {})], [change('b', {})]]);
  await ann.listen();
  expect(await (await fetch(new URL('/health', url))).json()).toEqual({ status: 'ok' });
  expect((await fetch(new URL('/metrics', url))).status).toBe(401);
  const text = await (
    await fetch(new URL('/metrics', url), { headers: { authorization: 'Bearer scraper' } })
  ).text();
  expect(text).toContain('haversack_pushed_units_total{status="applied"} 2');
  expect(text).toContain('haversack_open_sockets 1');
  expect(text).not.toContain(ann.userId);
});

test('the audit trail names reads and writes; neither it nor the log holds contents, tokens or codes', async () => {
  const [lines, events] = [[], []];
  const { url } = await serve({
    log: pino({ level: 'debug' }, { write: (line) => lines.push(line) }),
    audit: (event) => events.push(event),
    authorize: ({ after }) => after.id === 'a' || JSON.parse(after.text),
  });
  const [ann, bob] = [await signIn(url), await signIn(url)];
  const space = await ann.createSpace();
  await ann.push([[change('a', { text: 'classified' })]], space);
  await ann.push([[change('b', { text: 'classified' })]], space).catch(() => {});
  await bob.pull(space);
  const code = await ann.admit(space, bob);
  await bob.pull(space);

  const key = { collection: 'pets', id: 'a' };
  expect(events).toMatchObject([
    { operation: 'stateSpace', userId: ann.userId, space: space.id, outcome: 'ok' },
    { operation: 'push', commit: 2, written: [{ ...key, deleted: false, status: 'applied' }] },
    { operation: 'push', outcome: 'server-error' },
    { operation: 'pull', userId: bob.userId, outcome: 'unknown', read: [] },
    { operation: 'invite', role: 'editor' },
    { operation: 'join', space: space.id },
    { operation: 'pull', outcome: 'ok', read: [key] },
  ]);
  expect(lines.map((line) => JSON.parse(line).error?.type)).toContain('AuthorizeFailure(SyntaxError)');
  for (const secret of ['classified', ann.token, code])
    expect(lines + JSON.stringify(events)).not.toContain(secret);
});

test("mounts in someone else's HTTP server, under any path", async () => {
  const sync = await createSyncServer({ database, auth: { secret: SECRET } });
  onTestFinished(() => sync.close());
  const own = createServer((request, response) =>
    request.url === '/api/sync' ? sync.handler(request, response) : response.end('mine'),
  );
  const origin = await listenOnLoopback(own.on('upgrade', sync.upgrade));
  const ann = await signIn(`${origin}/api/sync`);
  const heard = await ann.listen();
  const { commit } = await ann.push([[change('a', {})]]);
  await eventually(() => expect(heard.hints).toEqual([{ spaceId: 'personal', tag: commit.tag }]));
  await sync.close();
  await expect(ann.pull()).rejects.toMatchObject({ status: 503 });
  expect(await (await fetch(origin)).text()).toBe('mine');
});

test('a graceful stop answers the push in flight, and tells sockets to go', async () => {
  let allow;
  const server = await serve({ authorize: () => new Promise((resolve) => (allow = resolve)) });
  const ann = await signIn(server.url);
  const heard = await ann.listen();
  const pushing = ann.push([[change('a', {})]]);
  await eventually(() => expect(allow).toBeDefined());
  const closing = server.close();
  await eventually(() => expect(heard.closeCode).toBe(1001));
  allow(true);
  expect(outcomes(await pushing)).toEqual(['applied']);
  await closing;
  await expect(fetch(server.url)).rejects.toThrow('fetch failed');
});
