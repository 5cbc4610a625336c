import { expect, test } from 'vitest';
import { z } from 'zod';
import { defaultsOf, toSchemaInput } from './form-values.ts';

test.each([
  ['an emptied optional text is absent', z.email().optional(), '', undefined],
  ['an emptied text with a default stays empty', z.string().default('x'), '', ''],
  ['an emptied nullable text is null', z.email().nullable(), '', null],
  ['a cleared optional number is absent', z.number().optional(), null, undefined],
  ['a cleared nullable number is null', z.number().nullable(), null, null],
  ['a cleared nullable number with a default is null', z.number().nullable().default(1), null, null],
  ['a cleared required number is absent', z.number(), null, undefined],
  ['an untouched text box holds no text', z.string(), undefined, ''],
  ['an untouched checkbox is unchecked', z.boolean(), undefined, false],
  ['an untouched list is empty', z.array(z.string()), undefined, []],
  ['zero is a value', z.number().optional(), 0, 0],
  ['unreadable text is not emptiness', z.number().optional(), NaN, NaN],
  [
    'an optional group with nothing in it is absent',
    z.object({ a: z.string() }).optional(),
    { a: '' },
    undefined,
  ],
  ['rows of a list are cleaned too', z.array(z.object({ a: z.number().optional() })), [{ a: null }], [{}]],
])('%s', (_title, field, shown, expected) => {
  expect(toSchemaInput(z.object({ field }), { field: shown }, ['field']).field).toStrictEqual(expected);
});

test('a required text that the form does not show is not made up', () => {
  expect(toSchemaInput(z.object({ ownerId: z.string() }), {}, [])).toEqual({});
});

test('an empty form holds the schema’s defaults and nothing else', () => {
  expect(
    defaultsOf(z.object({ a: z.string(), b: z.number().optional(), c: z.boolean().default(true) })),
  ).toEqual({ c: true });
});
