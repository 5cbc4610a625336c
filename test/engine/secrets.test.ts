import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { collection, defineSchema, generateKey } from '../../src/index.node.ts';
import {
  eventually,
  exportOf,
  follow,
  open,
  schemaWith,
  serversOnPostgres,
  settle,
  share,
  syncAll,
  trafficOf,
} from './devices.ts';

const startCloud = serversOnPostgres();

const SECRET = 'zanzibarquux';
const key = generateKey();
const getFieldKey = () => key;
const day = z.number().default(0);
const version1 = schemaWith({ diagnosis: z.string(), day }, { encrypted: ['diagnosis'] });
const renaming = (step, options) =>
  schemaWith({ notes: z.string(), day }, { encrypted: ['notes'], ...options }, 2, { 2: { pets: step } });
const keepingOldName = (old) => ({ ...old, notes: old.diagnosis });

/** Puts `data` in place of the server's copy, as someone with no key could. */
async function forge(cloud, data, schema) {
  const forger = await cloud.device('ann', { schema: schemaWith(z.looseObject({}), {}, schema) });
  forger.link.intercept('pull', async (send) => {
    const answer = await (await send()).json();
    for (const record of answer.data.pull.records) Object.assign(record, { data: '{}', schema });
    return Response.json(answer);
  });
  await forger.sync();
  await forger.pets.update('x', data);
  await forger.sync();
}

describe.each([
  ['keeps the old name', keepingOldName],
  [
    'keeps it under a third name',
    ({ diagnosis, ...old }) => ({ ...old, notes: diagnosis.trim(), legacy: { diagnosis } }),
  ],
])('a secret stays sealed when a migration %s', (_, step) => {
  const schema = renaming(step);
  test.each([
    ['an edit', (a) => a.pets.update('x', { day: 1 })],
    ['a move', async (a) => a.pets.move('x', (await a.db.spaces.create({ name: 'Home' })).id)],
    [
      'a merge',
      (a, b) =>
        b.pets
          .update('x', { day: 2 })
          .then(b.sync)
          .then(() => a.pets.update('x', { notes: 'new' })),
    ],
    [
      'an import of its own decrypted export',
      async (a) =>
        exportOf(a.db, { decrypt: true }).then((text) => a.pets.delete('x').then(() => a.db.import(text))),
    ],
  ])('through %s', async (_, act) => {
    const [a, b] = await (
      await startCloud()
    ).pair({ schema: version1, getFieldKey }, { id: 'x', diagnosis: SECRET });
    await a.reopen({ schema });
    await act(a, b);
    await a.sync();
    expect(a.link.sent('push').length).toBeGreaterThan(1);
    expect(trafficOf(a) + (await exportOf(a.db))).not.toContain(SECRET);
  });

  test.each([
    ['sealed', false, (text) => text],
    ['decrypted', true, (text) => text],
    ['decrypted, that does not name its secrets', true, (text) => text.replace(/"secrets":\[.*?\],/, '')],
  ])('through an older export, %s', async (_, decrypt, alter) => {
    const guest = await open({ schema: version1, getFieldKey });
    await guest.collections.pets.insert({ id: 'x', diagnosis: SECRET });
    const a = await (await startCloud()).device('ann', { schema, getFieldKey });
    await a.db.import(alter(await exportOf(guest, { decrypt })));
    await a.sync();
    expect([await a.pets.get('x'), a.db.sync.status.pending]).toMatchObject([{ notes: SECRET }, 0]);
    expect(trafficOf(a)).not.toContain(SECRET);
  });
});

test('a secret stays sealed in an app of the same version that takes it for a plain field', async () => {
  const cloud = await startCloud();
  const a = await cloud.device('ann', { schema: version1, getFieldKey });
  const b = await cloud.device('ann', { schema: schemaWith({ diagnosis: z.string(), day }), getFieldKey });
  await a.pets.insert({ id: 'x', diagnosis: SECRET });
  await syncAll(a, b);
  await b.pets.update('x', { day: 1 });
  await syncAll(b, a);
  expect(trafficOf(b)).not.toContain(SECRET);
  for (const { pets } of [a, b]) expect(await pets.find()).toEqual([{ id: 'x', diagnosis: SECRET, day: 1 }]);
});

test('a later version can make a secret a plain field, which can then be filtered', async () => {
  const [a] = await (
    await startCloud()
  ).pair({ schema: version1, getFieldKey }, { id: 'x', diagnosis: 'flu' });
  await a.reopen({ schema: schemaWith({ diagnosis: z.string(), day }, {}, 2) });
  expect(await a.pets.count({ where: { diagnosis: 'flu' } })).toBe(1);
});

