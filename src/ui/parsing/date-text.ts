import { gregorianFormat } from './gregorian-format.ts';
import { AMBIGUOUS, INVALID, MAX_LENGTH, type Parsed } from './parsed.ts';
import { plainDigits } from './plain-digits.ts';

export type DateParts = Record<'year' | 'month' | 'day', string>;

const RIGHT_TO_LEFT = '\u200f';

/**
 * The order and separator of a locale's dates, read off samples. Hermes on iOS has no `formatToParts`, and may
 * keep to the locale's own calendar, so each part is known by how it changes and not by its value.
 */
function layout(locale: string): { order: (keyof DateParts)[]; separator: string } {
  const formatter = new Intl.DateTimeFormat(locale, {
    timeZone: 'UTC',
    calendar: 'gregory',
    year: 'numeric',
    month: '2-digit',
    day: '2-digit',
  });
  const written = formatter.format(Date.UTC(2044, 10, 23));
  const sample = plainDigits(written);
  const placeOf = (later: number, change: number): number => {
    const [was, is] = [sample, plainDigits(formatter.format(later))].map((text) => text.match(/\d+/g) ?? []);
    return was!.findIndex((number, at) => Number(is![at]) - Number(number) >= change);
  };
  const [day, year] = [placeOf(Date.UTC(2044, 10, 24), 1), placeOf(Date.UTC(2084, 10, 23), 40)];
  const position = { year, month: 3 - year - day, day };
  const order = (['year', 'month', 'day'] as const).slice().sort((a, b) => position[a] - position[b]);
  // Arabic puts a mark before each separator, which makes the date run from right to left.
  const mark = written.includes(RIGHT_TO_LEFT) ? RIGHT_TO_LEFT : '';
  return { order, separator: mark + (/[./-]/.exec(sample)?.[0] ?? '/') };
}

/** Gives a separator that was just typed the mark that the locale writes it with, and lets Backspace take both. */
export function markTypedDate(text: string, locale: string): string {
  if (text.endsWith(RIGHT_TO_LEFT)) return text.slice(0, -1);
  if (!/[^\u200f][./-]$/.test(text) || !layout(locale).separator.startsWith(RIGHT_TO_LEFT)) return text;
  return text.slice(0, -1) + RIGHT_TO_LEFT + text.slice(-1);
}

export function arrangeDate(parts: DateParts, locale: string): string {
  const { order, separator } = layout(locale);
  return order.map((part) => parts[part]).join(separator);
}

/** Writes a `YYYY-MM-DD` date in the locale's order. Anything else is shown as it is. */
export function formatDate(date: string, locale: string): string {
  const [, year, month, day] = /^(\d{4})-(\d\d)-(\d\d)$/.exec(date) ?? [];
  return year && month && day ? arrangeDate({ year, month, day }, locale) : date;
}

/** Reads a calendar date as `YYYY-MM-DD`. No local time is involved, so no time zone can shift it. */
export function parseDate(input: string, locale: string): Parsed<string> {
  if (input.length > MAX_LENGTH) return INVALID;
  const text = plainDigits(input);
  if (text === '') return { value: null };
  if (/^\d{8}$/.test(text)) return parseRun(text, locale);
  const words = text
    .toLowerCase()
    .split(/[ ,./\-年月日년월일]+/)
    .filter(Boolean);
  if (words.length !== 3) return INVALID;

  const names = words.filter((word) => /\D/.test(word));
  if (names.length > 0) {
    const numbers = words.filter((word) => !names.includes(word)).sort((a, b) => a.length - b.length);
    const month = monthNumber(names[0]!, locale);
    if (!month || numbers.length !== 2) return INVALID;
    return numbers[1]!.length <= 2 ? AMBIGUOUS : toDate(numbers[1]!, String(month), numbers[0]!);
  }

  const [first, second, third] = words as [string, string, string];
  if (first.length > 2) return toDate(first, second, third);
  // A short year leaves the century open.
  if (third.length <= 2) return second.length <= 2 ? AMBIGUOUS : INVALID;
  const dayFirst = toDate(third, second, first);
  const monthFirst = toDate(third, first, second);
  if (!dayFirst.value || dayFirst.value === monthFirst.value) return monthFirst;
  if (!monthFirst.value) return dayFirst;
  const { order } = layout(locale);
  return order[0] === 'year' ? AMBIGUOUS : order[0] === 'day' ? dayFirst : monthFirst;
}

/** Eight digits with no separator: in the locale's order, or year first. */
function parseRun(digits: string, locale: string): Parsed<string> {
  const yearFirst = toDate(digits.slice(0, 4), digits.slice(4, 6), digits.slice(6));
  const yearLast = parseDate(`${digits.slice(0, 2)}/${digits.slice(2, 4)}/${digits.slice(4)}`, locale);
  // The first two digits of a year after 1299 are no month, so both readings hold only for the Middle Ages.
  return yearFirst.value ? yearFirst : yearLast;
}

function monthNumber(word: string, locale: string): number | undefined {
  for (const language of [locale, 'en']) {
    const formatter = gregorianFormat(language, { month: 'long' });
    const names = Array.from({ length: 12 }, (_, month) =>
      formatter.format(Date.UTC(2000, month, 15)).toLowerCase(),
    );
    const matches = names.filter((name) => name === word || (word.length >= 3 && name.startsWith(word)));
    if (matches.length === 1) return names.indexOf(matches[0]!) + 1;
  }
  return undefined;
}

function toDate(year: string, month: string, day: string): Parsed<string> {
  const date = `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
  if (!/^[1-9]\d{3}-\d\d-\d\d$/.test(date)) return INVALID;
  const real = new Date(Date.UTC(Number(year), Number(month) - 1, Number(day)))
    .toISOString()
    .startsWith(date);
  return real ? { value: date } : INVALID;
}
