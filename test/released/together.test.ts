import pg from 'pg';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { z } from 'zod';
import { startPostgres } from '../server/postgres.ts';
import { importReleased } from './build.ts';
import { all, eventually, KEY, RICH, share, startDevice, startServer, syncAll } from './world.ts';

let postgres;
beforeAll(async () => void ([postgres] = await Promise.all([startPostgres(), importReleased()])), 400_000);
afterAll(() => postgres?.destroy());

describe.each([
  ['released', 'released', 'today'],
  ['today', 'today', 'released'],
  ['released', 'today', 'today'],
  ['today', 'released', 'today'],
  ['released', 'today', 'released'],
])('the owner’s device %s, a member’s %s, the server %s', (annsAge, bobsAge, serversAge) => {
  /** Ann and Bob share a space that holds Rex. */
  async function household({ server: serverOptions, ...options } = {}) {
    const database = await postgres.createDatabase();
    const server = await startServer(serversAge, database, serverOptions);
    const ann = await startDevice(annsAge, server.url, 'ann', { ...options });
    const bob = await startDevice(bobsAge, server.url, 'bob', { ...options });
    const space = await share(ann, bob);
    await ann.pets.insert({ id: 'rex', name: 'Rex', kilos: 10 }, { space });
    await syncAll(ann, bob);
    async function expectOnBoth(collection, records) {
      await syncAll(ann, bob, ann);
      expect([await all(ann[collection]), await all(bob[collection])]).toEqual([records, records]);
      expect([ann.db.sync.status.pending, bob.db.sync.status.pending]).toEqual([0, 0]);
    }
    return { ann, bob, space, server, expectOnBoth };
  }

  test('values of every kind, a gzipped push and a delete arrive as they were written', async () => {
    const { ann, bob, space, expectOnBoth } = await household({ server: { version: 1 } });
    const long = { id: 'long', name: 'word '.repeat(20_000) };
    await ann.pets.insertMany([long, RICH], { space });
    await bob.pets.delete('rex');
    await expectOnBoth('pets', [long, RICH]);
  });

  test('hints bring changes with no call to sync', async () => {
    const { ann, bob } = await household({ auto: true });
    for (const [writer, reader, kilos] of [
      [ann, bob, 11],
      [bob, ann, 12],
    ]) {
      await writer.pets.update('rex', { kilos });
      await eventually(async () => expect(await reader.pets.get('rex')).toMatchObject({ kilos }));
    }
  });

  test('conflicts merge by field, add up in a resolver, and wait for the user', async () => {
    const { ann, bob, space, expectOnBoth } = await household();
    await ann.counters.insert({ id: 'meals', count: 0 }, { space });
    await ann.notes.insert({ id: 'note', text: 'base' }, { space });
    await syncAll(ann, bob);
    await ann.pets.update('rex', { name: 'Max', born: RICH.born });
    await bob.pets.update('rex', { name: 'Rexy', kilos: 11 });
    for (const [device, count, text] of [
      [ann, 1, 'hers'],
      [bob, 2, 'his'],
    ]) {
      await device.counters.update('meals', { count });
      await device.notes.update('note', { text });
    }
    await syncAll(ann, bob);

    const log = await bob.db.conflicts.list();
    expect(log.find(({ resolved }) => resolved)).toMatchObject({ theirs: { name: 'Max' } });
    const open = log.find(({ resolved }) => !resolved);
    expect(open).toMatchObject({ base: { text: 'base' }, mine: { text: 'his' }, theirs: { text: 'hers' } });
    await bob.db.conflicts.resolve(open.id, { id: 'note', text: 'both' });
    await expectOnBoth('pets', [{ id: 'rex', name: 'Rexy', kilos: 11, born: RICH.born }]);
    await expectOnBoth('counters', [{ id: 'meals', count: 3 }]);
    await expectOnBoth('notes', [{ id: 'note', text: 'both' }]);
  });

  test('a transaction applies once though its answer is lost, and a refused one not at all', async () => {
    const { ann, bob, space, expectOnBoth } = await household();
    await ann.counters.insert({ id: 'pets', count: 1 }, { space });
    await syncAll(ann, bob);
    const adopt = (device, name) =>
      device.db.transaction(async ({ collections: { pets, counters } }) => {
        await pets.insert({ id: name, name }, { space });
        await counters.update('pets', { count: (await counters.get('pets')).count + 1 });
      });
    await adopt(bob, 'Tom');
    bob.losesAnswers = true;
    await expect(bob.sync()).rejects.toMatchObject({ code: 'offline' });
    bob.losesAnswers = false;
    await ann.sync();
    await adopt(ann, 'Banned');

    await expectOnBoth('counters', [{ id: 'pets', count: 2 }]);
    expect((await all(ann.pets)).map(({ name }) => name)).toEqual(['Tom', 'Rex']);
    expect(await ann.db.rejections.list()).toMatchObject([{ code: 'forbidden' }, { code: 'forbidden' }]);
  });

  test('a move takes a record out of the space with its unsent edit, and another brings one in', async () => {
    const { ann, bob, space } = await household();
    await bob.pets.insert(RICH);
    await bob.sync();
    await ann.pets.update('rex', { kilos: 11 });
    await ann.pets.move('rex', 'personal');
    await bob.pets.move('rich', space);
    await syncAll(bob, ann, bob, ann);
    expect([await all(ann.pets), await all(bob.pets)]).toEqual([
      [{ id: 'rex', name: 'Rex', kilos: 11 }, RICH],
      [RICH],
    ]);
    expect([await ann.pets.spaceOf('rex'), await bob.pets.spaceOf('rich')]).toEqual(['personal', space]);
  });

  test('encrypted fields merge and survive a rotation, and never travel as plain text', async () => {
    const { ann, bob, expectOnBoth } = await household();
    await ann.pets.update('rex', { diagnosis: 'classified' });
    await bob.pets.update('rex', { kilos: 11 });
    await expectOnBoth('pets', [{ id: 'rex', name: 'Rex', kilos: 11, diagnosis: 'classified' }]);

    const fresh = new Uint8Array(32).fill(8);
    await bob.reopen(bobsAge, { keys: [fresh, KEY] });
    await bob.pets.update('rex', { diagnosis: 'classified again' });
    await bob.sync();
    await ann.reopen(annsAge, { keys: [fresh, KEY] });
    await ann.sync();
    await ann.reopen(annsAge, { keys: fresh });
    await expectOnBoth('pets', [{ id: 'rex', name: 'Rex', kilos: 11, diagnosis: 'classified again' }]);
    expect([ann.traffic, bob.traffic].join()).not.toContain('classified');
  });

  test('an app keeps a field that it does not know', async () => {
    const { ann, bob } = await household();
    await ann.reopen(annsAge, { more: { colour: z.string().optional() } });
    await ann.pets.update('rex', { colour: 'brown' });
    await syncAll(ann, bob);
    await bob.pets.update('rex', { kilos: 11 });
    await syncAll(bob, ann);
    expect(await all(ann.pets)).toEqual([{ id: 'rex', name: 'Rex', kilos: 11, colour: 'brown' }]);
  });

  test('a newer app migrates an older one’s records, and the older waits with its work until it is updated', async () => {
    const { ann, bob, space, expectOnBoth } = await household({ server: { version: 2 } });
    await ann.reopen(annsAge, { version: 2 });
    await bob.pets.insert({ id: 'tom', name: 'Tom', kilos: 4, diagnosis: 'classified' }, { space });
    await syncAll(bob, ann);
    await ann.pets.update('rex', { name: 'Max' });
    await ann.sync();
    await bob.pets.update('rex', { kilos: 11 });
    await expect(bob.sync()).rejects.toMatchObject({ code: 'upgrade-required' });
    await bob.reopen(bobsAge, { version: 2 });
    await expectOnBoth('pets', [
      { id: 'rex', name: 'Max', grams: 11_000 },
      { id: 'tom', name: 'Tom', grams: 4000, diagnosis: 'classified' },
    ]);
  });

  test('devices refill a wiped server, and a removed member then loses the space', async () => {
    const { ann, bob, space, server, expectOnBoth } = await household();
    await server.close();
    await startServer(serversAge, await postgres.createDatabase(), { port: server.port });
    await bob.pets.update('rex', { kilos: 11 });
    // A connection to the old server may not have been found dead yet.
    await eventually(() => syncAll(ann, bob));
    await expectOnBoth('pets', [{ id: 'rex', name: 'Rex', kilos: 11 }]);
    await ann.db.spaces.remove(space, 'bob');
    await bob.sync();
    expect([await bob.db.spaces.list(), await all(bob.pets)]).toEqual([[], []]);
  });
});

