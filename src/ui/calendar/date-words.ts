import { gregorianFormat } from '../parsing/gregorian-format.ts';

const formats = {
  day: { weekday: 'long', day: 'numeric', month: 'long', year: 'numeric' },
  medium: { day: 'numeric', month: 'short', year: 'numeric' },
  month: { month: 'long', year: 'numeric' },
  shortMonth: { month: 'short' },
  year: { year: 'numeric' },
  initial: { weekday: 'narrow' },
} satisfies Record<string, Intl.DateTimeFormatOptions>;

// Kept, because Intl's formatters are slow to make.
const formatters = new Map<string, Intl.DateTimeFormat>();

/** A `YYYY-MM-DD` date, or a part of it, in a locale's words. Anything else is given back as it is. */
export function dateWords(
  date: { toString(): string },
  format: keyof typeof formats,
  locale: string,
): string {
  const key = `${locale} ${format}`;
  if (!formatters.has(key)) formatters.set(key, gregorianFormat(locale, formats[format]));
  const moment = Date.parse(`${date}T00:00:00Z`);
  return Number.isNaN(moment) ? String(date) : formatters.get(key)!.format(moment);
}
