import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { generateKey } from '../../src/index.node.ts';
import { schemaWith, serversOnPostgres, settle, share, syncAll } from './devices.ts';

const startCloud = serversOnPostgres();

const SHAPE = { title: z.string().default(''), count: z.number().default(0) };
const RULE = { merge: { count: 'counter' } };
const addUp = ({ base, mine, theirs }) =>
  mine && theirs && { ...mine, count: mine.count + theirs.count - (base?.count ?? 0) };

const add = ({ pets }, amount, space = undefined) =>
  pets.update('x', ({ count }) => ({ count: count + amount }), { space });

/** Ann and Bob share two spaces, and have `x` in the first, at 1000. */
async function twoSpaces(options, sync = undefined) {
  const cloud = await startCloud();
  const keys = {};
  const getFieldKey = (space) => (keys[space] ??= generateKey());
  const settings = { schema: schemaWith(SHAPE, options), getFieldKey, sync };
  const [ann, bob] = [await cloud.device('ann', settings), await cloud.device('bob', settings)];
  const [from, to] = [await share(ann, bob), await share(ann, bob)];
  await ann.pets.insert({ id: 'x', count: 1000 }, { space: from });
  await syncAll(ann, bob);
  return { ann, bob, from, to };
}

async function move(device, ...spaces) {
  for (const space of spaces) await device.pets.move('x', space).then(device.sync);
}

/** The server gets the copy and not the delete. `refused` pushes meet a conflict before that. */
async function moveHalfway(device, space, refused = 0) {
  await device.pets.move('x', space);
  for (let push = 0; push < refused; push++) device.link.intercept('push', (send) => send());
  device.link.loseAnswerTo('push');
  await expect(device.sync()).rejects.toThrow();
}

async function expectOnly(devices, space, count) {
  await settle(...devices);
  for (const { db, pets } of devices)
    expect([await pets.find(), await pets.spaceOf('x'), db.sync.status.pending]).toMatchObject([
      [{ count }],
      space,
      0,
    ]);
}

describe.each([
  ['a rule', RULE],
  ['a rule, encrypted', { ...RULE, encrypted: ['count'] }],
  ['a function', { conflicts: addUp }],
])('a count that adds up by %s is exact when a move meets', (_, options) => {
  test('the same move, half done from an older copy', async () => {
    const { ann, bob, from, to } = await twoSpaces(options);
    await add(ann, 1);
    await moveHalfway(ann, to);
    // Ann's copy lacks this one, and only her device knows that.
    await add(bob, 10);
    bob.link.intercept('pull', () => Promise.reject(new TypeError('No network')));
    await expect(bob.sync()).rejects.toThrow();
    await add(bob, 100);
    await move(bob, to);
    const counts = [from, to].map(async (space) => (await bob.pets.get('x', { space })).count);
    expect([await Promise.all(counts), bob.db.sync.status.pending]).toEqual([[1010, 1101], 0]);
    await expectOnly([ann, bob], to, 1111);
  });

  test('the same move, half done after a time away', async () => {
    const { ann, bob, from, to } = await twoSpaces(options);
    await add(ann, 1);
    await move(ann, to, from);
    await add(ann, 10);
    await moveHalfway(ann, to);
    await add(bob, 10);
    await move(bob, to);
    await expectOnly([ann, bob], to, 1021);
  });

  test('the same move, half done over a tombstone that its device had not seen', async () => {
    const { ann, bob, from, to } = await twoSpaces(options);
    await move(bob, to, from);
    await add(ann, 1);
    await moveHalfway(ann, to, 1);
    await add(bob, 1);
    await move(bob, to);
    await expectOnly([ann, bob], to, 1002);
  });

  test.each(['the same space', 'another space'])('a record that has been to %s and back', async (where) => {
    const { ann, bob, from, to } = await twoSpaces(options);
    await move(ann, where === 'another space' ? 'personal' : to);
    await add(ann, 1);
    await move(ann, from);
    await add(bob, 1);
    await move(bob, to);
    await expectOnly([ann, bob], to, 1002);
  });

  test('a move back that is half done', async () => {
    const { ann, bob, from, to } = await twoSpaces(options);
    await move(ann, to);
    await add(ann, 1);
    await moveHalfway(ann, from);
    await add(bob, 1);
    await move(bob, to);
    await expectOnly([ann, bob], from, 1002);
  });

  test('the same move, and both move back before their copies have met', async () => {
    const { ann, bob, from, to } = await twoSpaces(options);
    for (const device of [ann, bob]) await add(device, 1);
    await move(ann, to);
    await bob.pets.move('x', to);
    bob.link.intercept('records', () => Promise.reject(new TypeError('No network')));
    await expect(bob.sync()).rejects.toThrow();
    await move(ann, from);
    await move(bob, from);
    await expectOnly([ann, bob], from, 1002);
  });

  test('the same move, and is taken back before it is sent', async () => {
    const { ann, bob, from, to } = await twoSpaces(options);
    for (const space of [to, from]) await bob.pets.move('x', space);
    await add(bob, 1);
    await move(ann, to);
    await expectOnly([bob, ann], to, 1001);
  });
});

