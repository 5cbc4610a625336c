import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { dateWords } from '../calendar/date-words.ts';
import { formatDate, parseDate } from './date-text.ts';
import { formatNumber, parseNumber } from './number-text.ts';
import { formatTime, parseTime } from './time-text.ts';

const locales = fc.constantFrom(
  'en-US',
  'en-GB',
  'en-IN',
  'de',
  'de-CH',
  'fr',
  'sv',
  'ar',
  'ar-EG',
  'ar-SA',
  'fa',
  'bn',
  'th',
  'zh-CN',
  'ja',
  'ko',
);
const seeded = { seed: 1, numRuns: 500 };
const outcome = ({ value, problem }: { value: unknown; problem?: string }) => problem ?? value;

describe('numbers', () => {
  test.each([
    ['1,23', 'en', 1.23],
    ['1,5', 'en', 1.5],
    ['1.5', 'de', 1.5],
    ['1.234,5', 'en', 1234.5],
    ['1,234.5', 'de', 1234.5],
    ['1 234', 'en', 1234],
    ['1\u202f234,5', 'fr', 1234.5],
    ['1’234.5', 'en', 1234.5],
    ['12,34,567', 'en', 1234567],
    ['1.234.567', 'en', 1234567],
    ['١٫٥', 'en', 1.5],
    ['١٫٢٣٤', 'en', 1.234],
    ['١٬٢٣٤', 'ar', 1234],
    ['۱۲', 'en', 12],
    ['１.５', 'en', 1.5],
    ['１．５', 'zh', 1.5],
    ['1。5', 'zh', 1.5],
    ['1.234', 'en', 1.234],
    ['1,234', 'de', 1.234],
    ['0,234', 'en', 0.234],
    ['1234,567', 'en', 1234.567],
    ['1,2340', 'en', 1.234],
    [',5', 'en', 0.5],
    ['5.', 'en', 5],
    [' −3 ', 'en', -3],
    ['-0', 'en', 0],
    ['\u200f7', 'ar', 7],
    ['', 'en', null],
    ['  ', 'en', null],
    ['1,234', 'en', 'ambiguous'],
    ['1.234', 'de', 'ambiguous'],
    ['12.345', 'fr', 'ambiguous'],
  ])('%j in %s is %s', (text, locale, expected) => expect(outcome(parseNumber(text, locale))).toBe(expected));

  test.each([
    'abc',
    '-',
    '.',
    '1,2,3',
    '1..2',
    '1 2',
    '1,23.4',
    '1.234,567.8',
    '12kg',
    '1e5',
    '0x10',
    'Infinity',
    '2²',
    '½',
    '--1',
    '9007199254740993',
    '9'.repeat(350),
    '1'.repeat(1e6),
  ])('text number %# is invalid', (text) =>
    expect(parseNumber(text, 'en')).toEqual({ value: null, problem: 'invalid' }),
  );

  test('any number reads back from its own text, in any locale', () => {
    const numbers = fc.oneof(
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.integer({ min: -1e7, max: 1e7 }).map((n) => n / 1000),
    );
    fc.assert(
      fc.property(
        numbers,
        locales,
        (value, locale) =>
          void expect(parseNumber(formatNumber(value, locale), locale)).toEqual({ value: value + 0 }),
      ),
      seeded,
    );
  });

  test('what a locale itself writes is read right or called ambiguous, never misread', () => {
    fc.assert(
      fc.property(
        fc.integer({ min: -1e9, max: 1e9 }),
        fc.constantFrom(1, 10, 1000),
        locales,
        (digits, scale, locale) => {
          expect([digits / scale, 'ambiguous']).toContain(
            outcome(parseNumber((digits / scale).toLocaleString(locale), locale)),
          );
        },
      ),
      seeded,
    );
  });
});

describe('dates', () => {
  test.each([
    ['2020-03-04', 'en-GB', '2020-03-04'],
    ['20200304', 'en-US', '2020-03-04'],
    ['3/4/2020', 'en-US', '2020-03-04'],
    ['3/4/2020', 'en-GB', '2020-04-03'],
    ['3.4.2020', 'de', '2020-04-03'],
    ['25/12/2020', 'en-US', '2020-12-25'],
    ['٣/٤/٢٠٢٠', 'ar-EG', '2020-04-03'],
    ['２０２０年３月４日', 'zh', '2020-03-04'],
    ['4 March 2020', 'en-US', '2020-03-04'],
    ['Mar 4, 2020', 'de', '2020-03-04'],
    ['4. Mai 2020', 'de', '2020-05-04'],
    ['29/2/2024', 'en-GB', '2024-02-29'],
    ['', 'en', null],
    ['3/4/2020', 'zh', 'ambiguous'],
    ['3/4/20', 'en-US', 'ambiguous'],
    ['4 March 20', 'en', 'ambiguous'],
    ['29/2/2023', 'en-GB', 'invalid'],
    ['2020-13-01', 'en', 'invalid'],
    ['2020-00-10', 'en', 'invalid'],
    ['3/4/202', 'en', 'invalid'],
    ['3/4', 'en', 'invalid'],
    ['soon', 'en', 'invalid'],
    ['4 Ju 2020', 'en', 'invalid'],
  ])('%j in %s is %s', (text, locale, expected) => expect(outcome(parseDate(text, locale))).toBe(expected));

  test('any date reads back from its own text, in any locale', () => {
    const dates = fc
      .date({ min: new Date('1000-01-01'), max: new Date('9999-12-31'), noInvalidDate: true })
      .map((date) => date.toISOString().slice(0, 10));
    fc.assert(
      fc.property(
        dates,
        locales,
        (value, locale) => void expect(parseDate(formatDate(value, locale), locale)).toEqual({ value }),
      ),
      seeded,
    );
  });
});