test('unsent work is sealed before it uploads once its field is encrypted, and waits for the key to do so', async () => {
  const shape = { diagnosis: z.string(), day };
  const a = await (
    await startCloud()
  ).device('ann', { schema: schemaWith(shape), limits: { transactionRecords: 2 } });
  for (const id of ['y', 'z'])
    await a.db.transaction(async ({ collections: { pets } }) => {
      await ((await pets.get('x'))
        ? pets.update('x', { day: 1 })
        : pets.insert({ id: 'x', diagnosis: SECRET }));
      await pets.insert({ id, diagnosis: SECRET });
    });
  let keys = [];
  await a.reopen({ schema: schemaWith(shape, { encrypted: ['diagnosis'] }, 2), getFieldKey: () => keys });
  await a.sync();
  expect(a.db.sync.status.pending).toBe(3);
  keys = [key];
  await a.sync();
  expect([a.db.sync.status.pending, await a.pets.count()]).toEqual([0, 3]);
  expect(trafficOf(a)).not.toContain(SECRET);
});

describe('plain text in an encrypted field', () => {
  test.each(['merge', 'highest-version', 'manual', ({ theirs }) => theirs])(
    'is set aside, and an unsent edit stands (%#)',
    async (conflicts) => {
      const cloud = await startCloud();
      const schema = schemaWith({ diagnosis: z.string(), day }, { encrypted: ['diagnosis'], conflicts });
      const [a, b] = await cloud.pair({ schema, getFieldKey }, { id: 'x', diagnosis: 'real' });
      await a.pets.update('x', { day: 2 });
      await forge(cloud, { diagnosis: 'forged', day: 9 }, 1);
      await syncAll(a, b);
      expect(await b.pets.get('x')).toEqual({ id: 'x', diagnosis: 'real', day: 2 });
      expect((await a.db.setAside.list())[0].text).toContain('forged');
      expect((await a.db.conflicts.list())[0].theirs).toEqual({ id: 'x', day: 9 });
    },
  );

  test.each(['conflicts', 'rejections'])(
    'that a restore has offered again stays out of the %s',
    async (log) => {
      let refuses = false;
      const cloud = await startCloud({ authorize: () => !refuses });
      const [a, b] = await cloud.pair({ schema: version1, getFieldKey }, { id: 'x', diagnosis: 'real' });
      const restore = await cloud.backUp();
      await forge(cloud, { diagnosis: 'forged', day: 9 }, 1);
      await a.sync();
      await restore();
      if (log === 'conflicts') {
        for (const day of [1, 2, 3]) await b.pets.update('x', { day }).then(b.sync);
      } else refuses = true;
      await a.sync();
      const [entry] = await a.db[log].list();
      expect(entry.mine ?? entry.record).toEqual({ id: 'x', day: 9 });
    },
  );

  test('stays out of the log of a move that meets it and then a delete', async () => {
    const cloud = await startCloud();
    const [a, b] = await cloud.pair({ schema: version1, getFieldKey }, { id: 'x', diagnosis: 'real' });
    const { id: space } = await a.db.spaces.create({ name: 'Home' });
    await syncAll(a, b);
    await a.pets.move('x', space);
    await forge(cloud, { diagnosis: 'forged', day: 9 }, 1);
    a.link.intercept('push', (send) => send());
    a.link.intercept('push', () => Promise.reject(new TypeError('No network')));
    await expect(a.sync()).rejects.toThrow();
    await b.pets.delete('x', { space: 'personal' });
    await syncAll(b, a);
    const entries = await a.db.conflicts.list();
    expect(entries.at(-1)).toMatchObject({ mine: { day: 9 }, theirs: null });
    expect(JSON.stringify(entries.map(({ mine }) => mine))).not.toContain('forged');
  });

  test.each(['edited', 'unedited'])(
    "that is the user's own, and waits for its key through a restore, is kept (%s)",
    async (other) => {
      const cloud = await startCloud();
      const before = { schema: schemaWith({ diagnosis: z.string(), day }) };
      const [a, b] = await cloud.pair(before, { id: 'x', diagnosis: 'old' });
      const restore = await cloud.backUp();
      await a.pets.update('x', { day: 1 }).then(a.sync);
      await a.pets.update('x', { diagnosis: SECRET });
      let given = undefined;
      await a.reopen({ schema: version1, getFieldKey: () => given });
      await restore();
      if (other === 'edited') for (const day of [2, 3, 4, 5]) await b.pets.update('x', { day }).then(b.sync);
      await a.sync();
      given = key;
      await a.sync();
      const [entry] = await a.db.conflicts.list();
      expect(entry?.mine ?? (await a.pets.get('x'))).toMatchObject({ diagnosis: SECRET });
      expect(trafficOf(a)).not.toContain(SECRET);
    },
  );

  const bumped = (options) =>
    schemaWith({ diagnosis: z.string(), day }, { encrypted: ['diagnosis'], ...options }, 2);
  test.each([
    ['the schema says since when it is encrypted', undefined, bumped({ encryptedSince: { diagnosis: 1 } })],
    [
      'the schema says so of its former name',
      undefined,
      renaming(keepingOldName, { encryptedSince: { diagnosis: 1 } }),
    ],
    ['the device saw it encrypted under that version', version1, bumped()],
    ['the device saw its former name so', version1, renaming(keepingOldName)],
  ])('cannot claim an older version if %s', async (_, first, schema) => {
    const cloud = await startCloud();
    await cloud.pair({ schema: version1, getFieldKey }, { id: 'x', diagnosis: 'real' });
    const device = await cloud.device('ann', { schema: first ?? schema, getFieldKey });
    await device.reopen({ schema });
    await forge(cloud, { diagnosis: 'forged' }, 1);
    await device.sync();
    expect([await device.pets.count(), (await device.db.setAside.list()).length]).toEqual([0, 1]);
  });

  test('is read from before the field was encrypted', async () => {
    const cloud = await startCloud();
    await cloud.pair({ schema: schemaWith({ diagnosis: z.string(), day }) }, { id: 'x', diagnosis: 'old' });
    const device = await cloud.device('ann', {
      schema: bumped({ encryptedSince: { diagnosis: 2 } }),
      getFieldKey,
    });
    await device.sync();
    expect(await device.pets.get('x')).toMatchObject({ diagnosis: 'old' });
  });

  test.each([{ day: 1 }, { typo: 1 }, { diagnosis: 3 }, { diagnosis: 0 }, 1])(
    'encryptedSince: %j is refused',
    (encryptedSince) => {
      expect(() => bumped({ encryptedSince })).toThrow('encryptedSince');
    },
  );
});