test('an undo finds the edit that went with the copy of a move, which another device has half done', async () => {
  const { ann, bob, to } = await twoSpaces(RULE);
  const { undo } = await bob.db.undoable((tx) => add(tx.collections, 1));
  await add(bob, 10);
  await moveHalfway(ann, to);
  await move(bob, to);
  await undo();
  await expectOnly([ann, bob], to, 1010);
});

test('an undo of a refused edit leaves the copy of an unfinished move alone', async () => {
  const { ann, bob, from, to } = await twoSpaces(RULE);
  const { undo } = await bob.db.undoable((tx) => add(tx.collections, 1));
  await ann.db.spaces.setRole(from, 'bob', 'viewer');
  await moveHalfway(ann, to);
  await bob.sync();
  await undo();
  await expectOnly([ann, bob], to, 1000);
});

test('a move waits for a late resolver to bring its original up to date', async () => {
  let answer;
  const thought = new Promise((resolve) => (answer = resolve));
  const conflicts = (sides) => thought.then(() => addUp(sides));
  const { ann, bob, from, to } = await twoSpaces({ conflicts }, { timeoutMs: 1000 });
  await move(ann, to);
  await add(ann, 1);
  await moveHalfway(ann, from);
  await add(bob, 1);
  await move(bob, to);
  answer();
  await expectOnly([bob, ann], from, 1002);
});

describe('a move does not take for the same record', () => {
  test.each([
    ['one that was inserted in its target', (ann, to) => ann.pets.insert({ id: 'x' }, { space: to })],
    [
      'one that was moved there from elsewhere',
      (ann, to) => ann.pets.insert({ id: 'x' }).then(() => ann.pets.move('x', to, { space: 'personal' })),
    ],
  ])('%s', async (_, act) => {
    const { ann, bob, to } = await twoSpaces(RULE);
    await act(ann, to);
    await ann.sync();
    await move(bob, to);
    await expectOnly([ann, bob], to, 1000);
    expect(await bob.db.conflicts.list()).toMatchObject([{ mine: { count: 1000 }, theirs: { count: 0 } }]);
  });

  test('one that was inserted where the first had been', async () => {
    const { ann, bob, from, to } = await twoSpaces(RULE);
    await move(ann, to);
    await ann.pets.insert({ id: 'x', count: 5 }, { space: from });
    await ann.sync();
    await move(bob, to);
    await settle(ann, bob);
    const counts = [from, to].map(async (space) => (await ann.pets.get('x', { space })).count);
    expect(await Promise.all(counts)).toEqual([5, 1000]);
  });
});

test('a record that comes back from the copy of an unfinished move is not deleted by it', async () => {
  const { ann, bob, from, to } = await twoSpaces(RULE);
  await moveHalfway(bob, to);
  await ann.pets.delete('x');
  await ann.sync();
  await moveHalfway(ann, from);
  await settle(bob, ann);
  expect(await ann.pets.find()).toMatchObject([{ count: 1000 }]);
});