test.each([
  ['12 kg', 12],
  ['1,5KG', 1.5],
  ['kg 3', 3],
  ['12 lb', null],
  ['12 mkg', null],
  ['kg', null],
])('in a field marked kg, %s is %s', (text, value) => {
  expect(parseNumber(text, 'en-US', 'kg')).toEqual(
    value === null ? { value, problem: 'invalid' } : { value },
  );
});

test.each([
  ['03042020', 'en-US', { value: '2020-03-04' }],
  ['03042020', 'en-GB', { value: '2020-04-03' }],
  ['10112012', 'en-GB', { value: '2012-11-10' }],
  ['20121110', 'en-GB', { value: '2012-11-10' }],
  ['03042020', 'zh-CN', { value: null, problem: 'ambiguous' }],
  ['99999999', 'en-US', { value: null, problem: 'invalid' }],
])('the eight digits %s in %s are %o', (text, locale, parsed) => {
  expect(parseDate(text, locale)).toEqual(parsed);
});

describe('times', () => {
  test.each([
    ['9:30 pm', 'en-US', '21:30'],
    ['930a', 'en-US', '09:30'],
    ['12 a.m.', 'en-US', '00:00'],
    ['12:05 PM', 'en-GB', '12:05'],
    ['09:30', 'en-US', '09:30'],
    ['2130', 'en-US', '21:30'],
    ['9.30', 'de-DE', '09:30'],
    ['21h', 'fr-FR', '21:00'],
    ['٩:٣٠ م', 'ar-EG', '21:30'],
    ['下午3点20分', 'zh-CN', '15:20'],
    ['9:30', 'en-US', 'ambiguous'],
    ['24:00', 'en-GB', 'invalid'],
    ['9:60', 'en-GB', 'invalid'],
    ['9:5', 'en-GB', 'invalid'],
    ['13 am', 'en-US', 'invalid'],
    ['9 sharp', 'en-GB', 'invalid'],
  ])('%s in %s is %s', (text, locale, expected) => {
    const { value, problem } = parseTime(text, locale);
    expect(problem ?? value).toBe(expected);
  });

  test.each(['en-US', 'en-GB', 'ar-EG', 'zh-CN', 'fr-CA', 'fi-FI', 'ko-KR', 'hi-IN', 'es-MX'])(
    'every hour reads back as it was written in %s',
    (locale) => {
      const times = Array.from({ length: 24 }, (_, hour) => `${String(hour).padStart(2, '0')}:07`);
      expect(times.map((time) => parseTime(formatTime(time, locale), locale).value)).toEqual(times);
    },
  );
});

describe('with the Intl of Hermes on iOS, which keeps to a locale’s own calendar and has no units', () => {
  const { DateTimeFormat, NumberFormat } = Intl;
  beforeEach(() => {
    vi.stubGlobal('Intl', {
      DateTimeFormat: function (locale, options) {
        return { format: new DateTimeFormat(locale, { ...options, calendar: undefined }).format };
      },
      NumberFormat: function (locale, options) {
        if (options?.style === 'unit') throw new RangeError('Invalid unit');
        return { format: new NumberFormat(locale, options).format };
      },
    });
  });
  afterEach(() => vi.unstubAllGlobals());

  test.each([
    ['th', '04/03/2020'],
    ['fa', '2020/03/04'],
    ['ja-u-ca-japanese', '2020/03/04'],
    ['en-US-u-ca-buddhist', '03/04/2020'],
  ])('%s writes and reads 4 March as %s', (locale, text) => {
    expect([formatDate('2020-03-04', locale), parseDate(text, locale).value]).toEqual([text, '2020-03-04']);
  });

  test('no date is named by the months of another calendar', () => {
    expect([dateWords('2020-03-04', 'medium', 'fa'), dateWords('2020-03-04', 'shortMonth', 'th')]).toEqual([
      '4 Mar 2020',
      'มี.ค.',
    ]);
  });
});
