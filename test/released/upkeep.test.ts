// The released app meets what only today's server can do, and today's app asks it of the released server.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startPostgres } from '../server/postgres.ts';
import { importReleased } from './build.ts';
import { all, share, startDevice, startServer, syncAll } from './world.ts';

let postgres;
beforeAll(async () => void ([postgres] = await Promise.all([startPostgres(), importReleased()])), 400_000);
afterAll(() => postgres?.destroy());

const ids = async ({ pets }) => (await all(pets)).map(({ id }) => id);
const pet = (id, name = id) => ({ id, name });
const TOO_OLD = { code: 'upgrade-required', message: expect.stringContaining('Update the app') };

/** One user's two devices, both with Rex and Tom. */
async function start(options = {}) {
  const database = await postgres.createDatabase();
  const server = await startServer('today', database, options);
  const [old, phone] = [
    await startDevice('released', server.url, 'ann'),
    await startDevice('today', server.url, 'ann'),
  ];
  await old.pets.insertMany([pet('rex'), pet('tom')]);
  await syncAll(old, phone);
  const stored = async () =>
    (
      await postgres.query(database, 'select id from haversack_records where data is not null order by id')
    ).map(({ id }) => id);
  const deleteAndPrune = async (id) => {
    await phone.pets.delete(id);
    await phone.sync();
    await server.admin.prune({ olderThanDays: 0 });
  };
  return { database, server, old, phone, stored, deleteAndPrune };
}

describe('after a prune, a released device', () => {
  test('goes on if it had missed no delete, and can make a deleted record anew', async () => {
    const { server, old, phone } = await start();
    await phone.pets.delete('tom');
    await syncAll(phone, old);
    await phone.pets.insert(pet('kit'));
    await phone.sync();
    await server.admin.prune({ olderThanDays: 0 });
    await old.pets.insert(pet('tom'));
    await syncAll(old, phone);
    expect([await ids(old), await ids(phone)]).toEqual(Array(2).fill(['kit', 'rex', 'tom']));
    expect(await old.db.conflicts.list()).toEqual([]);
  });

  test('that had missed one is told to upgrade, keeps its work, and sends it once upgraded', async () => {
    const { old, stored, deleteAndPrune } = await start();
    await old.pets.insert(pet('new'));
    await old.pets.update('tom', { kilos: 4 });
    await deleteAndPrune('tom');
    await expect(old.sync()).rejects.toMatchObject(TOO_OLD);
    expect([old.db.sync.status.pending, await stored()]).toEqual([2, ['rex']]);
    await old.reopen('today');
    await old.sync();
    expect([await ids(old), await stored()]).toEqual(Array(2).fill(['new', 'rex']));
    expect(await old.db.conflicts.list()).toMatchObject([{ mine: { kilos: 4 }, theirs: null }]);
  });

  test('that had heard of the delete but not pulled it brings nothing back', async () => {
    const { server, old, phone, stored } = await start();
    await phone.pets.delete('tom');
    await phone.sync();
    await old.db.spaces.members('personal');
    await server.admin.prune({ olderThanDays: 0 });
    await old.pets.update('tom', { kilos: 4 });
    await expect(old.sync()).rejects.toMatchObject(TOO_OLD);
    expect(await stored()).toEqual(['rex']);
    expect(await old.db.conflicts.list()).toMatchObject([{ mine: { kilos: 4 }, theirs: null }]);
  });

  test.each([0, 25])(
    'whose insert had no answer, %i pushes before its delete, does not bring it back once upgraded',
    async (pushes) => {
      const { server, old, phone, stored, deleteAndPrune } = await start();
      await old.pets.insert(pet('kit'));
      old.losesAnswers = true;
      await expect(old.sync()).rejects.toThrow();
      old.losesAnswers = false;
      const tablet = await startDevice('released', server.url, 'ann');
      await tablet.sync();
      for (let kilos = 0; kilos < pushes; kilos++)
        await tablet.pets.update('rex', { kilos }).then(tablet.sync);
      await phone.sync();
      await deleteAndPrune('kit');
      await expect(old.sync()).rejects.toMatchObject(TOO_OLD);
      await old.reopen('today');
      await old.sync();
      expect([await ids(old), await stored()]).toEqual(Array(2).fill(['rex', 'tom']));
      expect(await old.db.conflicts.list()).toHaveLength(pushes > 0 ? 1 : 0);
    },
  );

  test('that is new can pull the space, page by page', async () => {
    const { server, phone, deleteAndPrune } = await start({ limits: { pageRecords: 1 } });
    for (const id of ['a', 'b']) await phone.pets.insert(pet(id)).then(phone.sync);
    await deleteAndPrune('tom');
    const fresh = await startDevice('released', server.url, 'ann');
    await fresh.sync();
    expect(await ids(fresh)).toEqual(['a', 'b', 'rex']);
  });

  test('does not offer what a restore lost, if that may have been deleted since', async () => {
    const { server, old, phone } = await start();
    await server.close();
    const wiped = await startServer('today', await postgres.createDatabase(), {
      port: Number(new URL(server.url).port),
    });
    await phone.sync();
    await phone.pets.delete('tom');
    await phone.sync();
    await wiped.admin.prune({ olderThanDays: 0 });
    await expect(old.sync()).rejects.toMatchObject(TOO_OLD);
    await phone.sync();
    expect(await ids(phone)).toEqual(['rex']);
  });
});

