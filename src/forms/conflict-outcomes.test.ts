import { expect, test } from 'vitest';
import { z } from 'zod';
import { mergeFields } from '../merge/merge-fields.ts';
import { collection } from '../schema/collection.ts';
import { ruleTreeOf } from '../schema/merge-rules.ts';
import { applyChoices, choicesOf } from './conflict-choices.ts';
import { withOutcomes } from './conflict-outcomes.ts';

const schema = z.object({
  stock: z.number(),
  tags: z.array(z.string()),
  items: z.array(z.object({ id: z.string(), label: z.string() })),
});
const merge = { stock: 'counter', tags: 'set', items: 'list' };
const options = { schema, rules: ruleTreeOf(collection(schema, { merge })) };

/** From `a=label b`. */
const listed = (text) => ({
  items: text.split(' ').map((item) => ({ id: item[0], label: item.slice(2) })),
});

function conflictOf(base, mine, theirs, more) {
  const { fields: merged, clashes } = mergeFields(base, mine, theirs, options);
  return { base, mine, theirs, merged, clashes, current: more.resolved ? merged : mine, ...more };
}

/** What is stored by default, with mine chosen, and with theirs. */
function outcomes(conflict) {
  const copies = withOutcomes(conflict, options);
  return [undefined, 'mine', 'theirs'].map((side) =>
    applyChoices(copies, choicesOf(copies), (choice) => side ?? choice.suggested),
  );
}

test('a choice about one item of a list keeps what either side did to the others', () => {
  const sides = ['a b', 'a=mine b m', 'a=theirs b=t t'].map(listed);
  expect(outcomes(conflictOf(...sides, { resolved: false }))).toEqual(
    ['a=mine b=t t m', 'a=mine b=t t m', 'a=theirs b=t t m'].map(listed),
  );
  expect(outcomes(conflictOf(...sides, { resolved: true, current: listed('a=mine b=later t n') }))).toEqual(
    ['a=mine b=later t n', 'a=mine b=later t n', 'a=theirs b=later t n'].map(listed),
  );
});

test('an edited item that the other side removed can be put back', () => {
  const sides = ['a b', 'a=work b', 'b t'].map(listed);
  expect(outcomes(conflictOf(...sides, { resolved: true }))).toEqual(
    ['b t', 'a=work b t', 'b t'].map(listed),
  );
});

test('choosing between the counts of two inserts gives that count', () => {
  expect(outcomes(conflictOf(null, { stock: 5 }, { stock: 7 }, { resolved: true }))).toEqual(
    [5, 5, 7].map((stock) => ({ stock })),
  );
});

test('a sum that fails the schema is a choice beside any clash, and the rest stays merged', () => {
  const [base, mine, theirs] = [
    [10, [], 'a'],
    [3, ['m'], 'a=mine'],
    [2, ['t'], 'a=theirs'],
  ].map(([stock, tags, items]) => ({ stock, tags, ...listed(items) }));
  const [, ...chosen] = outcomes(conflictOf(base, mine, theirs, { resolved: false, invalid: ['stock'] }));
  expect(chosen).toEqual([mine, theirs].map((side) => ({ ...side, tags: ['t', 'm'] })));
});

test('a record that was deleted since stays so, unless a side is chosen', () => {
  const sides = ['a', 'a=mine', 'a=theirs'].map(listed);
  expect(outcomes(conflictOf(...sides, { resolved: true, current: null }))).toEqual([
    null,
    sides[1],
    sides[2],
  ]);
});

test('a record that moved is never deleted by default, and can take the edit that did not follow it', () => {
  const [base, mine, current] = [1, 2, 3].map((stock) => ({ stock }));
  const moved = { base, theirs: null, current, resolved: true, movedTo: 'other' };
  expect(outcomes({ ...moved, mine })).toEqual([current, mine, current]);
  expect(outcomes({ ...moved, mine: null })).toEqual([current, current, current]);
});
