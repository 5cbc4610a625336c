import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { file } from '../../src/index.node.ts';
import { signToken } from '../../src/server/index.ts';
import { startPostgres } from '../server/postgres.ts';
import { importReleased } from './build.ts';
import { codeOf, KEY, scratchDirectory, share, syncAll } from './world.ts';

const SECRET = 'a secret that is only for these tests';
const bytesOf = (size) => new Uint8Array(size).fill(size);

let postgres;
beforeAll(async () => void ([postgres] = await Promise.all([startPostgres(), importReleased()])), 400_000);
afterAll(() => postgres?.destroy());

async function startServer(age, database, port = 0) {
  const server = await (
    await codeOf(age)
  ).server.createSyncServer({ database, auth: { secret: SECRET }, files: scratchDirectory() });
  onTestFinished(() => server.close());
  return { ...server, ...(await server.listen({ port })) };
}

/** Today's app has three files: in the open, in an encrypted field of its own, and inside one that the released app knows. */
async function startDevice(age, url, userId) {
  const { collection, defineSchema, openDatabase } = (await codeOf(age)).haversack;
  const files = age === 'today' ? { photo: file().optional(), scan: file().optional() } : {};
  const chart = z.object({ note: z.string(), ...(age === 'today' && { xray: file().optional() }) });
  const pet = z.object({ name: z.string(), chart: chart.optional(), ...files });
  const encrypted = age === 'today' ? ['chart', 'scan'] : ['chart'];
  const schema = defineSchema({ version: 1, collections: { pets: collection(pet, { encrypted }) } });
  const sync = { url, getToken: () => signToken({ secret: SECRET, userId }), auto: false };
  const db = await openDatabase({ name: 'app', memory: true, userId, schema, getFieldKey: () => KEY, sync });
  onTestFinished(() => db.close());
  return { db, pets: db.collections.pets, sync: () => db.sync.now() };
}

async function addRex({ db, pets }, options = {}) {
  const [photo, scan, xray] = await Promise.all([1, 2, 3].map((size) => db.files.add(bytesOf(size))));
  await pets.insert({ id: 'rex', name: 'Rex', photo, scan, chart: { note: 'fine', xray } }, options);
}

async function expectFilesOn({ db, pets }) {
  const { photo, scan, chart } = await pets.get('rex');
  expect(await Promise.all([photo, scan, chart.xray].map(db.files.read))).toEqual(
    [1, 2, 3].map((size) => bytesOf(size)),
  );
}

test('a released app keeps the files that it does not know, through an edit, a conflict and a move', async () => {
  const database = await postgres.createDatabase();
  const server = await startServer('today', database);
  async function outlastGrace() {
    await server.collectFiles();
    await postgres.query(
      database,
      'update haversack_files set unused_since = 0 where unused_since is not null',
    );
    return server.collectFiles();
  }
  const [ann, bob] = [
    await startDevice('today', server.url, 'ann'),
    await startDevice('released', server.url, 'bob'),
  ];
  const [home, vet] = [await share(ann, bob), await share(ann, bob)];
  await addRex(ann, { space: home });
  await syncAll(ann, bob);
  await ann.pets.update('rex', { name: 'Rexy' });
  await bob.pets.update('rex', { name: 'Max' });
  await syncAll(ann, bob);
  expect(await outlastGrace()).toBe(0);
  const second = await startDevice('today', server.url, 'ann');
  await second.sync();
  await expectFilesOn(second);

  await bob.pets.move('rex', vet);
  await syncAll(bob, ann);
  expect(await outlastGrace()).toBe(3);
  const third = await startDevice('today', server.url, 'bob');
  await third.sync();
  await expectFilesOn(third);
  expect(bob.db.sync.status).toMatchObject({ state: 'idle', pending: 0 });
  await expect(bob.db.import(ann.db.export())).rejects.toMatchObject({ code: 'upgrade-required' });
});

test('against a released server records sync, and files wait with the reason until it is upgraded', async () => {
  const database = await postgres.createDatabase();
  const old = await startServer('released', database);
  const [a, b] = [await startDevice('today', old.url, 'ann'), await startDevice('today', old.url, 'ann')];
  await addRex(a);
  await expect(a.sync()).rejects.toThrow('too old to store files');
  expect(a.db.sync.status).toMatchObject({ state: 'error', pending: 0, pendingFiles: 3 });
  await b.sync();
  await expect(b.db.files.read((await b.pets.get('rex')).photo)).rejects.toThrow('too old to store files');
  await old.close();
  await startServer('today', database, old.port);
  await a.sync().catch(a.sync);
  await expectFilesOn(b);
});
