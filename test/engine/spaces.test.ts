import { describe, expect, test } from 'vitest';
import { nodePlatform } from '../../src/platform/node/index.ts';
import { follow, names, petSchema, serversOnPostgres, share, syncAll } from './devices.ts';

const startCloud = serversOnPostgres();

async function household(serverOptions, role = 'editor') {
  const cloud = await startCloud(serverOptions);
  const options = { schema: petSchema({ search: ['name'] }) };
  const [ann, bob] = [await cloud.device('ann', options), await cloud.device('bob', options)];
  const { id: space } = await ann.db.spaces.create({ name: 'Home' });
  await ann.pets.insert({ id: 'rex', name: 'Rex' }, { space });
  await ann.pets.insert({ id: 'own', name: 'Private' });
  await ann.sync();
  await share(ann, bob, role, space);
  return { cloud, ann, bob, space };
}

describe('sharing', () => {
  test('joining brings all the older records, and nothing private', async () => {
    const { ann, bob, space } = await household();
    expect(await names(bob.pets)).toEqual(['Rex']);
    expect(await bob.pets.spaceOf('rex')).toBe(space);
    expect(await bob.db.spaces.list()).toMatchObject([{ id: space, name: 'Home', role: 'editor' }]);
    expect(await ann.db.spaces.members(space)).toEqual([
      { userId: 'ann', role: 'owner' },
      { userId: 'bob', role: 'editor' },
    ]);
    expect(await names(ann.pets, { space })).toEqual(['Rex']);
    expect(await names(ann.pets, { space: ann.db.spaces.personal })).toEqual(['Private']);
  });

  test('a space can be made and filled offline', async () => {
    const cloud = await startCloud();
    const [a, b] = [await cloud.device(), await cloud.device()];
    a.link.offline = true;
    const { id: space } = await a.db.spaces.create({ name: 'Cabin' });
    await a.pets.insert({ name: 'Rex' }, { space });
    await expect(a.db.spaces.invite(space, { role: 'editor' })).rejects.toMatchObject({ code: 'offline' });
    a.link.offline = false;
    await syncAll(a, b);
    expect(await names(b.pets, { space })).toEqual(['Rex']);
  });

  test('a viewer cannot write or invite, and a code works once', async () => {
    const { cloud, ann, bob, space } = await household({}, 'viewer');
    const attempts = [
      bob.pets.update('rex', { name: 'x' }),
      bob.pets.delete('rex'),
      bob.pets.insert({ name: 'x' }, { space }),
      bob.db.spaces.invite(space, { role: 'editor' }),
      bob.db.spaces.remove(space, 'ann'),
    ];
    expect((await Promise.allSettled(attempts)).map(({ reason }) => reason?.code)).toEqual(
      Array(5).fill('forbidden'),
    );
    const { code } = await ann.db.spaces.invite(space, { role: 'editor' });
    await (await cloud.device('cat')).db.spaces.join(code);
    await expect((await cloud.device('dan')).db.spaces.join(code)).rejects.toMatchObject({
      code: 'invalid-invitation',
    });
  });

  test('a shared record never replaces a private one with its id', async () => {
    const { ann, bob, space } = await household();
    await bob.pets.insert({ id: 'own', name: 'Shared' }, { space });
    await syncAll(bob, ann);
    await expect(ann.pets.get('own')).rejects.toMatchObject({ code: 'ambiguous-id' });
    await expect(ann.pets.delete('own')).rejects.toMatchObject({ code: 'ambiguous-id' });
    expect(await ann.pets.get('own', { space: 'personal' })).toMatchObject({ name: 'Private' });
    const [first] = await ann.pets.find({ limit: 1 });
    expect([first, ...(await ann.pets.find({ after: first }))].map(({ name }) => name)).toEqual([
      'Shared',
      'Private',
      'Rex',
    ]);
  });

  test('rule 7: removal takes the local copies, and unsent edits become rejections that can be saved elsewhere', async () => {
    const { ann, bob, space } = await household();
    const live = follow(bob.pets, {});
    await bob.pets.update('rex', { name: 'Unsent' });
    bob.link.intercept('push', async (send) => (await ann.db.spaces.remove(space, 'bob'), send()));
    await syncAll(bob, ann);
    expect(await names(ann.pets, { space })).toEqual(['Rex']);
    expect([live.last(), await bob.db.spaces.list(), bob.db.sync.status.pending]).toEqual([[], [], 0]);
    const [rejection] = await bob.db.rejections.list();
    expect(rejection).toMatchObject({ code: 'forbidden', space, record: { name: 'Unsent' } });
    await expect(bob.db.rejections.retry(rejection.id)).rejects.toMatchObject({ code: 'not-found' });
    await bob.db.rejections.retry(rejection.id, { space: 'personal' });
    expect(await names(bob.pets, { search: 'unsent' })).toEqual(['Unsent']);
    expect(await bob.db.check()).toEqual({ ok: true, problems: [] });
  });

  test('an editor who becomes a viewer can still end an open conflict, and keeps their copy', async () => {
    const cloud = await startCloud();
    const options = { schema: petSchema({ conflicts: 'manual' }) };
    const [ann, bob] = [await cloud.device('ann', options), await cloud.device('bob', options)];
    const space = await share(ann, bob);
    await ann.pets.insert({ id: 'rex', name: 'By Ann' }, { space });
    await bob.pets.insert({ id: 'rex', name: 'By Bob' }, { space });
    await syncAll(ann, bob);
    await ann.db.spaces.remove(space, 'bob');
    await share(ann, await cloud.device('bob', options), 'viewer', space);
    await bob.sync();
    const [{ id, mine }] = await bob.db.conflicts.list();
    await bob.db.conflicts.resolve(id, mine);
    await bob.sync();
    expect([await names(bob.pets), bob.db.sync.status.pending]).toEqual([['By Ann'], 0]);
    expect(await bob.db.rejections.list()).toMatchObject([{ record: { name: 'By Bob' } }]);
  });

  test('leaving uploads unsent edits first, and joining again brings everything back', async () => {
    const { ann, bob, space } = await household();
    await bob.pets.update('rex', { name: 'Parting' });
    await bob.db.spaces.leave(space);
    expect([await bob.pets.count(), await bob.db.rejections.list()]).toEqual([0, []]);
    await share(ann, bob, 'viewer', space);
    expect(await names(bob.pets)).toEqual(['Parting']);
  });
});