test('in a rolling upgrade, a running released server and today’s pass each other’s records and hints', async () => {
  const database = await postgres.createDatabase();
  const devices = [];
  for (const age of ['released', 'today']) {
    devices.push(await startDevice(age, (await startServer(age, database)).url, 'ann', { auto: true }));
  }
  for (const [id, [writer, reader]] of Object.entries({ a: devices, b: devices.toReversed(), c: devices })) {
    await writer.pets.insert({ id, name: 'Rex' });
    await eventually(async () => expect(await reader.pets.get(id)).toEqual({ id, name: 'Rex' }));
  }
});

test('an upgrade gives way to a request that takes the tables in another order, and then goes through', async () => {
  const database = await postgres.createDatabase();
  await (await startServer('released', database)).close();
  const request = new pg.Client(database);
  await request.connect();
  await request.query('begin; select from haversack_members');
  const upgrading = startServer('today', database);
  await eventually(async () =>
    expect(await postgres.query(database, 'select from pg_locks where not granted')).toHaveLength(1),
  );
  await request.query('select from haversack_spaces; commit');
  await Promise.all([upgrading, request.end()]);
  expect(await postgres.query(database, 'select max(version) from haversack_migrations')).toEqual([
    { max: 3 },
  ]);
});

test('a released device shows a taken unique key as a rejection, and can retry it once the key is free', async () => {
  const database = await postgres.createDatabase();
  const old = await startDevice('released', (await startServer('released', database)).url, 'ann');
  const { url } = await startServer('today', database, { version: 1, unique: [['name']] });
  const late = await startDevice('released', url, 'ann');
  await old.pets.insert({ id: 'first', name: 'Rex' });
  await late.pets.insert({ id: 'second', name: 'Rex' });
  await syncAll(old, late);
  const rejections = await late.db.rejections.list();
  expect(rejections).toMatchObject([{ code: 'already-exists', record: { id: 'second', name: 'Rex' } }]);
  expect([await all(late.pets), late.db.sync.status.pending]).toEqual([[{ id: 'first', name: 'Rex' }], 0]);

  await old.pets.update('first', { name: 'Max' });
  await late.db.rejections.retry(rejections[0].id);
  await syncAll(old, late, old);
  expect((await all(old.pets)).map(({ name }) => name)).toEqual(['Max', 'Rex']);
});

