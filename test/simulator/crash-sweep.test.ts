import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { z } from 'zod';
import { collection } from '../../src/schema/collection.ts';
import { defineSchema } from '../../src/schema/define-schema.ts';
import { startPostgres } from '../server/postgres.ts';
import { postgresBackend } from './backend.ts';
import { Device } from './device.ts';
import { Dice } from './dice.ts';
import { file } from './disk.ts';
import { Network } from './network.ts';
import { EMPTY, SimulatedServer } from './server.ts';
import { Timeline } from './timeline.ts';

const pet = z.object({ name: z.string(), age: z.number() });
const schema = defineSchema({
  version: 1,
  collections: { pets: collection(pet, { indexes: [['age']], search: ['name'] }) },
});
const withPhotos = defineSchema({
  version: 1,
  collections: {
    pets: collection(pet.extend({ photo: file({ download: 'always' }).optional() }), { search: ['name'] }),
  },
});
const MONTH_MS = 31 * 86_400_000;
const time = new Timeline();
const dice = new Dice('sweep');
let postgres, backend, server, network, phone, tablet;

beforeAll(async () => {
  postgres = await startPostgres();
  backend = await postgresBackend(await postgres.createDatabase());
  server = new SimulatedServer(
    backend,
    time,
    dice,
    { pageRecords: 2 },
    ({ after }) => after?.name !== 'Banned',
  );
  network = new Network(time, dice, server);
  const around = { time, dice, network };
  [phone, tablet] = ['phone', 'tablet'].map(
    (name) => new Device(around, name, 'ann', { schema, auto: false }),
  );
});
afterAll(async () => {
  await backend.close();
  await postgres.destroy();
});

const pets = (device) => device.db.collections.pets;
const sync = (device) => device.finish(() => device.db.sync.now());
const describePets = (records) => records.map(({ id, name, age }) => `${id} ${name} ${age}`).sort();
const shown = async (device) => describePets(await pets(device).find());
const BEFORE = ['a Ace 1', 'b Bo 1', 'c Cy 1'];
const AFTER = ['a Arlo 1', 'b Bo 1', 'd Dot 1'];

function editThree(device) {
  return device.db.transaction(async ({ collections }) => {
    await collections.pets.update('a', { name: 'Arlo' });
    await collections.pets.delete('c');
    await collections.pets.insert({ id: 'd', name: 'Dot', age: 1 });
  });
}

async function expectSound(device) {
  expect(device.disk.rows('PRAGMA integrity_check')).toEqual([['ok']]);
  const records = await pets(device).find();
  for (const record of records) expect(await pets(device).find({ search: record.name })).toEqual([record]);
  expect(device.disk.rows('SELECT count(*) FROM records WHERE queued IS NOT NULL')).toEqual([
    [device.db.sync.status.pending],
  ]);
}

/**
 * From the state that `prepare` leaves, runs `act` with a fault at its first statement, then at its
 * second, and so on until it runs through. After each, reopens the phone's database and calls `check`.
 */
async function sweep(fault, prepare, act, check, appSchema = schema) {
  await server.restore(EMPTY);
  server.restoreFiles(new Map());
  for (const device of [phone, tablet]) {
    device.restore(undefined);
    device.options.schema = appSchema;
    await device.start();
  }
  await pets(phone).insertMany([
    { id: 'a', name: 'Ace', age: 1 },
    { id: 'b', name: 'Bo', age: 1 },
    { id: 'c', name: 'Cy', age: 1 },
  ]);
  await sync(phone);
  await sync(tablet);
  await prepare();
  const [tables, objects, image] = [await server.backUp(), new Map(server.objects), phone.disk.image()];

  for (let statements = 0; ; statements++) {
    network.requests = 0;
    await server.restore(tables);
    server.restoreFiles(objects);
    phone.restore(image);
    await phone.start();
    if (fault === 'server crash') server.fuse = statements;
    else phone.disk.fuse = { statements, fault };

    const acknowledged = await phone.finish(() =>
      act().then(
        () => true,
        () => false,
      ),
    );
    const ranThrough = (server.fuse ?? phone.disk.fuse) !== undefined;
    server.fuse = phone.disk.fuse = undefined;
    // After an error the app may carry on, or be closed. Both must work.
    if (!phone.db || statements % 2 === 0) {
      phone.crash();
      await phone.start();
    }
    await expectSound(phone);
    await check(acknowledged);
    if (ranThrough) return expect([acknowledged, statements > 5]).toEqual([true, true]);
  }
}

