import { randomBytes } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { collection, defineSchema } from '../../src/index.node.ts';
import { nodePlatform } from '../../src/platform/node/index.ts';
import {
  follow,
  names,
  open,
  Pet,
  petSchema,
  scratchDirectory,
  serversOnPostgres,
  share,
  syncAll,
  withFile,
} from './devices.ts';
import { smallDisk } from './disk.ts';

const startCloud = serversOnPostgres();
const noise = (length) => randomBytes(length / 2).toString('hex');

function movableClock() {
  const clock = { days: 0, platform: { ...nodePlatform, now: () => Date.now() + clock.days * 86_400_000 } };
  return clock;
}

describe('running out of room', () => {
  test('a full disk is storage-full, and earlier data is whole', async () => {
    const disk = smallDisk();
    const db = await open({ directory: scratchDirectory(), platform: disk.platform });
    const { pets } = db.collections;
    await pets.insert({ name: 'Earlier' });
    const live = follow(pets, {});
    await disk.fill();
    await expect(
      pets.insertMany([{ name: 'Small' }, { name: 'Big', notes: noise(100_000) }]),
    ).rejects.toMatchObject({ code: 'storage-full' });
    expect([await names(pets), live.seen.length, db.sync.status.pending, (await db.check()).ok]).toEqual([
      ['Earlier'],
      1,
      1,
      true,
    ]);
    await disk.free();
    await pets.insert({ name: 'Later', notes: noise(100_000) });
    expect(await pets.count()).toBe(2);
  });

  test('past maxBytes writes are refused, while deletes and sync go on', async () => {
    const a = await (await startCloud()).device('ann', { maxBytes: 200_000 });
    const fill = async () => {
      for (let i = 0; i < 100; i++) await a.pets.insert({ id: `p${i}`, name: 'x', notes: noise(4000) });
    };
    await expect(fill()).rejects.toMatchObject({
      code: 'storage-full',
      message: expect.stringContaining('maxBytes'),
    });
    expect((await a.db.stats()).storageSize).toBeGreaterThan(190_000);
    await a.pets.delete('p0');
    await a.sync();
    expect(a.db.sync.status.pending).toBe(0);
  });

  test('a write at the limit first makes room by cleaning up', async () => {
    const clock = movableClock();
    const a = await (
      await startCloud()
    ).device('ann', { schema: petSchema({ cache: true }), platform: clock.platform, maxBytes: 400_000 });
    const load = () =>
      a.pets.insertMany(Array.from({ length: 50 }, () => ({ name: 'x', notes: noise(3900) })));
    await load().then(a.sync);
    await expect(load()).rejects.toMatchObject({ code: 'storage-full' });
    clock.days = 31;
    await load();
    expect(await a.pets.count()).toBe(50);
  });
});

describe('clean-up', () => {
  const schema = defineSchema({
    version: 1,
    collections: { pets: collection(Pet, { cache: true }), kept: collection(Pet) },
  });

  test('takes old audit entries and old cached records that the server holds, and nothing else', async () => {
    const clock = movableClock();
    const cloud = await startCloud({ authorize: ({ after }) => after?.name !== 'Refused' });
    const [a, b] = await cloud.pair({ schema, platform: clock.platform, audit: true, maxOfflineDays: 10 });
    await a.pets.insertMany([
      { id: 'old', name: 'Old' },
      { id: 'older', name: 'Older' },
      { name: 'Refused' },
    ]);
    await a.db.collections.kept.insert({ name: 'No cache' });
    await b.pets.update('rex', { name: 'By B' });
    await a.pets.update('rex', { name: 'By A' });
    await syncAll(b, a);
    await a.pets.update('rex', { name: 'Unsent' });
    clock.days = 9;
    expect(await a.db.cleanUp()).toEqual({ auditEntries: 0, cachedRecords: 0 });
    await a.pets.insert({ name: 'Recent' });
    clock.days = 11;
    expect(await a.db.cleanUp()).toEqual({ auditEntries: 8, cachedRecords: 2 });
    expect(await names(a.pets)).toEqual(['Recent', 'Unsent']);
    expect(await a.db.stats()).toMatchObject({ totalItems: 3, pendingSync: 2, conflicts: 1, rejections: 1 });

    await syncAll(a, b);
    expect(await names(b.pets)).toEqual(['Old', 'Older', 'Recent', 'Unsent']);
    await a.db.sync.backfill('pets', ['old', 'none']);
    expect(await names(a.pets)).toEqual(['Old', 'Recent', 'Unsent']);
    await a.db.sync.backfill('pets');
    expect(await a.pets.count()).toBe(4);
  });

  test('never takes the only copy: not without sync, nor from a space that the server lost', async () => {
    const clock = movableClock();
    const cloud = await startCloud();
    const [ann, bob] = [
      await cloud.device('ann', { schema }),
      await cloud.device('bob', { schema, platform: clock.platform }),
    ];
    await bob.pets.insert({ name: 'Rex' }, { space: await share(ann, bob) }).then(bob.sync);
    await cloud.wipe();
    await bob.sync();
    const local = await open({ schema, platform: clock.platform });
    await local.collections.pets.insert({ name: 'Rex' });
    clock.days = 400;
    for (const db of [bob.db, local]) expect((await db.cleanUp()).cachedRecords).toBe(0);
  });
});