test('a released database is upgraded by its owner with no row rewritten, and roles with grants go on working', async () => {
  const database = await postgres.createDatabase();
  const as = (role) => database.replace('//postgres:', `//${role}:`);
  const roles = ['keeper', 'app', 'backup', 'anon'].map(
    (role) => `create role ${role} login password 'password'`,
  );
  await postgres.query(database, `${roles.join(';')}; grant all on schema public to keeper`);
  const old = await startDevice('released', (await startServer('released', as('keeper'))).url, 'ann');
  await old.pets.insert({ id: 'first', name: 'Rex' }).then(old.sync);
  await postgres.query(
    as('keeper'),
    `grant all on all tables in schema public to app, anon; grant select on all tables in schema public to backup`,
  );
  const rowsOnDisk = () =>
    postgres.query(database, `select pg_relation_filenode(tableoid), xmin from haversack_records`);
  const before = await rowsOnDisk();

  await expect(startServer('today', as('app'))).rejects.toThrow('once as the role keeper');
  await startServer('today', as('keeper'));
  expect(await rowsOnDisk()).toEqual(before);
  const { url } = await startServer('today', as('app'), { version: 1, unique: [['name']] });
  const device = await startDevice('today', url, 'ann');
  await device.pets.insertMany([{ name: 'Rex' }, { name: 'Tom' }]).then(device.sync);
  expect((await all(device.pets)).map(({ name }) => name)).toContain('Rex');
  expect(await device.db.rejections.list()).toContainEqual(
    expect.objectContaining({ code: 'already-exists' }),
  );

  const table = 'haversack_unique_claims';
  expect(await postgres.query(as('backup'), `table ${table}`)).not.toEqual([]);
  await expect(postgres.query(as('backup'), `delete from ${table}`)).rejects.toThrow('permission denied');
  await expect(postgres.query(as('anon'), `table ${table}`)).rejects.toThrow('permission denied');
});

