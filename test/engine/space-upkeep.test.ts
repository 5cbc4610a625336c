import { describe, expect, test } from 'vitest';
import {
  everythingOn,
  exportOf,
  follow,
  names,
  scratchDirectory,
  serversOnPostgres,
  settle,
  share,
  syncAll,
} from './devices.ts';
import { addPhoto, filesUnder, noise, onDevice, plain, until } from './photos.ts';

const startCloud = serversOnPostgres();
const CHOSEN = { sync: { spaces: 'chosen' } };

async function household(server = {}, options = {}) {
  const cloud = await startCloud(server);
  const [ann, bob] = [await cloud.device('ann', { ...options }), await cloud.device('bob', { ...options })];
  const space = await share(ann, bob);
  await ann.pets.insert({ id: 'rex', name: 'Rex' }, { space });
  await syncAll(ann, bob);
  return { cloud, ann, bob, space };
}
const namesOfSpaces = async ({ db }) => (await db.spaces.list()).map(({ name }) => name);

describe('renaming', () => {
  test('reaches every member, and only the owner may', async () => {
    const { ann, bob, space } = await household();
    await ann.db.spaces.rename(space, 'Cottage');
    await bob.sync();
    expect([await namesOfSpaces(ann), await namesOfSpaces(bob)]).toEqual([['Cottage'], ['Cottage']]);
    await expect(bob.db.spaces.rename(space, 'Mine')).rejects.toMatchObject({ code: 'forbidden' });
    await expect(ann.db.spaces.rename(space, '')).rejects.toMatchObject({ code: 'invalid-argument' });
    await expect(ann.db.spaces.rename('personal', 'Me')).rejects.toMatchObject({ code: 'forbidden' });
  });

  test("outlasts a restore, and a statement from the owner's device that has the old name", async () => {
    const { cloud, ann, bob, space } = await household();
    const late = await cloud.device('ann');
    const restore = await cloud.backUp();
    await ann.pets.update('rex', { weight: 1 });
    await syncAll(ann, late);
    await ann.db.spaces.rename(space, 'Cottage');
    await restore();
    await syncAll(ann, late, bob);
    expect(late.link.sent('stateSpace').at(-1).variables.name).toBe('Home');
    for (const device of [ann, late, bob]) expect(await namesOfSpaces(device)).toEqual(['Cottage']);
  });
});

describe('a role', () => {
  test("changes both ways, and a new viewer's unsent edit becomes a rejection", async () => {
    const { ann, bob, space } = await household();
    await bob.pets.update('rex', { name: 'Rexy' });
    await ann.db.spaces.setRole(space, 'bob', 'viewer');
    await bob.sync();
    const [rejection] = await bob.db.rejections.list();
    expect(rejection).toMatchObject({ code: 'forbidden', record: { name: 'Rexy' } });
    await ann.db.spaces.setRole(space, 'bob', 'editor');
    await bob.sync();
    await bob.db.rejections.retry(rejection.id);
    await syncAll(bob, ann);
    expect(await names(ann.pets)).toEqual(['Rexy']);
  });

  test('is not won back with an invitation from before', async () => {
    const { ann, bob, space } = await household();
    const { code } = await ann.db.spaces.invite(space, { role: 'editor' });
    await ann.db.spaces.setRole(space, 'bob', 'viewer');
    await expect(bob.db.spaces.join(code)).rejects.toMatchObject({ code: 'invalid-invitation' });
  });

  test("is the owner's to give, and to members alone", async () => {
    const { ann, bob, space } = await household();
    await expect(bob.db.spaces.setRole(space, 'bob', 'editor')).rejects.toMatchObject({ code: 'forbidden' });
    await expect(ann.db.spaces.setRole(space, 'ann', 'viewer')).rejects.toMatchObject({ code: 'forbidden' });
    await expect(ann.db.spaces.setRole(space, 'eve', 'editor')).rejects.toMatchObject({ code: 'not-found' });
    await expect(ann.db.spaces.setRole(space, 'bob', 'owner')).rejects.toMatchObject({
      code: 'invalid-argument',
    });
  });
});