test('the audit trail tells who changed what, without contents', async () => {
  const [a, b] = await (await startCloud()).pair({ audit: true });
  await b.pets.update('rex', { name: 'Max' });
  await syncAll(b, a);
  await a.pets.delete('rex');
  const trail = await a.db.audit();
  expect(trail.map(({ action, source }) => `${source} ${action}`)).toEqual([
    'local insert',
    'remote update',
    'local delete',
  ]);
  expect(trail[0]).toEqual({
    id: 1,
    at: expect.any(Date),
    action: 'insert',
    source: 'local',
    space: 'personal',
    collection: 'pets',
    recordId: 'rex',
  });
  expect(await a.db.audit({ after: 1, limit: 1 })).toEqual([trail[1]]);
});

describe('check and repair', () => {
  test('damaged and invalid records are found, set aside and fetched again', async () => {
    const a = await (
      await startCloud()
    ).device('ann', { schema: petSchema({ indexes: [['name']], search: ['name'] }) });
    await a.pets.insertMany(
      ['json', 'invalid', 'sound']
        .map((id) => ({ id, name: id }))
        .concat({ id: 'blob', name: 'blob', notes: 'x'.repeat(9000) }),
    );
    await a.sync();
    await a.db.close();
    withFile(a.directory, (file) => {
      const { name, sql } = file
        .prepare(`SELECT name, sql FROM sqlite_master WHERE name LIKE 'index_pets%'`)
        .get();
      file.exec(
        `UPDATE records SET data = '{"name":7}' WHERE id = 'invalid'; UPDATE records SET body = x'01ffffff' WHERE id = 'blob'`,
      );
      // SQLite itself refuses broken JSON under an index, so the index is hidden from it meanwhile.
      const define = (text) =>
        file
          .unsafeMode()
          .exec('PRAGMA writable_schema = ON')
          .prepare('UPDATE sqlite_master SET sql = ? WHERE name = ?')
          .run(text, name) && file.exec('PRAGMA writable_schema = RESET');
      define(`CREATE INDEX ${name} ON records (id, id) WHERE 0`);
      file.exec(`UPDATE records SET data = '{"name":"js' WHERE id = 'json'`);
      define(sql);
    });
    await a.reopen();
    await expect(a.pets.get('json')).rejects.toMatchObject({ code: 'corrupt' });
    const { ok, problems } = await a.db.check();
    expect([ok, problems.map(({ kind, recordId }) => `${kind} ${recordId}`)]).toEqual([
      false,
      ['file undefined', 'corrupt json', 'invalid invalid', 'corrupt blob'],
    ]);

    a.link.offline = true;
    expect(await a.db.repair()).toEqual({ setAside: 3 });
    expect([await names(a.pets, { search: 's' }), (await a.db.check()).ok]).toEqual([['sound'], true]);
    expect(await a.db.setAside.list()).toMatchObject([
      { recordId: 'json', text: '{"name":"js' },
      { text: '{"name":7}' },
      { recordId: 'blob' },
    ]);
    a.link.offline = false;
    await a.reopen();
    await a.sync();
    expect(await names(a.pets)).toEqual(['blob', 'invalid', 'json', 'sound']);
    expect(await names(a.pets, { search: 'js' })).toEqual(['json']);
  });

  test('an unsent record that fails a tightened rule is kept until the app dismisses it', async () => {
    const directory = scratchDirectory();
    await (await open({ directory })).collections.pets.insert({ name: 'A long name' });
    const db = await open({ directory, schema: petSchema({}, Pet.extend({ name: z.string().max(3) })) });
    expect((await db.check()).problems).toMatchObject([
      { kind: 'invalid', message: expect.stringContaining('name') },
    ]);
    await db.repair();
    const [kept] = await db.setAside.list();
    expect(kept.text).toContain('A long name');
    await db.setAside.dismiss(kept.id);
    expect(await db.stats()).toMatchObject({ totalItems: 0, pendingSync: 0, setAside: 0 });
  });
});
