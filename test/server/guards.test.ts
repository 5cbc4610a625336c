import { gzipSync } from 'node:zlib';
import { getIntrospectionQuery } from 'graphql';
import { SignJWT, UnsecuredJWT } from 'jose';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { DOCUMENTS } from '../../src/protocol/graphql.ts';
import { fingerprint } from '../../src/protocol/space-id.ts';
import { signToken } from '../../src/server/index.ts';
import { change, eventually, listenTo, PERSONAL, post, SECRET, signIn, startServer } from './api.ts';

const MB = 1024 * 1024;
let server, ann, home;

beforeAll(async () => {
  server = await startServer({ limits: { socketsPerUser: 2 } });
  ann = await signIn(server.url, 'ann');
  home = await ann.createSpace();
  await ann.push([[change('diary', { text: 'private' })]]);
  await ann.push([[change('list', { text: 'shared' })]], home);
});
afterAll(() => server.close());

// Whatever was tried, the server goes on serving and Ann's data is as she left it.
afterEach(async () => {
  expect((await ann.pull()).records).toMatchObject([{ id: 'diary', data: '{"text":"private"}' }]);
  expect((await ann.pull(home)).records).toMatchObject([{ id: 'list', data: '{"text":"shared"}' }]);
});

const client = (userId) => `client: { protocol: 1, userId: "${userId}" }`;
const pullText = (userId, space) =>
  `{ pull(${client(userId)}, space: { id: "${space}" }, after: 0) { standing head { seq } records } }`;
const pushText = (userId, space, pushId = 'p') => `mutation {
  push(${client(userId)}, space: { id: "${space}" }, pushId: "${pushId}", units: [[
    { collection: "pets", id: "planted", data: "{}", version: 1, schema: 1, base: null }
  ]]) { standing results }
}`;
const changesText = (userId) => `subscription { changes(${client(userId)}) { spaceId tag } }`;

describe("a request for Ann's data", () => {
  const key = new TextEncoder().encode(SECRET);
  const claims = (payload) => new SignJWT(payload).setProtectedHeader({ alg: 'HS256' });
  const badTokens = {
    'no token': () => undefined,
    'text that is no token': () => 'nonsense',
    "another secret's token": () => signToken({ secret: 'another secret', userId: 'ann' }),
    'an expired token': () => signToken({ secret: SECRET, userId: 'ann', expiresIn: -5 }),
    'an unsigned token': () => new UnsecuredJWT({ sub: 'ann' }).setExpirationTime('1h').encode(),
    'a token that never ends': () => claims({ sub: 'ann' }).sign(key),
    'a token that names nobody': () => claims({ sub: '' }).setExpirationTime('1h').sign(key),
  };

  test.each(Object.keys(badTokens))('with %s reads, writes and hears nothing', async (name) => {
    const token = await badTokens[name]();
    for (const query of [pullText('ann', 'personal'), pushText('ann', 'personal')]) {
      expect(await post(server.url, token, { query })).toMatchObject({
        status: 401,
        code: 'unauthorized',
        data: undefined,
      });
    }
    const heard = listenTo(server.url, token, { query: changesText('ann') });
    await eventually(() => expect(heard).toEqual({ hints: [], errors: [], closeCode: 4403 }));
  });

  test("with another user's token reads, writes and hears nothing", async () => {
    const { token } = await signIn(server.url);
    for (const query of [
      pullText('ann', 'personal'),
      pushText('ann', 'personal'),
      pullText('ann', home.id),
    ]) {
      expect(await post(server.url, token, { query })).toMatchObject({ status: 401, code: 'unauthorized' });
    }
    const heard = listenTo(server.url, token, { query: changesText('ann') });
    await eventually(() => expect(heard.errors).toMatchObject([{ extensions: { code: 'unauthorized' } }]));
    expect(heard.hints).toEqual([]);
  });

  test("cannot name her personal space by the server's key for it", async () => {
    const bob = await signIn(server.url);
    const query = pullText(bob.userId, `personal-${fingerprint('ann')}`);
    expect((await post(server.url, bob.token, { query })).code).toBe('invalid-argument');
    expect((await bob.pull()).records).toEqual([]);
  });
});

