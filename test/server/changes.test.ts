import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { Webhook } from 'standardwebhooks';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { collection, defineSchema } from '../../src/index.node.ts';
import { createSyncServer } from '../../src/server/index.ts';
import { createLogger } from '../../src/server/logger.ts';
import { openPostgres } from '../../src/server/sql/postgres.ts';
import { change, eventually, PERSONAL, SECRET, serverForTest, signIn } from './api.ts';
import { startPostgres } from './postgres.ts';

const secret = `whsec_${Buffer.alloc(32, 'only for these tests').toString('base64')}`;
const schema = defineSchema({
  version: 2,
  collections: {
    pets: collection(
      z.object({ name: z.string(), born: z.date().optional(), fed: z.boolean().default(true) }),
    ),
    keys: collection(z.object({ code: z.string() }), { encrypted: ['code'] }),
  },
  migrations: { 2: { pets: ({ label }) => ({ name: label }) } },
});

let postgres;
beforeAll(async () => void (postgres = await startPostgres()));
afterAll(() => postgres.destroy());

async function onPostgres(options = {}) {
  const database = await postgres.createDatabase();
  const server = await serverForTest({ database, ...options });
  const sql = (statement) => postgres.query(database, statement);
  const kept = async () => [
    ...(await sql('table haversack_outbox')),
    ...(await sql('table haversack_deliveries')),
  ];
  return { database, server, sql, kept, ann: await signIn(server.url, 'ann') };
}

async function collect(server, name = 'index', options = undefined) {
  const changes = [];
  const stop = await server.onChange(name, (batch) => void changes.push(...batch), options);
  return { changes, stop, has: (count) => eventually(() => expect(changes).toHaveLength(count)) };
}

/** Verifies each message. `answer` gives the status, and may take its time. */
async function startReceiver() {
  const receiver = { changes: [], messages: [], answer: () => 204 };
  const http = createServer(async (request, response) => {
    const message = new Webhook(secret).verify(await text(request), request.headers);
    receiver.messages.push({ ...message, id: request.headers['webhook-id'], path: request.url });
    const status = await receiver.answer(message.data.changes);
    if (status < 300) receiver.changes.push(...message.data.changes);
    response.writeHead(status, { Location: '/elsewhere' }).end();
  });
  await once(http.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => http.close().closeAllConnections());
  return Object.assign(receiver, { url: `http://127.0.0.1:${http.address().port}/hook` });
}

function connect(url) {
  const database = openPostgres(url, 2, createLogger());
  onTestFinished(() => database.close());
  return database;
}

const recordIds = (changes) => changes.map(({ recordId }) => recordId);
const never = () => new Promise(() => {});

