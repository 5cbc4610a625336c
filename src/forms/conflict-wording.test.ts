import { expect, test } from 'vitest';
import { wordingOf } from './conflict-wording.ts';

const translator = { text: (key, values) => (values ? `Without ${values.items}` : key), format: String };
const [a, b, edited] = [
  ['a', 'Roof'],
  ['b', 'Door'],
  ['b', 'Gate'],
].map(([id, label]) => ({ id, label }));

test.each([
  ['the items that differ', [a, b], [a, edited], ['label: Door', 'label: Gate']],
  ['the item that one side lacks', [a, b], [a], ['label: Door', 'Without label: Door']],
  [
    'every item, if only the order differs',
    [a, b],
    [b, a],
    ['label: Roof\nlabel: Door', 'label: Door\nlabel: Roof'],
  ],
  ['plain values whole', ['x', 'y'], ['x'], ['x, y', 'x']],
])('a choice between lists shows %s', (_, mine, theirs, expected) => {
  expect([mine, theirs].map((side) => wordingOf(side, [mine, theirs], translator))).toEqual(expected);
});