describe('a stranger', () => {
  test('gets the same answers about a space as about one that does not exist', async () => {
    const bob = await signIn(server.url);
    async function answersAbout(id) {
      const space = { id, anchor: { seq: 1, tag: 'guess' } };
      const answers = await Promise.all([
        post(server.url, bob.token, { query: pullText(bob.userId, id) }),
        post(server.url, bob.token, { query: pushText(bob.userId, id) }),
        bob.send('spaces', { known: [space] }),
        bob.send('records', { space, keys: [{ collection: 'pets', id: 'list' }] }),
        bob.send('removeMember', { space, userId: 'ann' }),
        bob.send('knownCommits', { spaceId: id, commits: [space.anchor] }),
        bob.send('invite', { spaceId: id, role: 'editor' }),
        bob.send('requestRestatement', { spaceId: id }),
        bob.send('stateSpace', {
          spaceId: id,
          name: 'x',
          members: [{ userId: bob.userId, role: 'editor', version: 9 }],
        }),
      ]);
      return answers.map(({ data, code, message }) =>
        JSON.stringify({ data, code, message }).replaceAll(id, ''),
      );
    }
    const answers = await answersAbout(home.id);
    expect(answers).toEqual(await answersAbout(`${fingerprint('ann')}-${'0'.repeat(32)}`));
    expect(answers.map((text) => /"(unknown|forbidden)"/.exec(text)?.[1])).toEqual([
      ...Array(5).fill('unknown'),
      ...Array(4).fill('forbidden'),
    ]);
  });

  test("hears nothing of another's space, and neither does a former member", async () => {
    const [owner, former, stranger] = await Promise.all([1, 2, 3].map(() => signIn(server.url)));
    const space = await owner.createSpace();
    await owner.admit(space, former);
    await owner.call('removeMember', { space, userId: former.userId });
    for (const outsider of [former, stranger]) {
      const heard = await outsider.listen();
      await owner.push([[change(outsider.userId, {})]], space);
      await owner.push([[change(outsider.userId, {})]]);
      const { commit } = await outsider.push([[change('own', {})]]);
      await eventually(() => expect(heard.hints).toEqual([{ spaceId: 'personal', tag: commit.tag }]));
    }
  });

  test('gets only so many guesses at an invitation, however they are sent', async () => {
    const bob = await signIn(server.url);
    const join = (code) => `join(${client(bob.userId)}, code: "${code}")`;
    const batch = await post(server.url, bob.token, {
      query: `mutation { a: ${join('A')} b: ${join('B')} }`,
    });
    expect(batch.code).toBe('too-large');

    const guesses = Array.from({ length: 30 }, (_, n) =>
      post(server.url, bob.token, { query: `mutation { ${join(n)} }` }),
    );
    const limited = (await Promise.all(guesses)).filter(({ code }) => code !== 'invalid-invitation');
    expect(limited).toMatchObject(Array(10).fill({ status: 429, code: 'rate-limited' }));
    expect(Number(limited[0].headers.get('retry-after'))).toBeGreaterThan(3000);
  });
});

test('a viewer reads, but cannot write, invite or promote themself', async () => {
  const viewer = await signIn(server.url);
  await ann.admit(home, viewer, 'viewer');
  const [{ rev }] = (await viewer.pull(home)).records;
  const forbidden = [{ status: 'rejected', code: 'forbidden' }];
  expect((await viewer.push([[change('list', null, { base: rev })]], home)).results).toMatchObject(forbidden);
  const { data } = await post(server.url, viewer.token, { query: pushText(viewer.userId, home.id) });
  expect(data.push.results).toMatchObject(forbidden);
  expect((await viewer.send('invite', { spaceId: home.id, role: 'editor' })).code).toBe('forbidden');
  const members = [{ userId: viewer.userId, role: 'editor', version: 9 }];
  expect((await viewer.send('stateSpace', { spaceId: home.id, name: 'x', members })).code).toBe('forbidden');
});

