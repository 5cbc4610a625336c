import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { generateKey } from '../../src/index.node.ts';
import { exportOf, schemaWith, serversOnPostgres, settle, share, syncAll } from './devices.ts';

const startCloud = serversOnPostgres();

const SHAPE = { title: z.string().default(''), hours: z.number().default(0) };
const addUp = ({ base, mine, theirs }) =>
  mine && theirs && { title: mine.title, hours: mine.hours + theirs.hours - base.hours };

async function twoSpaces(options = {}, serverOptions = undefined) {
  const cloud = await startCloud(serverOptions);
  const keys = new Map();
  const getFieldKey = (space) => keys.get(space) ?? keys.set(space, generateKey()).get(space);
  const settings = { schema: schemaWith(SHAPE, options), getFieldKey };
  const [ann, bob] = [await cloud.device('ann', settings), await cloud.device('bob', settings)];
  const [from, to] = [await share(ann, bob), await share(ann, bob)];
  const sentTo = (space) =>
    ann.link
      .sent('push')
      .filter(({ variables }) => variables.space.id === space)
      .map(({ text }) => text)
      .join();
  return { cloud, ann, bob, from, to, sentTo };
}

async function expectOnly(devices, space, record) {
  for (const { db, pets } of devices) {
    expect([await pets.find(), await pets.spaceOf('x')]).toEqual([[{ id: 'x', ...record }], space]);
    expect(db.sync.status.pending).toBe(0);
  }
}

describe.each([
  { conflicts: 'merge' },
  { conflicts: 'highest-version' },
  { conflicts: 'manual' },
  { conflicts: addUp },
  { encrypted: ['title'] },
])('an edit made during an offline move (%#)', (options) => {
  test.each(['editor', 'mover'])('is merged into the copy when the %s syncs first', async (first) => {
    const { ann, bob, from, to } = await twoSpaces(options);
    await ann.pets.insert({ id: 'x' }, { space: from });
    await syncAll(ann, bob);
    await ann.pets.move('x', to);
    await ann.pets.update('x', { title: 'moved' });
    for (const hours of [1, 2, 3]) await bob.pets.update('x', { hours });
    await (first === 'editor' ? syncAll(bob, ann, bob) : syncAll(ann, bob, ann));
    const title = options.conflicts === addUp && first === 'mover' ? '' : 'moved';
    await expectOnly([ann, bob], to, { title, hours: 3 });
  });
});

test('an edit follows a record through two moves', async () => {
  const { ann, bob, from, to } = await twoSpaces();
  const last = await share(ann, bob);
  await ann.pets.insert({ id: 'x' }, { space: from });
  await syncAll(ann, bob);
  await bob.pets.update('x', { hours: 2 });
  for (const space of [to, last]) await ann.pets.move('x', space).then(ann.sync);
  await syncAll(bob, ann);
  await expectOnly([ann, bob], last, { title: '', hours: 2 });
});

test.each([
  ['moved out of reach', (ann) => ann.pets.move('x', 'personal')],
  ['deleted', (ann, from) => ann.pets.delete('x', { space: from })],
])('an edit to a record that was %s is logged, and reaches no other record with its id', async (_, act) => {
  const { ann, bob, from } = await twoSpaces();
  await ann.pets.insert({ id: 'x' }, { space: from });
  await syncAll(ann, bob);
  await bob.pets.update('x', { hours: 2 });
  await bob.pets.insert({ id: 'x', title: 'own' });
  await act(ann, from);
  await syncAll(ann, bob);
  await expectOnly([bob], 'personal', { title: 'own', hours: 0 });
  expect(await bob.db.conflicts.list()).toMatchObject([{ mine: { hours: 2 }, theirs: null }]);
});

test.each(['deleter', 'mover'])(
  'a delete that meets a move is logged, and the copy stays, when the %s syncs first',
  async (first) => {
    const { ann, bob, from, to } = await twoSpaces();
    await ann.pets.insert({ id: 'x' }, { space: from });
    await syncAll(ann, bob);
    await ann.pets.move('x', to);
    await bob.pets.delete('x');
    await (first === 'mover' ? settle(ann, bob) : settle(bob, ann));
    await expectOnly([ann, bob], to, { title: '', hours: 0 });
    expect(await (first === 'mover' ? bob : ann).db.conflicts.list()).toHaveLength(1);
  },
);

