import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { collection } from '../schema/collection.ts';
import { defineSchema } from '../schema/define-schema.ts';
import { ruleTreeOf } from '../schema/merge-rules.ts';
import { favouring, mergeFields } from './merge-fields.ts';
import { positionBetween } from './position.ts';

const Item = z.object({ id: z.string(), a: z.number(), b: z.number(), n: z.number() });
const Shape = z.object({
  counter: z.number(),
  set: z.array(z.any()),
  list: z.array(Item),
  values: z.array(z.string()),
  deep: z.object({ counter: z.number(), text: z.string() }),
});
const merge = {
  counter: 'counter',
  set: 'set',
  list: 'list',
  'list.n': 'counter',
  values: 'list',
  'deep.counter': 'counter',
  'deep.text': 'text',
};
const options = { rules: ruleTreeOf(collection(Shape, { merge })), schema: Shape };

function merged(field, base, mine, theirs) {
  const { fields, clashes } = mergeFields(
    base === null ? null : { [field]: base },
    { [field]: mine },
    { [field]: theirs },
    options,
  );
  return { value: fields[field], clashed: clashes.length > 0 };
}
const holds = (...args) => fc.assert(fc.property(...args), { seed: 13, numRuns: 1500 });

test.each([
  [{ counter: 'sum' }, {}, /must be 'counter'/],
  [{ nope: 'set' }, {}, /not one of its fields/],
  [{ counter: 'set' }, {}, /must hold a list/],
  [{ 'list.n': 'counter' }, {}, /must merge as a list/],
  [{ noIds: 'list' }, {}, /need an id/],
  [{ counter: 'counter' }, { conflicts: 'manual' }, /apply only with/],
])('the rules %j are refused with the cause', (rules, rest, message) => {
  const shape = Shape.extend({ noIds: z.array(z.object({ a: z.number() })) });
  expect(() =>
    defineSchema({ version: 1, collections: { c: collection(shape, { merge: rules, ...rest }) } }),
  ).toThrow(message);
});

describe('a counter', () => {
  test('takes both differences, equal ones too, at any depth', () => {
    const small = fc.integer({ min: -3, max: 3 });
    holds(fc.integer(), small, small, (base, mine, theirs) => {
      expect(merged('counter', base, base + mine, base + theirs)).toEqual({
        value: base + mine + theirs,
        clashed: false,
      });
      const deep = [0, mine, theirs].map((more) => ({ counter: base + more, text: '' }));
      expect(merged('deep', ...deep).value.counter).toBe(base + mine + theirs);
    });
  });

  test('does not add up two inserts, of a record or of an item', () => {
    const item = { id: 'x', n: 5 };
    expect([merged('counter', null, 5, 5), merged('counter', null, 5, 7)]).toEqual([
      { value: 5, clashed: false },
      { value: 5, clashed: true },
    ]);
    expect(merged('list', [], [item], [item])).toEqual({ value: [item], clashed: false });
  });
});

test('a set has each addition and lacks each removal, once, in either order', () => {
  const set = fc.uniqueArray(fc.constantFrom('a', 'b', 1, '1', true, new Date(1), { x: 1, y: 2 }, [1]));
  holds(set, set, set, (base, mine, theirs) => {
    const all = [...new Set([...base, ...mine, ...theirs])];
    const expected = all.filter(
      (value) => !base.includes(value) || (mine.includes(value) && theirs.includes(value)),
    );
    for (const { value, clashed } of [merged('set', base, mine, theirs), merged('set', base, theirs, mine)])
      expect([new Set(value), value.length, clashed]).toEqual([new Set(expected), expected.length, false]);
  });
  expect(merged('set', [], [{ x: 1, y: 2 }], [{ y: 2, x: 1 }, 'a']).value).toHaveLength(2);
});