test.each(['released', 'today'])(
  'a released app beside one with merge rules and a shared log, on the server %s',
  async (age) => {
    const { url } = await startServer(age, await postgres.createDatabase(), { version: 1 });
    const more = { tags: z.array(z.string()).optional() };
    const merging = { merge: { kilos: 'counter', tags: 'set' }, conflictLog: 'shared' };
    const [old, modern] = [
      await startDevice('released', url, 'ann', { more }),
      await startDevice('today', url, 'bob', { more, merging }),
    ];
    await old.pets.insert(
      { id: 'rex', name: 'Rex', kilos: 10, tags: [] },
      { space: await share(old, modern) },
    );
    await syncAll(old, modern);
    const editBoth = async (round) => {
      await old.pets.update('rex', { name: `Old ${round}`, kilos: 10 * round + 1, tags: [`old ${round}`] });
      await modern.pets.update('rex', {
        name: `New ${round}`,
        kilos: 10 * round + 2,
        tags: [`new ${round}`],
      });
    };

    await editBoth(1);
    await syncAll(old, modern, old);
    expect(await old.pets.get('rex')).toMatchObject({ name: 'New 1', kilos: 13, tags: ['old 1', 'new 1'] });
    expect(old.traffic.join()).toContain('haversack_conflicts');
    const lists = await Promise.all(
      [old.db.conflicts, old.db.rejections, old.db.setAside].map((log) => log.list()),
    );
    expect([lists.flat(), (await old.db.check()).ok, old.db.sync.status.state]).toEqual([[], true, 'idle']);

    // The released app settles this one, without the rules. What it drops is in its log.
    await editBoth(2);
    await syncAll(modern, old, modern);
    expect(await old.db.conflicts.list()).toMatchObject([
      { theirs: { name: 'New 2', kilos: 22, tags: ['new 2'] } },
    ]);
    await old.reopen('today', { merging });
    await old.sync();
    expect((await old.db.conflicts.list()).map(({ theirs }) => theirs.name)).toEqual(['Old 1', 'New 2']);
  },
);

test('a push that a proxy refuses can be withdrawn from a released server that takes fewer records', async () => {
  const { url } = await startServer('released', await postgres.createDatabase(), {
    limits: { transactionRecords: 5 },
  });
  const device = await startDevice('today', url, 'ann');
  await device.pets.insertMany(Array.from({ length: 20 }, () => ({ name: 'Rex' })));
  device.refusedPushes = 1;
  await device.sync();
  expect(await device.db.stats()).toMatchObject({ pendingSync: 0, rejections: 0 });
});