describe('moving', () => {
  test('a record shows in its new space at once, and the original goes only after the copy is confirmed', async () => {
    const { ann, bob, space } = await household();
    ann.link.requests.length = 0;
    await ann.pets.move('own', space);
    expect([await ann.pets.spaceOf('own'), await ann.pets.count()]).toEqual([space, 2]);
    await syncAll(ann, bob);
    const pushes = ann.link
      .sent('push')
      .map(({ variables }) => [variables.space.id, variables.units[0][0].data !== null]);
    expect(pushes).toEqual([
      [space, true],
      ['personal', false],
    ]);
    expect(await names(bob.pets)).toEqual(['Private', 'Rex']);
  });

  test('the original returns if the copy is refused', async () => {
    const { ann, space } = await household({
      authorize: ({ space, after }) => space === 'personal' || after?.id !== 'own',
    });
    await ann.pets.move('own', space);
    await ann.sync();
    expect(await ann.pets.spaceOf('own')).toBe('personal');
    expect(await names(ann.pets, { search: 'priv' })).toEqual(['Private']);
  });

  test('the original returns if the user was removed from the new space', async () => {
    const { ann, bob, space } = await household();
    await bob.pets.insert({ id: 'tom', name: 'Tom' });
    await bob.pets.move('tom', space);
    await ann.db.spaces.remove(space, 'bob');
    await bob.sync();
    expect(await bob.pets.spaceOf('tom')).toBe('personal');
  });

  test('an edit that reaches the original in mid-move follows the record', async () => {
    const { ann, bob } = await household();
    await bob.pets.update('rex', { weight: 7 });
    await bob.sync();
    ann.link.intercept('pull', async (send) => (await ann.pets.move('rex', 'personal'), send()));
    await syncAll(ann, bob);
    expect(await ann.pets.get('rex', { space: 'personal' })).toMatchObject({ weight: 7 });
    expect(await bob.pets.count()).toBe(0);
  });
});

