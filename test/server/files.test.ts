import { createHash, randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { s3Store } from '../../src/server/files/s3-store.ts';
import { createSyncServer } from '../../src/server/index.ts';
import { open, scratchDirectory } from '../engine/devices.ts';
import { addPhoto, digest, filesUnder, MB, noise, photoOf, plain, sealed } from '../engine/photos.ts';
import { S3_KEYS as KEYS, startMinio } from '../support/minio.ts';
import { startNginx } from '../support/nginx.ts';
import { change, PERSONAL, SECRET, serverForTest, signIn, startServer } from './api.ts';
import { runCommand, startServerProcess } from './command.ts';
import { freePort, startPostgres } from './postgres.ts';

const scratch = mkdtempSync(join(tmpdir(), 'haversack-files-'));
let postgres, bucket, endpoint;

beforeAll(async () => {
  [bucket, postgres] = await Promise.all([startMinio('pets'), startPostgres()]);
  endpoint = bucket.endpoint;
});
afterAll(async () => {
  await Promise.all([bucket.close(), postgres.destroy()]);
  rmSync(scratch, { recursive: true });
});

const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');
const PAGE = Buffer.from('<script>alert(1)</script>');
const MANIFEST = Buffer.alloc(40);

async function transfer(url, { token }, headers, body = undefined) {
  const response = await fetch(url, {
    method: 'POST',
    headers: { authorization: `Bearer ${token}`, ...headers },
    body,
  });
  const bytes = Buffer.from(await response.arrayBuffer());
  const isJson = response.headers.get('content-type').startsWith('application/json');
  return { response, bytes, code: isJson ? JSON.parse(bytes).errors?.[0].extensions.code : undefined };
}
const put = (url, user, part, body, hash = sha256(body)) =>
  transfer(url, user, { 'haversack-upload': part, 'haversack-hash': hash }, body);
const get = (url, user, part) => transfer(url, user, { 'haversack-download': part });
const offer = (user, spaceId, name, size = PAGE.length) =>
  user.call('offerFile', { spaceId, file: { name }, size, sealed: false });

/** A device whose requests go to each of the addresses in turn. */
async function deviceOn(urls, { userId, token }, options = plain) {
  let turn = 0;
  const sync = {
    url: urls[0],
    getToken: () => token,
    auto: false,
    fetch: (_, init) => fetch(urls[turn++ % urls.length], init),
  };
  const db = await open({ userId, sync, ...options });
  return { db, pets: db.collections.pets };
}

describe.each(['folder', 's3'])('two instances on one %s store', (kind) => {
  const s3 = () => ({ endpoint, bucket: 'pets', prefix: 'app/one', ...KEYS });
  const directory = join(scratch, kind);
  let database, one, two;
  const objectsOf = async (name) =>
    (kind === 's3' ? await bucket.keys('app/one') : filesUnder(directory)).filter((path) =>
      path.includes(name),
    );

  beforeAll(async () => {
    database = await postgres.createDatabase();
    const options = {
      database,
      files: kind === 's3' ? { s3: s3() } : directory,
      limits: { fileBytes: 10 * MB },
    };
    [one, two] = [await startServer(options), await startServer(options)];
  });
  afterAll(() => Promise.all([one.close(), two.close()]));

  async function household() {
    const [ann, bob] = [await signIn(one.url), await signIn(two.url)];
    const space = await ann.createSpace();
    await ann.admit(space, bob);
    const name = randomBytes(16).toString('hex');
    const at = (part) => `${space.id}/${name}/${part}`;
    async function store() {
      await offer(ann, space.id, name);
      await Promise.all([put(one.url, ann, at(0), MANIFEST), put(two.url, ann, at(1), PAGE)]);
      expect(await offer(ann, space.id, name)).toEqual([]);
    }
    return { ann, bob, space, name, at, store };
  }

  test.each([
    ['plain', plain],
    ['encrypted', sealed],
  ])('carry a %s file whose parts meet either', async (_, options) => {
    const ann = await signIn(one.url);
    const [a, b] = [
      await deviceOn([one.url, two.url], ann, options),
      await deviceOn([two.url, one.url], ann, options),
    ];
    const bytes = noise(3 * MB + 1);
    await addPhoto(a, 'rex', bytes);
    await addPhoto(a, 'empty', noise(0));
    for (const { db } of [a, b]) await db.sync.now();
    expect([await photoOf(b, 'rex'), await photoOf(b, 'empty')]).toEqual([digest(bytes), digest(noise(0))]);
  });

  test('say which parts are missing, and make storing a file one commit', async () => {
    const { ann, bob, space, name, at } = await household();
    const keep = () => bob.call('keepFiles', { space, files: [{ name }] });
    const before = await keep();
    expect(await offer(ann, space.id, name)).toEqual([0, 1]);
    await put(two.url, ann, at(1), PAGE);
    expect([await offer(bob, space.id, name), await keep()]).toEqual([[0], { ...before, stored: [] }]);
    await put(one.url, bob, at(0), MANIFEST);
    await Promise.all([ann, bob, ann].map((user) => offer(user, space.id, name)));
    expect(await keep()).toMatchObject({ stored: [name], head: { seq: before.head.seq + 1 } });
  });

  test('give nothing to a stranger or a removed member, and take nothing from them or a viewer', async () => {
    const { ann, bob, space, name, at, store } = await household();
    const [eve, vic] = [await signIn(one.url), await signIn(one.url)];
    await ann.admit(space, vic, 'viewer');
    await store();
    expect((await get(one.url, bob, at(1))).bytes).toEqual(PAGE);
    await ann.call('removeMember', { space, userId: bob.userId });
    const other = randomBytes(16).toString('hex');
    await offer(ann, space.id, other);

    for (const user of [eve, bob, vic]) {
      await expect(offer(user, space.id, other)).rejects.toMatchObject({ code: 'forbidden' });
      expect((await put(two.url, user, `${space.id}/${other}/1`, PAGE)).code).toBe('forbidden');
      expect((await get(two.url, user, at(1))).code).toBe(user === vic ? undefined : 'forbidden');
      expect((await user.call('keepFiles', { space, files: [{ name }] })).stored).toEqual(
        user === vic ? [name] : [],
      );
      // Claiming the name in a space of one's own does not lead to the file.
      expect(await offer(user, 'personal', name)).toEqual([0, 1]);
      expect((await get(one.url, user, `personal/${name}/1`)).code).toBe('not-found');
    }
    expect((await get(one.url, { token: 'none' }, at(1))).response.status).toBe(401);
    expect(await objectsOf(other)).toEqual([]);
  });

  test('never serve a file as a page, nor change one that is stored', async () => {
    const { ann, space, name, at, store } = await household();
    await store();
    await put(one.url, ann, at(1), Buffer.alloc(PAGE.length));
    const { response, bytes } = await get(two.url, ann, at(1));
    expect(bytes).toEqual(PAGE);
    expect(Object.fromEntries(response.headers)).toMatchObject({
      'content-type': 'application/octet-stream',
      'content-disposition': 'attachment',
      'content-security-policy': "sandbox; default-src 'none'",
      'x-content-type-options': 'nosniff',
    });
    const link = await fetch(one.url, {
      headers: { authorization: `Bearer ${ann.token}`, 'haversack-download': at(1) },
    });
    expect(link.status).toBe(405);
    await expect(offer(ann, space.id, name, 7)).rejects.toThrow('Another file has this name');
  });

  test('refuse what is too large, damaged, unexpected or badly named, and store none of it', async () => {
    const { ann, space, name, at } = await household();
    await expect(offer(ann, space.id, name, 10 * MB + 1)).rejects.toMatchObject({ code: 'too-large' });
    await expect(offer(ann, space.id, '../x')).rejects.toMatchObject({ code: 'invalid-argument' });
    expect((await put(one.url, ann, at(1), PAGE)).code).toBe('not-found');
    await offer(ann, space.id, name);
    const refusals = [
      [at(1), Buffer.concat([PAGE, PAGE]), undefined, 'too-large'],
      [at(1), PAGE.subarray(1), undefined, 'corrupt'],
      [at(1), PAGE, sha256('another'), 'corrupt'],
      [at(2), PAGE, undefined, 'invalid-argument'],
      [`../${name}/1`, PAGE, undefined, 'invalid-argument'],
      [`${space.id}/../1`, PAGE, undefined, 'invalid-argument'],
    ];
    for (const [part, body, hash, code] of refusals)
      expect((await put(one.url, ann, part, body, hash)).code).toBe(code);
    expect(await objectsOf(name)).toEqual([]);
  });

  test('collect a file once, when both sweep, and spare one that is kept or may be hidden', async () => {
    const homes = [await household(), await household(), await household()];
    const [unused, kept, hidden] = homes;
    for (const { store } of homes) await store();
    await hidden.ann.push([[change('rex', { photo: '~x1.0123456789abcdef.AAAA' })]], hidden.space);
    await hidden.ann.call('keepFiles', {
      space: hidden.space,
      files: [{ name: hidden.name, collection: 'pets', id: 'rex' }],
    });
    await one.collectFiles();
    const names = homes.map(({ name }) => name);
    await postgres.query(database, 'update haversack_files set unused_since = 0 where name = any($1)', [
      names,
    ]);
    await kept.bob.call('keepFiles', { space: kept.space, files: [{ name: kept.name }] });
    expect((await Promise.all([one.collectFiles(), two.collectFiles()])).sort()).toEqual([0, 1]);
    expect((await Promise.all(names.map(objectsOf))).map(({ length }) => length)).toEqual([0, 2, 2]);
    expect((await get(one.url, unused.ann, unused.at(1))).code).toBe('not-found');
  });

  test('and a third, from `haversack serve`, that is killed in mid-upload', async () => {
    const flags =
      kind === 's3'
        ? ['--s3-bucket', 'pets', '--s3-endpoint', endpoint, '--s3-prefix', 'app/one']
        : ['--files', directory];
    const env = {
      HAVERSACK_SECRET: SECRET,
      DATABASE_URL: database,
      AWS_ACCESS_KEY_ID: KEYS.accessKeyId,
      AWS_SECRET_ACCESS_KEY: KEYS.secretAccessKey,
    };
    const third = await startServerProcess(env, flags);
    const ann = await signIn(one.url);
    const sent = [];
    let url = third.url;
    async function send(_, init) {
      const part = init.headers['haversack-upload']?.split('/')[2];
      if (part) sent.push(part);
      const response = await fetch(url, init);
      if (part === '2' && url === third.url) third.child.kill('SIGKILL');
      if (third.child.killed) await third.ended;
      return response;
    }
    const db = await open({
      ...plain,
      userId: ann.userId,
      sync: { url, getToken: () => ann.token, auto: false, fetch: send },
    });
    const bytes = noise(7 * MB);
    await addPhoto({ db, pets: db.collections.pets }, 'rex', bytes);
    await expect(db.sync.now()).rejects.toMatchObject({ code: 'offline' });
    url = one.url;
    await db.sync.now();
    expect(sent.filter((part) => part === '0' || part === '2')).toEqual(['0', '2']);
    const other = await deviceOn([two.url], ann);
    await other.db.sync.now();
    expect(await photoOf(other, 'rex')).toBe(digest(bytes));
  });
});

test.each([
  ['is down', async () => ({ endpoint: `http://127.0.0.1:${await freePort()}`, bucket: 'pets' })],
  ['has no such bucket', async () => ({ endpoint, bucket: 'none' })],
  ['refuses the key', async () => ({ endpoint, bucket: 'pets', secretAccessKey: 'another secret' })],
])('while the store %s, records sync and the file waits', async (_, s3) => {
  const { url } = await serverForTest({
    database: await postgres.createDatabase(),
    files: { s3: { ...KEYS, ...(await s3()) } },
  });
  const ann = await signIn(url);
  const device = await deviceOn([url], ann);
  await addPhoto(device, 'rex', noise(9));
  await expect(device.db.sync.now()).rejects.toThrow('cannot reach its file store');
  expect(device.db.sync.status).toMatchObject({ state: 'offline', pending: 0, pendingFiles: 1 });
  expect((await ann.pull(PERSONAL)).records).toHaveLength(1);
});

test('a bucket is listed and emptied past its first page', async () => {
  const store = s3Store({ endpoint, bucket: 'pets', prefix: 'paged', ...KEYS });
  const parts = Array.from({ length: 1010 }, (_, part) => String(part));
  for (let from = 0; from < parts.length; from += 10)
    await Promise.all(parts.slice(from, from + 10).map((part) => store.put(`space/file/${part}`, [PAGE])));
  expect((await store.list('space/file')).sort()).toEqual(parts.sort());
  await store.remove('space/file');
  expect(await bucket.keys('paged')).toEqual([]);
});

test("an embedded server keeps files beside its data, behind nginx's default limit, and audits them", async () => {
  const database = scratchDirectory();
  const events = [];
  const server = await serverForTest({ database, audit: (event) => events.push(event) });
  const nginx = await startNginx(server.url);
  onTestFinished(() => nginx.close());
  const device = await deviceOn([nginx.url], await signIn(server.url), sealed);
  const photo = await addPhoto(device, 'rex', noise(2 * MB));
  await device.db.sync.now();
  expect([filesUnder(join(database, 'files')).length, await device.db.files.evict(photo)]).toEqual([3, true]);
  expect(await photoOf(device, 'rex')).toBe(digest(noise(2 * MB)));
  const audited = events.filter(({ file }) => file).map(({ operation }) => operation);
  expect([...new Set(audited)]).toEqual(['offerFile', 'upload', 'download']);
});

test('settings that cannot work are refused at the start', async () => {
  const start = (files) => createSyncServer({ database: 'memory://', auth: { secret: SECRET }, files });
  await expect(start('s3://pets')).rejects.toThrow('`files` must be a directory, or { s3');
  await expect(start({ s3: { bucket: 'pets' } })).rejects.toThrow('files.s3.accessKeyId is missing');
  await expect(start({ s3: { ...KEYS, bucket: 'pets', prefix: '../x' } })).rejects.toThrow('files.s3.prefix');
  const { stderr } = await runCommand(['serve', '--s3-bucket', 'pets'], { HAVERSACK_SECRET: SECRET }).ended;
  expect(stderr).toContain('AWS_ACCESS_KEY_ID');
});
