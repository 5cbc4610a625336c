import { expect, test } from 'vitest';
import { allEnglish } from '../../theme/strings/english.ts';
import { fitsTypes, sizeWords, sortOut } from './file-rules.ts';
import { initials } from './initials.ts';

test.each([
  ['image/png', ['image/*'], true],
  ['IMAGE/PNG; x=1', ['Image/PNG'], true],
  ['image/svg+xml', ['image/svg'], false],
  ['application/vnd.ms-excel', ['application/vnd.*'], true],
  ['', ['image/*'], false],
  ['', ['*/*'], true],
  ['', undefined, true],
])('"%s" fits %j: %s', (type, types, fits) => expect(fitsTypes(type, types)).toBe(fits));

test('a size is rounded down, in the locale’s digits', () => {
  const sizes = [0, 999, 1000, 999_999, 2_490_000, 200 * 2 ** 20, 3e12];
  expect(sizes.map((bytes) => sizeWords(bytes, allEnglish, 'de')).join('|')).toBe(
    '0 B|999 B|1 KB|999 KB|2,4 MB|209 MB|3.000 GB',
  );
});

test('a name cannot turn its refusal back to front', () => {
  const picked = [{ id: '1', name: 'a\u202Egnp.exe', type: '' }];
  const rules = { types: ['image/*'], maxBytes: undefined, max: 1, room: 1 };
  expect(sortOut(picked, rules, allEnglish, 'en').refusals).toEqual([
    'agnp.exe was not added. Allowed types: images.',
  ]);
});

test('only the first few refused files are named, and they take no room', () => {
  const picked = [...'abcdefg'].map((name) => ({
    id: name,
    name,
    type: name < 'f' ? 'text/csv' : 'image/png',
  }));
  const rules = { types: ['image/*', 'audio/mpeg'], maxBytes: undefined, max: 1, room: 1 };
  expect(sortOut(picked, rules, allEnglish, 'en')).toEqual({
    taken: [picked[5]],
    refusals: [
      ...[...'abc'].map((name) => `${name} was not added. Allowed types: images, MP3.`),
      'Other files that were not added: 2.',
      'There is room for only one file.',
    ],
  });
});

test.each([
  ['amira el haddad', 'AH'],
  ['  (Wen)  ', 'W'],
  ['E\u0301mile Zola', 'E\u0301Z'],
  ['أميرة حداد', 'أ'],
  ['李 文', '李'],
  ['🐕', ''],
])('the initials of "%s" are "%s"', (name, letters) => expect(initials(name)).toBe(letters));