describe('after an erasure, a released device', () => {
  test('drops its copies, shows its unsent work as rejections, and can start afresh', async () => {
    const { server, old, stored } = await start();
    const bob = await startDevice('today', server.url, 'bob');
    const space = await share(bob, old);
    await old.pets.insert(pet('shared'), { space });
    await old.pets.update('rex', { kilos: 4 });
    await server.admin.eraseUser('ann');
    await syncAll(old, old);
    expect([await ids(old), await stored()]).toEqual([[], []]);
    expect((await old.db.rejections.list()).map(({ recordId }) => recordId).sort()).toEqual([
      'rex',
      'shared',
    ]);
    await old.pets.insert(pet('new'));
    await syncAll(old, old);
    expect(await stored()).toEqual(['new']);
  });

  test('whose very first push had no answer finds it rejected', async () => {
    const { server, stored } = await start();
    const zoe = await startDevice('released', server.url, 'zoe');
    await zoe.pets.insert(pet('private'));
    zoe.losesAnswers = true;
    await expect(zoe.sync()).rejects.toThrow();
    zoe.losesAnswers = false;
    await server.admin.eraseUser('zoe');
    await zoe.sync();
    expect([await ids(zoe), await stored()]).toEqual([[], ['rex', 'tom']]);
    expect(await zoe.db.rejections.list()).toMatchObject([{ recordId: 'private' }]);
  });

  test('that owns a space which the erased user was in goes on syncing, and does not let them back in', async () => {
    const { server, old } = await start();
    const zoe = await startDevice('today', server.url, 'zoe');
    const space = await share(old, zoe);
    await old.sync();
    await server.admin.eraseUser('zoe');
    await old.pets.insert(pet('kit'), { space });
    await syncAll(old, zoe);
    expect([await old.db.spaces.members(space), await ids(zoe)]).toEqual([
      [{ userId: 'ann', role: 'owner' }],
      [],
    ]);
  });
});

test("a released owner's device follows a rename and a deletion, and undoes neither", async () => {
  const { server, old, phone, stored } = await start();
  const bob = await startDevice('released', server.url, 'bob');
  const space = await share(old, bob);
  await phone.sync();
  await phone.db.spaces.rename(space, 'Cottage');
  await phone.db.spaces.setRole(space, 'bob', 'viewer');
  await syncAll(old, bob);
  expect(await bob.db.spaces.list()).toMatchObject([{ name: 'Cottage', role: 'viewer' }]);
  await old.pets.insert(pet('kit'), { space });
  await phone.db.spaces.delete(space);
  await syncAll(old, bob, old);
  expect([await old.db.spaces.list(), await bob.db.spaces.list(), await stored()]).toEqual([
    [],
    [],
    ['rex', 'tom'],
  ]);
  expect(await old.db.rejections.list()).toMatchObject([{ recordId: 'kit' }]);
});

test("past a quota a released device's writes wait, with the cause, and its deletes make room", async () => {
  const { old, stored } = await start({ limits: { spaceBytes: 120 } });
  await old.pets.insert(pet('big', 'x'.repeat(90)));
  for (let tries = 0; tries < 2; tries++) await expect(old.sync()).rejects.toThrow('The space is full');
  expect([old.db.sync.status.pending, await old.db.rejections.list()]).toEqual([1, []]);
  await old.pets.delete('tom');
  await old.sync();
  expect(await stored()).toEqual(['big', 'rex']);
});

test("today's device names the cure when the released server cannot do something, and notices its upgrade", async () => {
  const database = await postgres.createDatabase();
  const server = await startServer('released', database);
  const ann = await startDevice('today', server.url, 'ann');
  const { id } = await ann.db.spaces.create({ name: 'Home' });
  await expect(ann.db.spaces.rename(id, 'Cottage')).rejects.toMatchObject({ code: 'unsupported' });
  await expect(ann.db.spaces.delete(id)).rejects.toThrow('Upgrade it');
  await ann.pets.insert(pet('rex'));
  await ann.sync();
  await server.close();

  const upgraded = await startServer('today', database, { port: Number(new URL(server.url).port) });
  const other = await startDevice('today', server.url, 'ann');
  await other.sync();
  await other.pets.delete('rex');
  await other.sync();
  await upgraded.admin.prune({ olderThanDays: 0 });
  await ann.sync();
  await ann.db.spaces.rename(id, 'Cottage');
  expect([await ids(ann), (await ann.db.spaces.list())[0].name]).toEqual([[], 'Cottage']);
});
