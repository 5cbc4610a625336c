import { plainDigits } from './plain-digits.ts';

/**
 * A formatter of UTC dates in the Gregorian calendar. Hermes on iOS may keep to the locale's own calendar. One with other
 * days and months, such as the Persian, would name the wrong date, so English stands in. Thai differs only in its year.
 */
export function gregorianFormat(locale: string, options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  const fixed = { timeZone: 'UTC', calendar: 'gregory' } as const;
  const trial = new Intl.DateTimeFormat(locale, { ...fixed, month: 'numeric', day: 'numeric' });
  const sample = plainDigits(trial.format(Date.UTC(2044, 10, 23)));
  const agrees = sample.includes('11') && sample.includes('23');
  return new Intl.DateTimeFormat(agrees ? locale : 'en-GB', { ...options, ...fixed });
}