describe('recovery', () => {
  test('devices give a restored server what it lost, deletes too', async () => {
    const cloud = await startCloud();
    const [a, b] = await cloud.pair();
    await a.pets.insert({ id: 'gone', name: 'Gone' });
    await a.sync();
    const restore = await cloud.backUp();
    await a.pets.update('rex', { name: 'Max' });
    await a.pets.delete('gone');
    await a.pets.insert({ name: 'New' });
    await a.sync();
    await restore();
    // The restored server's numbers pass the old ones, so only the tags can tell.
    for (const name of ['B1', 'B2', 'B3']) await b.pets.insert({ name }).then(b.sync);
    const fresh = await cloud.device();
    await syncAll(a, b, fresh);
    for (const { pets } of [a, b, fresh]) expect(await names(pets)).toEqual(['B1', 'B2', 'B3', 'Max', 'New']);
  });

  test('a wiped server is filled again, and no device wipes itself', async () => {
    const cloud = await startCloud();
    const [a, b] = await cloud.pair();
    await cloud.wipe();
    const live = follow(b.pets, {});
    const fresh = await cloud.device();
    await syncAll(b, a, fresh);
    expect(await names(fresh.pets)).toEqual(['Rex']);
    expect(live.seen).toHaveLength(1);
    expect([await a.db.conflicts.list(), await b.db.conflicts.list()]).toEqual([[], []]);
  });

  test('rule 3: a restore between two requests of one sync is noticed by the push', async () => {
    const cloud = await startCloud();
    const a = await cloud.device();
    const restore = await cloud.backUp();
    await a.pets.insert({ name: 'Lost' }).then(a.sync);
    await a.pets.insert({ name: 'Pushed' });
    a.link.intercept('push', async (send) => (await restore(), send()));
    const fresh = await cloud.device();
    await syncAll(a, fresh);
    expect(a.link.sent('push')[1].answer).toContain('diverged');
    expect(await names(fresh.pets)).toEqual(['Lost', 'Pushed']);
  });

  test('rule 3: an answer from before a recovery is dropped', async () => {
    const cloud = await startCloud();
    const [a, b] = await cloud.pair();
    const restore = await cloud.backUp();
    await a.pets.insert({ name: 'Seen by both' });
    await syncAll(a, b);
    await a.pets.insert({ name: 'Only in the late answer' }).then(a.sync);
    // A second process on b's file shares no lock with it, and recovers while b's answer is on its way.
    const connect = async (options) => ({
      ...(await nodePlatform.connect(options)),
      lock: (_, work) => work(),
    });
    const other = await cloud.device('ann', {
      directory: b.directory,
      platform: { ...nodePlatform, connect },
    });
    b.link.intercept('pull', async (send) => {
      const late = await send();
      await restore();
      await other.sync();
      return late;
    });
    await b.sync();
    expect(await names(b.pets)).toEqual(['Rex', 'Seen by both']);
  });

  test('rule 4: after a restore the higher version wins, and the loser is logged', async () => {
    const cloud = await startCloud();
    const [a, b] = await cloud.pair();
    const restore = await cloud.backUp();
    for (const name of ['A1', 'A2']) await a.pets.update('rex', { name });
    await a.sync();
    await restore();
    await b.pets.update('rex', { weight: 99 });
    await syncAll(b, a, b);
    expect(await b.pets.get('rex')).toMatchObject({ name: 'A2', weight: 10 });
    expect(await a.db.conflicts.list()).toMatchObject([{ base: null, theirs: { weight: 99 } }]);
  });

  test('a device restored from an old backup catches up, and its new writes upload', async () => {
    const [a, b] = await (await startCloud()).pair();
    const restore = await a.backUp();
    await a.pets.update('rex', { name: 'Forgotten' });
    await a.pets.insert({ name: 'Also forgotten' }).then(a.sync);
    await restore();
    await a.pets.update('rex', { weight: 1 });
    await a.pets.insert({ name: 'New' });
    await syncAll(a, b);
    for (const { pets } of [a, b]) expect(await names(pets)).toEqual(['Also forgotten', 'Forgotten', 'New']);
    expect(await b.pets.get('rex')).toMatchObject({ weight: 1 });
  });

  test('rule 6: a space that the server lost is frozen until its owner makes it anew', async () => {
    const { cloud, ann, bob, space } = await household();
    await ann.sync();
    await bob.pets.insert({ name: 'Only Bob has this' }, { space }).then(bob.sync);
    await cloud.wipe();
    await bob.sync();
    expect(await bob.db.spaces.list()).toMatchObject([{ frozen: true }]);
    expect(await bob.pets.count()).toBe(2);
    await syncAll(ann, bob, ann);
    expect(await bob.db.spaces.list()).toMatchObject([{ frozen: false, role: 'editor' }]);
    expect(await names(ann.pets, { space })).toEqual(['Only Bob has this', 'Rex']);
  });

  test('rule 6: lost records wait for the owner, so a member whom the restore brought back never gets them', async () => {
    const { cloud, ann, bob, space } = await household();
    const cat = await cloud.device('cat');
    await share(ann, cat, 'editor', space);
    const restore = await cloud.backUp();
    await ann.db.spaces.remove(space, 'cat');
    await bob.pets.insert({ name: 'Secret' }, { space }).then(bob.sync);
    await restore();
    await syncAll(bob, cat);
    expect([await names(cat.pets), bob.db.sync.status.pending]).toEqual([['Rex'], 1]);
    await syncAll(ann, bob, cat, ann);
    expect([await names(cat.pets), await names(ann.pets, { space })]).toEqual([[], ['Rex', 'Secret']]);
  });

  test('an owner who noticed no restore restates the members when asked', async () => {
    const { cloud, ann, bob, space } = await household();
    await ann.sync();
    const restore = await cloud.backUp();
    await bob.pets.insert({ name: 'Lost' }, { space }).then(bob.sync);
    await restore();
    await syncAll(bob, ann, bob, ann);
    expect(await names(ann.pets, { space })).toEqual(['Lost', 'Rex']);
  });
});