describe('nothing reaches the space that a record left', () => {
  test('of a record that it never had, even in a transaction', async () => {
    const { ann, bob, from, to, sentTo } = await twoSpaces();
    await ann.db.transaction((tx) =>
      tx.collections.pets.insertMany([{ id: 'x', title: 'party' }, { id: 'stays' }], { space: from }),
    );
    await ann.pets.move('x', to);
    await syncAll(ann, bob);
    expect(sentTo(from)).toContain('stays');
    expect(sentTo(from)).not.toMatch(/party|"x"/);
    expect([await bob.pets.spaceOf('x'), ann.db.sync.status.pending]).toEqual([to, 0]);
  });

  test('of its unsent edits, nor a space that it only passed through', async () => {
    const { ann, from, to, sentTo } = await twoSpaces();
    await ann.pets.insert({ id: 'x' }, { space: from });
    await ann.sync();
    await ann.pets.update('x', { title: 'party' });
    for (const space of [to, 'personal']) await ann.pets.move('x', space);
    await ann.sync();
    expect([sentTo(from).includes('party'), sentTo(to)]).toEqual([false, '']);
    await expectOnly([ann], 'personal', { title: 'party', hours: 0 });
  });

  test.each([
    ['never arrived', (link) => link.intercept('push', () => Promise.reject(new TypeError('No network')))],
    ['arrived, unanswered', (link) => link.loseAnswerTo('push')],
  ])('by the resending of a push that %s', async (_, fail) => {
    const { ann, bob, from, sentTo } = await twoSpaces();
    await ann.pets.insertMany([{ id: 'x', title: 'party' }, { id: 'stays' }], { space: from });
    fail(ann.link);
    await ann.sync().catch(() => {});
    ann.link.requests.length = 0;
    await ann.pets.move('x', 'personal');
    await syncAll(ann, bob);
    expect(sentTo(from)).not.toContain('party');
    expect(await bob.pets.find()).toMatchObject([{ id: 'stays' }]);
    expect(await ann.db.stats()).toMatchObject({
      totalItems: 2,
      pendingSync: 0,
      rejections: 0,
      conflicts: 0,
    });
  });
});

test('an original that was never synced returns, and uploads, if its copy is refused', async () => {
  const { ann, bob, from } = await twoSpaces({}, { authorize: ({ space }) => space !== 'personal' });
  await ann.pets.insert({ id: 'x' }, { space: from });
  await ann.pets.move('x', 'personal');
  await syncAll(ann, bob);
  await expectOnly([ann, bob], from, { title: '', hours: 0 });
});

test('a move and a move back leave the record where it was', async () => {
  const { ann, bob, from, to, sentTo } = await twoSpaces();
  await ann.pets.insert({ id: 'x' }, { space: from });
  await syncAll(ann, bob);
  await ann.pets.move('x', to);
  await ann.pets.update('x', { title: 'back' });
  await ann.pets.move('x', from);
  await bob.pets.update('x', { hours: 2 });
  await settle(bob, ann);
  await expectOnly([ann, bob], from, { title: 'back', hours: 2 });
  expect(sentTo(to)).toBe('');
});

test('a loser that is put back goes to where the record has moved', async () => {
  const { ann, bob, from, to } = await twoSpaces();
  await ann.pets.insert({ id: 'x' }, { space: from });
  await syncAll(ann, bob);
  for (const device of [ann, bob]) await device.pets.update('x', { title: device.db.userId });
  await syncAll(ann, bob, ann);
  await ann.pets.move('x', to);
  await syncAll(ann, bob);
  const [{ id, theirs }] = await bob.db.conflicts.list();
  await bob.db.conflicts.resolve(id, theirs);
  await syncAll(bob, ann);
  await expectOnly([ann, bob], to, { title: 'ann', hours: 0 });
});

