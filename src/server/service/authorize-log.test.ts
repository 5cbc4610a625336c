import { expect, test } from 'vitest';
import { dismissalId } from '../../protocol/shared-log.ts';
import { judgeLogChange } from './authorize-log.ts';

const limits = { recordDepth: 4, recordValues: 100 };
const copy = (fields) => ({ text: JSON.stringify(fields), version: 1, schema: 1 });
const entry = (more) =>
  JSON.stringify({
    collection: 'pets',
    recordId: 'x',
    mineBy: 'bob',
    theirsBy: 'ann',
    loser: 'theirs',
    ...more,
  });
const judge = (user, id, data, existing = null, stored = null) =>
  judgeLogChange(user, { id, data }, { data: existing }, async () => stored, limits);

test('only someone who lost deletes an entry, and nobody rewrites one', async () => {
  const verdicts = ['ann', 'bob', 'cat'].map((user) => judge(user, 'e', null, entry()));
  expect(await Promise.all([...verdicts, judge('ann', 'e', entry(), entry())])).toEqual([
    true,
    false,
    false,
    false,
  ]);
});

test('a dismissal is empty, and is its own user’s', async () => {
  const id = dismissalId('e', 'ann');
  const verdicts = [judge('ann', id, '{}'), judge('bob', id, '{}'), judge('ann', id, entry())];
  expect(await Promise.all(verdicts)).toEqual([true, false, false]);
});

test('the question is about the stored record, whatever the entry claims it was', async () => {
  const stored = { id: 'x', owner: 'ann', name: 'Max', age: 3 };
  const claim = entry({ base: copy({ owner: 'bob', age: 3 }), mine: copy({ owner: 'bob', name: 'Bo' }) });
  expect(await judge('bob', 'e', claim, null, stored)).toEqual({
    collection: 'pets',
    before: stored,
    after: { id: 'x', owner: 'ann', name: 'Bo' },
  });
  expect(await judge('bob', 'e', entry({ mine: null, theirs: copy({ name: 'Max' }) }))).toEqual({
    collection: 'pets',
    before: { id: 'x', name: 'Max' },
    after: null,
  });
});

test.each([
  ['no record', '{}'],
  ['no side', entry()],
  ['an id that cannot be stored', entry({ recordId: '\0', mine: copy({}) })],
  ['a copy that is no JSON', entry({ mine: { text: '{' } })],
  ['a copy past a limit', entry({ mine: copy({ list: Array(200).fill(0) }) })],
])('an entry with %s is refused', async (_, data) => {
  expect(await judge('bob', 'e', data)).toBe(false);
});