test('with one of two instances killed in mid-delivery, a listener and a webhook get every change in order', async () => {
  const database = await postgres.createDatabase();
  const receiver = await startReceiver();
  const options = { database, auth: { secret: SECRET }, webhooks: [{ url: receiver.url, secret }] };
  const child = fork(fileURLToPath(new URL('consumer-child.ts', import.meta.url)), {
    execArgv: ['--import', 'tsx'],
    env: { PATH: process.env.PATH, OPTIONS: JSON.stringify(options), STALL_AT: '05' },
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const [{ url }] = await once(child, 'message');
  const heard = [];
  child.on('message', ({ changes }) => heard.push(...changes));
  let stalled = 0;
  receiver.answer = (changes) => (recordIds(changes).includes('05') ? (stalled++, never()) : 204);

  const first = await signIn(url, 'ann');
  const spaces = [PERSONAL, await first.createSpace(), await first.createSpace()];
  const ids = Array.from({ length: 30 }, (_, n) => String(n).padStart(2, '0'));
  const write = (user, some) =>
    Promise.all(
      spaces.map(async (space) => {
        for (const id of some) await user.push([[change(id, { name: id })]], space);
      }),
    );
  await write(first, ids.slice(0, 10));
  await eventually(() =>
    expect([stalled, recordIds(heard).filter((id) => id === '05').length]).toEqual([3, 3]),
  );

  const survivor = await serverForTest(options);
  await survivor.onChange('index', (changes) => void heard.push(...changes));
  const second = await signIn(survivor.url, 'ann');
  await write(second, ids.slice(10, 20));
  // The first instance holds every space, so the second must not run ahead of it.
  expect([...heard, ...receiver.changes].filter(({ recordId }) => recordId >= '10')).toEqual([]);
  child.kill('SIGKILL');
  await once(child, 'exit');
  receiver.answer = () => 204;
  await write(second, ids.slice(20));

  await eventually(async () =>
    expect(await survivor.consumers.list()).toMatchObject([{ pending: 0 }, { pending: 0 }]),
  );
  for (const changes of [heard, receiver.changes]) {
    const firsts = [...new Map(changes.map((each) => [each.id, each])).values()];
    for (const { id } of spaces) expect(recordIds(firsts.filter(({ space }) => space === id))).toEqual(ids);
  }
  expect(recordIds(heard).filter((id) => id === '05')).toHaveLength(6);
  expect(await postgres.query(database, 'table haversack_deliveries')).toEqual([]);
}, 120_000);

test('a receiver that hangs, fails or redirects holds up no push, even with one connection', async () => {
  const receiver = await startReceiver();
  let release;
  receiver.answer = () => new Promise((resolve) => (release = resolve));
  const lines = [];
  const log = { info() {}, debug() {}, error() {}, warn: (fields) => lines.push(fields) };
  const { server, ann, kept } = await onPostgres({
    poolSize: 1,
    log,
    webhooks: [{ name: 'crm', url: receiver.url, secret }],
  });
  await ann.push([[change('a', {})]]);
  await eventually(() => expect(release).toBeDefined());
  for (const id of ['b', 'c']) await ann.push([[change(id, {})]]);
  expect(await server.consumers.list()).toEqual([{ name: 'crm', pending: 3, oldestAt: expect.any(Date) }]);

  const statuses = [307, 204];
  receiver.answer = () => statuses.shift();
  release(500);
  await eventually(async () => expect(await kept()).toEqual([]));
  expect(recordIds(receiver.changes)).toEqual(['a', 'b', 'c']);
  const [, redirected, taken] = receiver.messages;
  expect(taken).toEqual({ ...redirected, path: '/hook', type: 'records.changed' });
  expect(lines.map(({ error }) => error.message)).toEqual([
    'The webhook answered 500.',
    'The webhook answered 307.',
  ]);
  expect(lines[1].retryMs).toBeGreaterThanOrEqual(1000);
  expect(await (await fetch(server.url.replace('graphql', 'metrics'))).text()).toContain(
    'haversack_delivered_changes_total{consumer="crm",outcome="ok"} 3',
  );
});

test('on PGlite, a change has the record before and after, as the schema reads it', async () => {
  const receiver = await startReceiver();
  const server = await serverForTest({
    schema,
    webhooks: [{ url: receiver.url, secret, collections: ['keys'] }],
  });
  const ann = await signIn(server.url, 'ann');
  const { changes, has } = await collect(server);
  await ann.push([[change('rex', { label: 'Rex\0' })], [change('unknown', null)]]);
  const { pets } = server.admin.personal('ann').collections;
  await pets.update('rex', { born: new Date(0) });
  await pets.delete('rex');
  const home = await ann.createSpace();
  await ann.push([[change('door', { code: '~xabc' }, { collection: 'keys' })]], home);
  await has(4);

  const rex = { id: 'rex', name: 'Rex\0', fed: true };
  const common = {
    id: expect.any(String),
    space: 'personal',
    ownerId: 'ann',
    collection: 'pets',
    recordId: 'rex',
    at: expect.any(Date),
  };
  expect(changes.filter(({ space }) => space === 'personal')).toEqual([
    { ...common, userId: 'ann', before: null, after: rex },
    { ...common, userId: 'haversack:backend', before: rex, after: { ...rex, born: new Date(0) } },
    { ...common, userId: 'haversack:backend', before: { ...rex, born: new Date(0) }, after: null },
  ]);
  await eventually(() =>
    expect(receiver.changes).toMatchObject([
      { space: home.id, ownerId: null, after: { code: { sealed: 'abc' } } },
    ]),
  );
});

test('changes wait through a restart, whichever instance took them, and go once their consumer is removed', async () => {
  const { database, server, ann, kept } = await onPostgres();
  await ann.push([[change('before', {})]]);
  expect(await kept()).toEqual([]);

  const worker = await serverForTest({ database });
  await collect(worker);
  await worker.close();
  const many = Array.from({ length: 250 }, (_, n) =>
    change(
      `${1000 + n}`,
      { text: n < 3 ? 'x'.repeat(600_000) : '' },
      { collection: n < 150 ? 'cats' : 'dogs' },
    ),
  );
  await ann.push([many], PERSONAL, 'sent twice');
  await ann.push([many], PERSONAL, 'sent twice');
  await ann.push([
    [change('before', {}, { base: 'stale' })],
    [change('entry', {}, { collection: 'haversack_conflicts' })],
  ]);
  const sizes = [];
  const stop = await (
    await serverForTest({ database })
  ).onChange('index', (changes) => void sizes.push(changes.length));
  await eventually(async () => expect(await kept()).toEqual([]));
  expect(sizes).toEqual([1, 1, 100, 100, 48]);

  await stop();
  await ann.push([[change('dropped', {})]]);
  expect([await server.consumers.remove('index'), await server.consumers.remove('index')]).toEqual([
    true,
    false,
  ]);
  await ann.push([[change('after', {})]]);
  expect([await kept(), await server.consumers.list()]).toEqual([[], []]);
});

test('a space whose changes keep failing holds up no other, and its error’s text stays out of the log', async () => {
  const lines = [];
  const log = { info() {}, debug() {}, error() {}, warn: (fields) => lines.push(fields) };
  const { server, ann } = await onPostgres({ log });
  const delivered = [];
  await server.onChange('index', (changes) => {
    if (changes[0].ownerId === 'ann') throw new Error('Quotes a record');
    delivered.push(...changes);
  });
  await ann.push([[change('poison', {})]]);
  await eventually(() => expect(lines).not.toEqual([]));
  await (await signIn(server.url, 'bob')).push([[change('fine', {})]]);
  await eventually(() => expect(recordIds(delivered)).toEqual(['fine']));
  expect(JSON.stringify(lines)).not.toContain('Quotes');
});

test('under concurrent pushes, two instances deliver each change once and in order', async () => {
  const { database, server, ann, kept } = await onPostgres();
  const other = await serverForTest({ database });
  const heard = [];
  for (const each of [server, other]) await each.onChange('index', (changes) => void heard.push(...changes));
  const writers = [ann, await signIn(other.url, 'ann')].flatMap((user) => [user, user]);
  await Promise.all(
    writers.map(async (user, writer) => {
      for (let n = 0; n < 20; n++) await user.push([[change(`${writer}-${n}`, {})]]);
    }),
  );
  await eventually(async () => expect(await kept()).toEqual([]));
  expect(recordIds(heard)).toEqual((await ann.pull()).records.map(({ id }) => id));
});

test('onChange resolves only once the commits that cannot know of it have ended', async () => {
  const { database, server, ann, sql } = await onPostgres();
  await sql(`create function stall() returns trigger language plpgsql as
    $$ begin perform pg_advisory_xact_lock(1); return new; end $$`);
  await sql(`create trigger stall after insert on haversack_receipts
    for each row when (new.push_id = 'slow') execute function stall()`);
  let registered = false;
  const { both } = await connect(database).transaction('write', async (query) => {
    await query('select pg_advisory_xact_lock(1)');
    const slow = ann.push([[change('slow', {})]], PERSONAL, 'slow');
    await eventually(async () =>
      expect(await sql('select 1 from pg_locks where not granted')).toHaveLength(1),
    );
    const registering = server.onChange('index', () => {}).then(() => (registered = true));
    await eventually(async () => expect(await server.consumers.list()).toHaveLength(1));
    await (await signIn(server.url, 'bob')).push([[change('meanwhile', {})]]);
    expect(registered).toBe(false);
    return { both: Promise.all([slow, registering]) };
  });
  await both;
});

test('the same write after a restore has another id', async () => {
  const { server, ann, sql } = await onPostgres();
  const { changes, has } = await collect(server);
  const { commit } = await ann.push([[change('rex', {})]]);
  await eventually(async () => expect(await server.consumers.list()).toMatchObject([{ pending: 0 }]));
  await sql('truncate haversack_spaces, haversack_commits, haversack_records, haversack_receipts');
  expect((await ann.push([[change('rex', {})]])).commit.seq).toBe(commit.seq);
  await has(2);
  expect(changes[1].id).not.toBe(changes[0].id);
});

test('an erasure leaves deletes without contents, and no name on what waits in a shared space', async () => {
  const { server, ann, kept } = await onPostgres();
  await (await collect(server, 'index', { collections: ['pets'] })).stop();
  const bob = await signIn(server.url, 'bob');
  const home = await bob.createSpace();
  await bob.admit(home, ann);
  await ann.push([[change('rex', { name: 'Private' }), change('door', {}, { collection: 'keys' })]]);
  await ann.push([[change('tom', { name: 'Shared' })]], home);
  await server.admin.eraseUser('ann');
  await server.admin.spaces.delete(home.id);
  expect(JSON.stringify(await kept())).not.toContain('Private');

  const { changes } = await collect(server);
  await eventually(async () => expect(await kept()).toEqual([]));
  const gone = { before: null, after: null };
  expect(changes.filter(({ ownerId }) => ownerId === 'ann')).toMatchObject(
    Array(2).fill({ recordId: 'rex', ...gone }),
  );
  expect(changes.filter(({ space }) => space === home.id)).toMatchObject([
    { userId: 'haversack:erased', after: { name: 'Shared' } },
    { userId: 'haversack:backend', recordId: 'tom', ...gone },
  ]);
});

test('an erasure also empties what waits of a space that its owner had deleted', async () => {
  const { server, ann, kept } = await onPostgres();
  await (await collect(server)).stop();
  const home = await ann.createSpace();
  await ann.push([[change('rex', { name: 'Private' })]], home);
  await server.admin.spaces.delete(home.id);
  await server.admin.eraseUser('ann');
  expect(JSON.stringify(await kept())).not.toMatch(/Private|"ann"/);
});

test('a server warns at its start of a consumer that nobody runs', async () => {
  const { database, server, ann, sql } = await onPostgres();
  await (await collect(server, 'forgotten')).stop();
  await ann.push([[change('rex', {})]]);
  await sql(`update haversack_deliveries set due_at = due_at - interval '2 days'`);
  const lines = [];
  await serverForTest({
    database,
    log: { info() {}, debug() {}, warn() {}, error: (_, line) => lines.push(line) },
  });
  expect(lines).toEqual([expect.stringContaining('consumers.remove("forgotten")')]);
});

test('bad names and options are refused', async () => {
  const { server } = await onPostgres({ schema });
  await collect(server);
  await expect(collect(server)).rejects.toMatchObject({ code: 'in-use' });
  await expect(collect(server, 'two words')).rejects.toThrow("A consumer's name");
  await expect(collect(server, 'other', { collections: ['pest'] })).rejects.toThrow('"pest"');
  await expect(server.onChange('other')).rejects.toThrow('a function');
  await server.close();
  await expect(collect(server, 'other')).rejects.toMatchObject({ code: 'closed' });

  const url = 'http://127.0.0.1:1/hook';
  for (const [webhooks, says] of [
    [{ url, secret }, 'must be a list'],
    [[{ url: 'ftp://127.0.0.1/', secret }], 'webhooks[0].url'],
    [[{ url: 'http://user:password@127.0.0.1/', secret }], 'no user name or password'],
    [[{ url, secret: 'short' }], 'openssl rand'],
    [[{ url, secret, collection: 'pets' }], 'no option "collection"'],
    [[{ url, secret, collections: [] }], 'at least one'],
    [Array(2).fill({ url, secret }), 'a name of its own'],
  ]) {
    await expect(
      createSyncServer({ database: 'memory://', auth: { secret: SECRET }, webhooks }),
    ).rejects.toThrow(says);
  }
});