test.each([
  ['follows a record that moved before its first sync', ({ pets }) => pets.move('x', 'personal'), 1],
  [
    'does not take a delete and a namesake for a move',
    ({ pets }) => pets.delete('x').then(() => pets.insert({ id: 'x' })),
    2,
  ],
])('an import %s', async (_, act, copies) => {
  const { ann, from } = await twoSpaces();
  await ann.pets.insert({ id: 'x', title: 'shared' }, { space: from });
  const file = await exportOf(ann.db);
  await act(ann);
  await ann.sync();
  await ann.db.import(file);
  expect(await ann.pets.count()).toBe(copies);
  expect(await ann.pets.get('x', { space: copies > 1 ? from : 'personal' })).toMatchObject({
    title: 'shared',
  });
});

test('two equal edits both count when one of them is then moved', async () => {
  const { ann, bob, from, to } = await twoSpaces({ conflicts: addUp });
  await ann.pets.insert({ id: 'x' }, { space: from });
  await syncAll(ann, bob);
  for (const { pets } of [ann, bob]) await pets.update('x', { hours: 1 });
  await ann.pets.move('x', to);
  await settle(bob, ann);
  await expectOnly([ann, bob], to, { title: '', hours: 2 });
});

test('a late move does not take a new record with the id for an edit of the one that someone else moved', async () => {
  const { ann, bob, from, to } = await twoSpaces({ conflicts: 'highest-version' });
  await ann.pets.insert({ id: 'x', title: 'First' }, { space: from });
  await syncAll(ann, bob);
  for (const { pets } of [ann, bob]) await pets.move('x', to);
  await ann.sync();
  await ann.pets.insert({ id: 'x', title: 'Second' }, { space: from });
  await settle(ann, bob);
  const titles = await Promise.all(
    [from, to].map(async (space) => (await ann.pets.get('x', { space }))?.title),
  );
  expect(titles).toEqual(['Second', 'First']);
});

test('an edit follows a record that moves back while the edit is on its way after it', async () => {
  const { ann, bob, from, to } = await twoSpaces();
  await ann.pets.insert({ id: 'x' }, { space: from });
  await syncAll(ann, bob);
  await bob.pets.update('x', { hours: 2 });
  await ann.pets.move('x', to);
  await ann.sync();
  bob.link.intercept('records', (send) => send());
  bob.link.intercept('records', async (send) => {
    await ann.pets.move('x', from);
    await ann.sync();
    return send();
  });
  await settle(bob, ann);
  await expectOnly([ann, bob], from, { title: '', hours: 2 });
});

test.each(['rejections', 'conflicts'])(
  "a delete from the %s that follows a move brings no base under the former space's key",
  async (log) => {
    let refuses = false;
    const { ann, bob, from, to } = await twoSpaces({ encrypted: ['title'] }, { authorize: () => !refuses });
    await ann.pets.insert({ id: 'x', title: 'first' }, { space: from });
    await syncAll(ann, bob);
    if (log === 'rejections') {
      refuses = true;
      await ann.pets.delete('x').then(ann.sync);
      refuses = false;
    } else {
      for (const { pets, db } of [ann, bob]) await pets.update('x', { title: db.userId });
      await syncAll(bob, ann);
    }
    await bob.pets.insert({ id: 'x', title: 'theirs' }, { space: to }).then(bob.sync);
    await ann.pets.move('x', to);
    const [{ id }] = await ann.db[log].list();
    await (log === 'rejections' ? ann.db.rejections.retry(id) : ann.db.conflicts.resolve(id, null));
    await ann.pets.insert({ id: 'x', title: 'again' }, { space: to });
    await settle(ann, bob);
    await expectOnly([ann, bob], to, { title: 'again', hours: 0 });
  },
);

test("a move that meets the delete of another device's half-done move logs it", async () => {
  const cloud = await startCloud();
  const [a, b] = await cloud.pair();
  const { id: space } = await a.db.spaces.create({ name: 'Home' });
  const c = await cloud.device();
  await b.sync();
  for (const { pets } of [a, b]) await pets.move('rex', space);
  a.link.loseAnswerTo('push');
  await expect(a.sync()).rejects.toThrow();
  await c.sync();
  await c.pets.delete('rex', { space });
  await syncAll(c, b, a);
  expect(await b.db.conflicts.list()).toMatchObject([{ space, mine: { name: 'Rex' }, theirs: null }]);
});
