import { expect, test } from 'vitest';
import { wordingOf } from './conflict-wording.ts';

const translator = { text: (key, values) => (values ? `Without ${values.items}` : key), format: String };
const [a, b, edited] = [
  ['a', 'Roof'],
  ['b', 'Door'],
  ['b', 'Gate'],
].map(([id, label]) => ({ id, label }));

const scan = (digit: string) => ({
  id: `file1-${digit.repeat(96)}`,
  name: `${digit}.pdf`,
  type: '',
  size: 1,
});

test.each([
  ['the items that differ', [a, b], [a, edited], ['label: Door', 'label: Gate']],
  ['the item that one side lacks', [a, b], [a], ['label: Door', 'Without label: Door']],
  [
    'every item, if only the order differs',
    [a, b],
    [b, a],
    ['label: Roof\nlabel: Door', 'label: Door\nlabel: Roof'],
  ],
  ['files by name', [scan('1'), scan('2')], [scan('1')], ['2.pdf', 'Without 2.pdf']],
  ['a file’s true ending', [scan('1')], [{ ...scan('2'), name: 'a\u202Efdp.exe' }], ['1.pdf', 'afdp.exe']],
  ['plain values whole', ['x', 'y'], ['x'], ['x, y', 'x']],
])('a choice between lists shows %s', (_, mine, theirs, expected) => {
  expect([mine, theirs].map((side) => wordingOf(side, [mine, theirs], translator))).toEqual(expected);
});