describe('deleting a space', () => {
  test('takes its records and files everywhere, and leaves unsent edits as rejections', async () => {
    const files = scratchDirectory();
    const { cloud, ann, bob, space } = await household({ files }, plain);
    await addPhoto(ann, 'tom', noise(99), { space });
    await ann.sync();
    await bob.pets.insert({ id: 'kit', name: 'Kit' }, { space });
    await ann.db.spaces.delete(space);
    await bob.sync();
    for (const device of [ann, bob])
      expect([await namesOfSpaces(device), await names(device.pets)]).toEqual([[], []]);
    expect(await bob.db.rejections.list()).toMatchObject([
      { record: { name: 'Kit' }, message: expect.stringContaining('"Home" was deleted') },
    ]);
    expect(await everythingOn(cloud)).not.toMatch(/Rex|Kit|Home|tom/);
    expect(filesUnder(files)).toEqual([]);
  });

  test("is the owner's to do, if the app's rules let them delete each record", async () => {
    const authorize = ({ before, after }) => after !== null || before.name !== 'Rex';
    const { ann, bob, space } = await household({ authorize });
    await expect(bob.db.spaces.delete(space)).rejects.toMatchObject({ code: 'forbidden' });
    await expect(ann.db.spaces.delete(space)).rejects.toThrow('delete pets/rex');
    await ann.pets.update('rex', { name: 'Old Rex' });
    await ann.db.spaces.delete(space);
    expect(await namesOfSpaces(ann)).toEqual([]);
  });

  test('whose answer is lost can be asked for again', async () => {
    const { ann, space } = await household();
    ann.link.loseAnswerTo('deleteSpace');
    await expect(ann.db.spaces.delete(space)).rejects.toMatchObject({ code: 'offline' });
    await ann.db.spaces.delete(space);
    expect(await namesOfSpaces(ann)).toEqual([]);
  });

  test.each(['restored', 'wiped'])(
    "sticks when the server is %s and the owner's other device comes late",
    async (how) => {
      const { cloud, ann, bob, space } = await household();
      const late = await cloud.device('ann');
      await late.sync();
      const restore = await cloud.backUp();
      await ann.db.spaces.delete(space);
      await (how === 'wiped' ? cloud.wipe() : restore());
      await settle(late, ann, bob);
      for (const device of [ann, late, bob]) expect(await names(device.pets)).toEqual([]);
      expect(await everythingOn(cloud)).not.toMatch(/Rex/);
    },
  );
});

test('a deletion that the backend repeats sticks, though the server has lost the space', async () => {
  const { cloud, ann, bob, space } = await household();
  await cloud.admin.spaces.delete(space);
  await cloud.wipe();
  await expect(cloud.admin.spaces.delete(space)).rejects.toMatchObject({ code: 'not-found' });
  await settle(ann, bob);
  for (const device of [ann, bob])
    expect([await namesOfSpaces(device), await names(device.pets)]).toEqual([[], []]);
  expect(await everythingOn(cloud)).not.toMatch(/Rex|Home/);
});

describe('chosen spaces', () => {
  test('are listed, and held only between download and offload', async () => {
    const { cloud, ann, space } = await household();
    const phone = await cloud.device('bob', CHOSEN);
    const listed = follow(phone.db.spaces);
    await phone.sync();
    expect(await phone.db.spaces.list()).toMatchObject([{ id: space, name: 'Home', held: false }]);
    expect(phone.link.sent('pull')).toEqual([]);
    await expect(phone.pets.insert({ name: 'Kit' }, { space })).rejects.toThrow('db.spaces.download');

    const pets = follow(phone.pets, {});
    await phone.db.spaces.download(space);
    await until(() => pets.last()?.length === 1 && listed.last()[0].held);
    await phone.db.spaces.offload(space);
    await until(() => pets.last().length === 0 && !listed.last()[0].held);

    await ann.pets.insert({ name: 'Tom' }, { space });
    await syncAll(ann, phone);
    await phone.reopen();
    expect(await names(phone.pets)).toEqual([]);
    await phone.db.spaces.download(space);
    expect(await names(phone.pets)).toEqual(['Rex', 'Tom']);
    expect(await names(ann.pets)).toEqual(['Rex', 'Tom']);
  });

  test.each([
    ['an edit', ({ pets }) => pets.update('rex', { name: 'Rexy' })],
    ['a move out of it', ({ pets }) => pets.move('rex', 'personal')],
    [
      'a file',
      async (device, space) => {
        await addPhoto(device, 'tom', noise(9), { space });
        device.link.intercept('offerFile', () => Promise.reject(new TypeError('No network')));
        await expect(device.sync()).rejects.toThrow();
      },
    ],
  ])('are not offloaded with %s unsent', async (_, work) => {
    const { cloud, space } = await household({ files: scratchDirectory() }, plain);
    const phone = await cloud.device('bob', { ...plain, ...CHOSEN });
    await phone.db.spaces.download(space);
    await work(phone, space);
    await expect(phone.db.spaces.offload(space)).rejects.toMatchObject({ code: 'unsent-work' });
    await phone.sync();
    await phone.db.spaces.offload(space);
    expect(await phone.pets.find({ space })).toEqual([]);
    await until(() => onDevice(phone).length === 0);
  });

  test("take no import until they are held, so that their records do not become the user's own", async () => {
    const { cloud, ann, space } = await household();
    const phone = await cloud.device('ann', CHOSEN);
    const text = await exportOf(ann.db);
    await expect(phone.db.import(text)).rejects.toThrow('db.spaces.download');
    await phone.db.spaces.download(space);
    await phone.db.import(text);
    expect([await names(phone.pets), await phone.pets.spaceOf('rex')]).toEqual([['Rex'], space]);
  });

  test('are not offloaded while the device has what a restore has lost', async () => {
    const cloud = await startCloud();
    const phone = await cloud.device('ann', CHOSEN);
    const { id: space } = await phone.db.spaces.create({ name: 'Home' });
    const restore = await cloud.backUp();
    await phone.pets.insert({ name: 'Rex' }, { space });
    await phone.sync();
    await restore();
    await expect(phone.db.spaces.offload(space)).rejects.toMatchObject({ code: 'unsent-work' });
  });

  test('all come once the app stops choosing, and then none can be offloaded', async () => {
    const { cloud, space } = await household();
    const phone = await cloud.device('bob', CHOSEN);
    await phone.sync();
    await phone.db.close();
    const again = await cloud.device('bob', { directory: phone.directory });
    await again.sync();
    expect(await names(again.pets)).toEqual(['Rex']);
    await expect(again.db.spaces.offload(space)).rejects.toThrow("'chosen'");
  });
});