async function expectToConvergeOn(expected, { commits, conflicts = 0, rejections = 0 }) {
  await sync(phone);
  await expectSound(phone);
  const tables = await server.backUp();
  const stored = tables.records.flatMap(({ id, data }) => (data ? { id, ...JSON.parse(data) } : []));
  expect({
    shown: await shown(phone),
    stored: describePets(stored),
    pending: phone.db.sync.status.pending,
    commits: tables.commits.length,
    conflicts: (await phone.db.conflicts.list()).length,
    rejections: (await phone.db.rejections.list()).length,
  }).toEqual({ shown: expected, stored: expected, pending: 0, commits, conflicts, rejections });
}

test.each(['crash', 'error'])(
  'a write is whole or absent after a fault (%s) at any statement, and whole if acknowledged',
  (fault) =>
    sweep(
      fault,
      () => {},
      () => editThree(phone),
      async (acknowledged) => {
        const records = await shown(phone);
        // Only a crash leaves it open; an error has told the app that nothing was written.
        expect(acknowledged === undefined ? [BEFORE, AFTER] : [acknowledged ? AFTER : BEFORE]).toContainEqual(
          records,
        );
        await expectToConvergeOn(records, { commits: records[0] === BEFORE[0] ? 1 : 2 });
      },
    ),
);

const sweepWithPhotos = (...steps) => sweep(...steps, withPhotos);
const PHOTO = Buffer.from('a photo');
const attach = async (device) => pets(device).update('a', { photo: await device.db.files.add(PHOTO) });

/** The server has the photo once, and so has the phone, also when what a fault left has had its grace period. */
async function expectOnePhoto() {
  await sync(phone);
  const { photo } = await pets(phone).get('a');
  phone.crash();
  await phone.start();
  for (const month of [0, 1]) {
    await server.collectFiles(month * MONTH_MS);
    await phone.db.cleanUp();
    phone.skewMs += MONTH_MS;
  }
  const copies = photo ? 1 : 0;
  expect([phone.db.sync.status.pendingFiles, phone.disk.files.size, server.objects.size]).toEqual([
    0,
    copies,
    2 * copies,
  ]);
  if (!photo) return false;
  expect(await phone.db.files.evict(photo)).toBe(true);
  return PHOTO.equals(await phone.finish(() => phone.db.files.read(photo)));
}

test.each(['crash', 'error'])(
  'a file is whole or absent after a fault (%s) at any step of adding it, and whole if acknowledged',
  (fault) =>
    sweepWithPhotos(
      fault,
      () => {},
      () => attach(phone),
      async (acknowledged) => {
        const attached = 'photo' in (await pets(phone).get('a'));
        expect([await expectOnePhoto(), acknowledged ?? attached]).toEqual([attached, attached]);
      },
    ),
);

describe.each(['crash', 'error', 'server crash'])('after a fault (%s) at any step', (fault) => {
  test.each([
    ['an upload', () => attach(phone)],
    ['a download', () => attach(tablet).then(() => sync(tablet))],
  ])('%s ends with the file on both sides', (_, prepare) =>
    sweepWithPhotos(
      fault,
      prepare,
      () => phone.db.sync.now(),
      async () => expect(await expectOnePhoto()).toBe(true),
    ),
  );
});

describe.each(['crash', 'error', 'server crash'])('after a fault (%s) at any statement', (fault) => {
  test('a push has each effect once: what applies, what conflicts and what is rejected', () =>
    sweep(
      fault,
      async () => {
        await pets(tablet).update('b', { name: 'Bea', age: 2 });
        await sync(tablet);
        await editThree(phone);
        await pets(phone).update('b', { name: 'Bix' });
        await pets(phone).insert({ id: 'e', name: 'Banned', age: 1 });
      },
      () => phone.db.sync.now(),
      async () => {
        const records = await shown(phone);
        expect(records.join()).toMatch(/^a Arlo 1,b Bix [12],d Dot 1/);
        await expectToConvergeOn(['a Arlo 1', 'b Bix 2', 'd Dot 1'], {
          commits: 4,
          conflicts: 1,
          rejections: 1,
        });
      },
    ));

  test('a pull shows whole commits, and resumes without a gap', () =>
    sweep(
      fault,
      async () => {
        await editThree(tablet);
        await sync(tablet);
        await pets(tablet).update('b', { age: 2 });
        await sync(tablet);
      },
      () => phone.db.sync.now(),
      async () => {
        const last = ['a Arlo 1', 'b Bo 2', 'd Dot 1'];
        expect([BEFORE, AFTER, last]).toContainEqual(await shown(phone));
        await expectToConvergeOn(last, { commits: 3 });
      },
    ));

  test('a recovery gives a wiped server everything back', () =>
    sweep(
      fault,
      async () => {
        await editThree(phone);
        await server.restore(EMPTY);
      },
      () => phone.db.sync.now(),
      async () => {
        expect(await shown(phone)).toEqual(AFTER);
        await expectToConvergeOn(AFTER, { commits: 1 });
      },
    ));
});