describe('limits', () => {
  const sized = (id, bytes) => change(id, { t: 'x'.repeat(bytes - '{"t":""}'.length) });
  const nested = (id, levels) =>
    change(id, {}, { data: `${'{"a":'.repeat(levels)}"[{\\"["${'}'.repeat(levels)}` });

  test('a record past a limit, or that is no object, is rejected alone', async () => {
    const bob = await signIn(server.url);
    const outcomes = async (...changes) =>
      (await bob.push(changes.map((one) => [one]))).results.map(({ code, status }) => code ?? status);
    expect(await outcomes(sized('a', 4 * MB))).toEqual(['applied']);
    expect(
      await outcomes(sized('b', 4 * MB + 1), nested('c', 64), nested('d', 65), nested('e', 200_000)),
    ).toEqual(['too-large', 'applied', 'too-large', 'too-large']);
    const texts = ['[]', 'null', '{', '', '{"a":"\0"}'];
    expect(await outcomes(...texts.map((data, n) => change(`t${n}`, {}, { data })))).toEqual(
      Array(5).fill('validation'),
    );
  });

  test('a push past 1,000 records or 8 MB is refused whole', async () => {
    const bob = await signIn(server.url);
    const many = Array.from({ length: 1001 }, (_, n) => [change(`r${n}`, {})]);
    await expect(bob.push(many)).rejects.toMatchObject({ code: 'too-large', message: /1001 records/ });
    await expect(bob.push(['a', 'b', 'c'].map((id) => [sized(id, 3 * MB)]))).rejects.toMatchObject({
      code: 'too-large',
    });
    expect((await bob.push(many.slice(1))).commit.seq).toBe(1);
  });

  test('a request past 16 MB is refused, whether declared, streamed or compressed', async () => {
    const body = Buffer.alloc(16 * MB + 1, ' ');
    const refused = { status: 413, code: 'too-large' };
    expect(await post(server.url, ann.token, body)).toMatchObject(refused);
    expect(await post(server.url, ann.token, gzipSync(body), { 'content-encoding': 'gzip' })).toMatchObject(
      refused,
    );
    const headers = { authorization: `Bearer ${ann.token}` };
    const streamed = await fetch(server.url, {
      method: 'POST',
      headers,
      body: new Blob([body]).stream(),
      duplex: 'half',
    });
    expect(streamed.status).toBe(413);
  });

  const doubling = Array.from(
    { length: 40 },
    (_, n) => `fragment f${n} on Query { ...f${n + 1} ...f${n + 1} }`,
  );
  test.each([
    ['levels deep', `{ __type(name: "Query") ${'{ ofType '.repeat(20)}{ name }${'}'.repeat(20)} }`],
    ['aliases', `{ ${Array.from({ length: 5 }, (_, n) => `a${n}: __typename`).join(' ')} }`],
    ['tokens', `{ ${'__typename '.repeat(1001)} }`],
    ['tokens', `{ ...f0 } ${doubling.join(' ')} fragment f40 on Query { __typename }`],
    ['tokens', '{ ...a } fragment a on Query { ...a }'],
    ['characters', `{ __typename } #${'x'.repeat(100_000)}`],
  ])('a query with too many %s is refused (%#)', async (what, query) => {
    const { code, message } = await post(server.url, ann.token, { query });
    expect([code, message]).toEqual(['too-large', expect.stringContaining(what)]);
  });

  test('introspection fits within the limits', async () => {
    const { data } = await post(server.url, ann.token, { query: getIntrospectionQuery() });
    expect(data.__schema.queryType.name).toBe('Query');
  });

  test('a lookup of more than 1,000 things is refused', async () => {
    const many = (item) => Array(1001).fill(item);
    const answers = await Promise.all([
      ann.send('records', { space: PERSONAL, keys: many({ collection: 'pets', id: 'a' }) }),
      ann.send('knownCommits', { spaceId: 'personal', commits: many({ seq: 1, tag: 't' }) }),
      ann.send('spaces', { known: many(home) }),
    ]);
    expect(answers.map(({ code }) => code)).toEqual(Array(3).fill('too-large'));
  });

  test('a socket past the limit, or an oversized message, is closed', async () => {
    const bob = await signIn(server.url);
    const oversized = listenTo(server.url, bob.token, { query: 'x'.repeat(100_000) });
    await eventually(() => expect(oversized.closeCode).toBe(1009));
    const cat = await signIn(server.url);
    await Promise.all([cat.listen(), cat.listen()]);
    const third = listenTo(server.url, cat.token, { query: changesText(cat.userId) });
    await eventually(() => expect(third.closeCode).toBe(1013));
  });
});

describe('a malformed request', () => {
  test.each([
    ['broken JSON', '{'],
    ['bytes that are not UTF-8', Buffer.from([0x22, 0xff, 0x22])],
    ['null', 'null'],
    ['a batch', [{ query: '{ __typename }' }]],
    ['broken GraphQL', { query: '{' }],
    ['an unknown field', { query: '{ secrets }' }],
    ['missing variables', { query: DOCUMENTS.pull }],
    ['a subscription by POST', { query: changesText('ann') }],
  ])('with %s gets 400', async (_, body) => {
    expect(await post(server.url, ann.token, body)).toMatchObject({ status: 400, code: 'invalid-argument' });
  });

  test.each([
    ['no list', {}],
    ['an empty unit', [[]]],
    ['a null change', [[null]]],
    ['a record twice', [[change('a', {})], [change('a', {})]]],
    ['NUL in an id', [[change('a\0', {})]]],
    ['half an emoji in an id', [[change('\ud83d', {})]]],
    ['a bad collection', [[change('a', {}, { collection: 'a/b' })]]],
    ['an object for data', [[change('a', {}, { data: {} })]]],
    ['a fractional version', [[change('a', {}, { version: 1.5 })]]],
  ])('whose units have %s is refused', async (_, units) => {
    await expect(ann.push(units)).rejects.toMatchObject({ code: 'invalid-argument' });
  });

  test('of another protocol version is told which side to upgrade', async () => {
    const variables = { client: { protocol: 3, userId: 'ann' }, known: [] };
    const { code, message } = await post(server.url, ann.token, { query: DOCUMENTS.spaces, variables });
    expect([code, message]).toEqual(['upgrade-required', expect.stringContaining('Upgrade the server')]);
  });

  test('cannot run a mutation over the socket', async () => {
    const heard = listenTo(server.url, ann.token, { query: pushText('ann', 'personal') });
    await eventually(() =>
      expect(heard.errors).toMatchObject([{ extensions: { code: 'invalid-argument' } }]),
    );
  });
});