describe("the backend's spaces", () => {
  test.each([
    ['nobody, if the owner has no device', false, 0],
    ['the owner, who has one', true, 1],
  ])('after a restore wait for %s', async (_, ownerSyncs, pending) => {
    const cloud = await startCloud();
    const [owner, bob] = [await cloud.device('system'), await cloud.device('bob')];
    const { id: space } = await cloud.admin.spaces.create({ name: 'Clinic', owner: 'system' });
    await cloud.admin.spaces.setMember(space, 'bob', 'editor');
    await syncAll(bob, ...(ownerSyncs ? [owner] : []));
    const restore = await cloud.backUp();
    await bob.pets.insert({ name: 'Rex' }, { space });
    await bob.sync();
    await restore();
    await bob.sync();
    expect(bob.db.sync.status.pending).toBe(pending);
    await syncAll(owner, bob, owner);
    expect(await names(owner.pets)).toEqual(['Rex']);
  });

  test("appear in their members' apps with no invitation, and go when it says", async () => {
    const cloud = await startCloud();
    const [ann, bob] = [await cloud.device('ann'), await cloud.device('bob')];
    const { spaces } = cloud.admin;
    const { id } = await spaces.create({ name: 'Clinic', owner: 'ann' });
    await spaces.setMember(id, 'bob', 'editor');
    await bob.sync();
    await bob.pets.insert({ name: 'Rex' }, { space: id });
    await syncAll(bob, ann);
    expect(await names(ann.pets)).toEqual(['Rex']);
    const members = [
      { userId: 'ann', role: 'owner' },
      { userId: 'bob', role: 'editor' },
    ];
    expect(await spaces.list({ userId: 'bob' })).toEqual([{ id, name: 'Clinic', role: 'editor', members }]);
    expect([await spaces.list(), await spaces.list({ after: id })]).toEqual([
      [{ id, name: 'Clinic', members }],
      [],
    ]);

    await spaces.removeMember(id, 'bob');
    await syncAll(bob, ann);
    expect(await names(bob.pets)).toEqual([]);
    await spaces.setMember(id, 'bob', 'viewer');
    await spaces.rename(id, 'Surgery');
    await syncAll(ann, bob);
    expect(await bob.db.spaces.list()).toMatchObject([{ name: 'Surgery', role: 'viewer' }]);

    await expect(spaces.removeMember(id, 'ann')).rejects.toMatchObject({ code: 'forbidden' });
    expect(await spaces.delete(id, { dryRun: true })).toEqual({ records: 1, files: 0 });
    expect(await spaces.delete(id)).toEqual({ records: 1, files: 0 });
    await syncAll(ann, bob);
    expect([await names(ann.pets), await spaces.list()]).toEqual([[], []]);
    await expect(spaces.setMember(id, 'bob', 'editor')).rejects.toMatchObject({ code: 'not-found' });
  });
});