describe('a missing key', () => {
  const withNotes = ({ collections, ...rest }) =>
    defineSchema({ ...rest, collections: { ...collections, notes: collection(z.object({})) } });

  test.each([
    [
      'a new default',
      schemaWith(
        { diagnosis: z.string(), day, mood: z.string().default('calm') },
        { encrypted: ['diagnosis', 'mood'] },
      ),
      { mood: 'calm' },
    ],
    ['a migration', renaming(keepingOldName), { notes: 'flu' }],
  ])('keeps only its own records waiting after %s, until it is there', async (_, schema, expected) => {
    const cloud = await startCloud();
    const shared = generateKey();
    let given = undefined;
    const ann = await cloud.device('ann', { schema: withNotes(version1), getFieldKey: () => shared });
    const bob = await cloud.device('bob', {
      schema: withNotes(version1),
      getFieldKey: (space) => (space === 'personal' ? key : given),
    });
    const space = await share(ann, bob);
    await ann.pets.insert({ id: 'x', diagnosis: 'flu' }, { space });
    await bob.pets.insert({ id: 'own', diagnosis: 'flu' });
    await syncAll(ann, bob);

    await bob.reopen({ schema: withNotes(schema) });
    await ann.pets.insert({ id: 'y', diagnosis: 'flu' }, { space });
    await ann.db.collections.notes.insert({}, { space });
    await syncAll(ann, bob);
    expect([await bob.pets.get('own'), await bob.db.collections.notes.count()]).toMatchObject([expected, 1]);
    await expect(bob.pets.insert({ id: 'x', diagnosis: 'new', notes: 'new' }, { space })).rejects.toThrow(
      'already has',
    );

    const live = follow(bob.pets, { space });
    await eventually(() => expect(live.seen.length + live.errors.length).toBe(1));
    given = shared;
    expect(await bob.pets.find({ space })).toMatchObject([expected, expected]);
    await eventually(() => expect(live.last()).toHaveLength(2));
    expect(await bob.db.setAside.list()).toEqual([]);
  });

  test('keeps a merge waiting, across a restart, while the rest syncs', async () => {
    const cloud = await startCloud();
    const next = generateKey();
    const [a, b] = await cloud.pair(
      { schema: withNotes(version1), getFieldKey },
      { id: 'x', diagnosis: 'flu' },
    );
    await a.reopen({ getFieldKey: () => [next, key] });
    await a.pets.update('x', { diagnosis: 'cold' });
    await b.pets.update('x', { day: 2 });
    for (const { db } of [a, b]) await db.collections.notes.insert({});
    await settle(a, b);
    for (const { db } of [a, b]) expect(await db.collections.notes.count()).toBe(2);
    expect(b.db.sync.status.pending).toBe(1);
    await b.reopen({ getFieldKey: () => [next, key] });
    await syncAll(b, a);
    expect(await a.pets.get('x')).toEqual({ id: 'x', diagnosis: 'cold', day: 2 });
  });

  test('hides only the encrypted fields of a logged conflict, which cannot be written back without them', async () => {
    const next = generateKey();
    const schema = schemaWith(
      { diagnosis: z.string().optional(), day },
      { encrypted: ['diagnosis'], conflicts: 'manual' },
    );
    const [a, b] = await (await startCloud()).pair({ schema, getFieldKey }, { id: 'x', diagnosis: 'flu' });
    await a.reopen({ getFieldKey: () => [next, key] });
    await a.pets.update('x', { day: 1 });
    await b.pets.update('x', { day: 2 });
    await syncAll(a, b);
    const [{ id, theirs }] = await b.db.conflicts.list();
    expect(theirs).toEqual({ id: 'x', day: 1 });
    await expect(b.db.conflicts.resolve(id, theirs)).rejects.toMatchObject({ code: 'wrong-key' });
  });

  test.each([
    ['reseals them if it has the keys', true],
    ['is refused if it has none', false],
  ])("an old app's move of a record with newer secrets %s", async (_, hasKeys) => {
    const cloud = await startCloud();
    const shared = generateKey();
    const bySpace = (space) => (space === 'personal' ? key : shared);
    const newer = await cloud.device('ann', { schema: version1, getFieldKey: bySpace });
    const older = await cloud.device('ann', {
      schema: schemaWith({ day }),
      getFieldKey: hasKeys ? bySpace : undefined,
    });
    const { id: space } = await newer.db.spaces.create({ name: 'Home' });
    await newer.pets.insert({ id: 'x', diagnosis: SECRET });
    await syncAll(newer, older);
    expect(await older.pets.move('x', space).catch(({ code }) => code)).toBe(
      hasKeys ? undefined : 'wrong-key',
    );
    await syncAll(older, newer);
    expect([await newer.pets.get('x'), await newer.pets.spaceOf('x')]).toMatchObject([
      { diagnosis: SECRET },
      hasKeys ? space : 'personal',
    ]);
    expect(trafficOf(older)).not.toContain(SECRET);
  });
});