describe('a list', () => {
  const ids = (list) => list.map(({ id }) => id);
  const listOf = (text) => [...text].map((id) => ({ id, label: id, a: 0, b: 0, n: 0 }));
  const steps = fc.array(
    fc.tuple(fc.constantFrom('insert', 'remove', 'move', 'a', 'b', 'n'), fc.nat(9), fc.nat(9)),
    { maxLength: 5 },
  );

  function edited(base, edits, value) {
    const list = structuredClone(base);
    for (const [kind, from, to] of edits) {
      const at = from % Math.max(list.length, 1);
      if (kind === 'insert' && !ids(list).includes(`${from}`)) list.splice(to, 0, ...listOf(`${from}`));
      else if (kind === 'remove') list.splice(at, 1);
      else if (kind === 'move') list.splice(to, 0, ...list.splice(at, 1));
      else if (kind !== 'insert' && list[at]) list[at][kind] = value;
    }
    return list;
  }

  test('has every edit or reports a clash, doubles nothing, and keeps the same items in either order', () => {
    holds(fc.nat(6), steps, steps, (length, myEdits, theirEdits) => {
      const base = listOf('uvwxyz'.slice(0, length));
      const [mine, theirs] = [edited(base, myEdits, 1), edited(base, theirEdits, 2)];
      const { value, clashed } = merged('list', base, mine, theirs);
      const find = (list, id) => list.find((item) => item.id === id);
      const stays = (id) => !find(base, id) || (find(mine, id) && find(theirs, id));
      const expected = [...new Set(ids([...mine, ...theirs]))].filter(stays).sort();
      expect([ids(value).sort(), ids(merged('list', base, theirs, mine).value).sort()]).toEqual([
        expected,
        expected,
      ]);

      for (const item of clashed ? [] : [...mine, ...theirs])
        for (const key of ['a', 'b', 'n'].filter((name) => item[name] !== 0)) {
          const sum = find(base, item.id) && key === 'n' && find(mine, item.id).n + find(theirs, item.id).n;
          expect(find(value, item.id)[key]).toBe(sum || item[key]);
        }
      // A side that alone reorders has its order, and a side's new items stay in theirs.
      const orderOf = (list, among) => ids(list).filter((id) => among.every((other) => find(other, id)));
      if (theirEdits.every(([kind]) => !['move', 'insert'].includes(kind)))
        expect(ids(value)).toEqual(orderOf(mine, [value]));
      const added = (list) => ids(list).filter((id) => !find(base, id) && find(mine, id));
      expect(added(value)).toEqual(added(mine));
    });
  });

  test.each([
    ['both append', 'ab', 'abm', 'abt', 'abtm', false],
    ['each moves another item', 'abcdef', 'bcadef', 'abcfde', 'bcfade', false],
    ['both move one item, and mine wins', 'abcde', 'bcdea', 'bcade', 'bcdea', true],
    ['an append stays last when the last item moves', 'abc', 'abcm', 'cab', 'cabm', false],
    ['an insert keeps its place when its neighbour goes', 'abc', 'abmc', 'ac', 'amc', false],
  ])('%s', (_, base, mine, theirs, order, clashed) => {
    expect(merged('list', listOf(base), listOf(mine), listOf(theirs))).toEqual({
      value: listOf(order),
      clashed,
    });
    expect(merged('values', [...base], [...mine], [...theirs])).toEqual({ value: [...order], clashed });
  });

  test('has each edit of a side once that side is chosen, so whatever loses can be put back', () => {
    holds(fc.nat(6), steps, steps, (length, myEdits, theirEdits) => {
      const base = listOf('uvwxyz'.slice(0, length));
      const sides = [edited(base, myEdits, 1), edited(base, theirEdits, 2)].map((list) => ({ list }));
      for (const [side, other] of [sides, [...sides].reverse()]) {
        const chosen = favouring(side, other);
        const { list } = mergeFields({ list: base }, ...sides, { ...options, chosen }).fields;
        expect(new Set(ids(list)).size).toBe(list.length);
        const added = ids(other.list).filter((id) => !ids(base).includes(id));
        expect(ids(list)).toEqual(expect.arrayContaining(added));
        for (const item of side.list)
          for (const key of ['a', 'b'].filter((name) => item[name] !== 0))
            expect(list.find(({ id }) => id === item.id)[key]).toBe(item[key]);
      }
    });
  });

  test('puts an item that both moved where the chosen side has it', () => {
    const [base, mine, theirs] = ['abcde', 'bcdeam', 'bcade'].map((text) => ({ list: listOf(text) }));
    expect(ids(mergeFields(base, mine, theirs, { ...options, chosen: theirs }).fields.list).join('')).toBe(
      'bcadem',
    );
  });

  test('is one value, and doubles nothing, where each side made up its own ids', () => {
    const withIds = (prefix) => listOf('pq').map((item) => ({ ...item, id: prefix && prefix + item.id }));
    for (const base of [withIds(undefined), withIds('base ')])
      expect(merged('list', base, withIds('my '), withIds('their '))).toEqual({
        value: withIds('my '),
        clashed: true,
      });
    expect(merged('list', listOf('a'), listOf('m'), listOf('t'))).toEqual({
      value: listOf('tm'),
      clashed: false,
    });
  });

  test('keeps values that repeat', () => {
    expect(merged('values', [...'aba'], [...'abaa'], [...'caba']).value).toEqual([...'cabaa']);
  });
});