test('an older app with a loose schema keeps a newer secret, and cannot pass it on as plain text', async () => {
  const cloud = await startCloud();
  const shape = { a: z.string(), b: z.string() };
  const newer = await cloud.device('ann', {
    schema: schemaWith(shape, { encrypted: ['a', 'b'] }),
    getFieldKey,
  });
  const conflicts = ({ mine }) => ({ a: mine.a });
  const older = await cloud.device('ann', {
    schema: schemaWith(z.looseObject({ a: shape.a }), { encrypted: ['a'], conflicts }),
    getFieldKey,
  });
  await newer.pets.insert({ id: 'x', a: '1', b: SECRET });
  await syncAll(newer, older);
  await newer.pets.update('x', { a: '2' });
  const updated = await older.pets.update('x', { ...(await older.pets.get('x')), a: '3' });
  await syncAll(newer, older);
  const [record, [{ theirs }]] = [await older.pets.get('x'), await older.db.conflicts.list()];
  await older.pets.delete('x');
  await older.pets.insertMany([record, { ...updated, id: 'y' }, { ...theirs, id: 'z' }]);
  await syncAll(older, newer);
  expect(trafficOf(older)).not.toContain(SECRET);
  expect(await newer.pets.get('x')).toEqual({ id: 'x', a: '3', b: SECRET });
});

test.each([
  ['inside a plain field', version1, (old) => ({ notes: old.diagnosis, meta: { ...old } })],
  [
    'beside a field that is newly encrypted',
    schemaWith({ diagnosis: z.string() }),
    (old) => ({ ...old, notes: `Was: ${old.diagnosis}` }),
  ],
])('a secret that a migration leaves %s is not uploaded', async (_, first, step) => {
  const a = await (await startCloud()).device('ann', { schema: first, getFieldKey });
  await a.pets.insert({ id: 'x', diagnosis: SECRET });
  await a.reopen({
    schema: schemaWith(
      { notes: z.string(), meta: z.object({ day }).optional() },
      { encrypted: ['notes'] },
      2,
      { 2: { pets: step } },
    ),
  });
  await a.pets.update('x', {});
  await a.sync();
  expect([(await a.pets.get('x')).notes.includes(SECRET), a.db.sync.status.pending]).toEqual([true, 0]);
  expect(trafficOf(a)).not.toContain(SECRET);
});