test('text has both edits of different words, in either order, or reports a clash', () => {
  const place = fc.nat(5);
  holds(place, place, (my, their) => {
    const text = (changes) => ({
      counter: 0,
      text: ['a', 'b', 'c', 'd', 'e', 'f'].map((word, at) => changes[at] ?? word).join(' '),
    });
    const sides = [text({ [my]: 'mine' }), text({ [their]: 'theirs' })];
    const { value, clashed } = merged('deep', text({}), ...sides);
    expect([value, clashed]).toEqual([text({ [their]: 'theirs', [my]: 'mine' }), my === their]);
    if (!clashed) expect(merged('deep', text({}), ...sides.reverse()).value).toEqual(value);
  });
});

test('text keeps each inserted word once and no word that a side removed, in either order, or reports a clash', () => {
  const edits = fc.array(fc.constantFrom('keep', 'keep', 'keep', 'remove', 'replace', 'append'), {
    minLength: 6,
    maxLength: 6,
  });
  const base = ['a', 'b', 'c', 'd', 'e', 'f'];
  const wordsOf = (steps, mark) =>
    base.flatMap(
      (word, at) =>
        ({ keep: [word], remove: [], replace: [mark + at], append: [word, mark + at] })[steps[at]],
    );
  let clean = 0;
  holds(edits, edits, (myEdits, theirEdits) => {
    const [mine, theirs] = [wordsOf(myEdits, 'm'), wordsOf(theirEdits, 't')];
    const stays = (word) => !base.includes(word) || (mine.includes(word) && theirs.includes(word));
    for (const sides of [
      [mine, theirs],
      [theirs, mine],
    ]) {
      const { value, clashed } = merged(
        'deep',
        ...[base, ...sides].map((words) => ({ text: words.join(' ') })),
      );
      const expected = clashed ? sides[0] : [...new Set([...mine, ...theirs])].filter(stays);
      expect(value.text.split(' ').filter(Boolean).sort()).toEqual([...expected].sort());
      clean += +!clashed;
    }
  });
  expect(clean).toBeGreaterThan(500);
});

describe('positionBetween', () => {
  test('gives a key inside any gap, and different ones for the same gap', () => {
    fc.assert(
      fc.property(fc.array(fc.nat(), { maxLength: 60 }), (choices) => {
        const keys = [];
        for (const choice of choices) {
          const at = choice % (keys.length + 1);
          keys.splice(at, 0, ...[0, 1].map(() => positionBetween(keys[at - 1], keys[at])).sort());
        }
        expect([...new Set(keys)].sort()).toEqual(keys);
      }),
      { seed: 14, numRuns: 200 },
    );
  });

  test('stays short, takes equal keys, and refuses what is no position', () => {
    let last = null;
    for (let n = 0; n < 3000; n++) last = positionBetween(last, null);
    expect(last.length).toBeLessThan(11);
    expect(positionBetween(last, last) > last).toBe(true);
    for (const keys of [
      [last, 'a0'],
      ['not a key', null],
      [1, 2],
    ])
      expect(() => positionBetween(...keys)).toThrow(/keys that it made/);
  });
});
