import { useLocale } from 'haversack/theme';
import { useMemo } from 'react';
import { useTranslation } from 'react-i18next';
import type { TFunction } from 'i18next';
import { dayOf, monthsBetween } from '../data/calendar-day.ts';

export interface Format {
  /** Short facts on one line, in the order of the language, whatever script each is in. */
  facts(...parts: (string | undefined)[]): string;
  number(value: number): string;
  weight(kilograms: number): string;
  bytes(count: number): string;
  /** A calendar day, which no time zone may shift. */
  day(day: string): string;
  moment(at: Date): string;
  /** Undefined for a day that has not come. */
  age(birthDay: string): string | undefined;
}

function createFormat(locale: string, t: TFunction, rtl: boolean): Format {
  const unit = (name: string, unitDisplay: 'long' | 'short'): Intl.NumberFormat =>
    new Intl.NumberFormat(locale, { style: 'unit', unit: name, unitDisplay, maximumFractionDigits: 1 });
  const numbers = new Intl.NumberFormat(locale, { maximumFractionDigits: 3 });
  const [years, months, days] = [unit('year', 'long'), unit('month', 'long'), unit('day', 'long')];
  const calendar = new Intl.DateTimeFormat(locale, { dateStyle: 'medium', timeZone: 'UTC' });
  return {
    facts(...parts) {
      const given = parts.filter(Boolean);
      return rtl ? `\u200f${given.map((part) => `\u2068${part}\u2069`).join(' · ')}` : given.join(' · ');
    },
    number: (value) => numbers.format(value),
    weight: (kilograms) => t('weight.value', { value: numbers.format(kilograms) }),
    bytes: (count) =>
      count < 1e6
        ? unit('kilobyte', 'short').format(Math.round(count / 1e3))
        : unit('megabyte', 'short').format(count / 1e6),
    day: (day) => calendar.format(new Date(day)),
    moment: (at) =>
      dayOf(at) === dayOf(new Date())
        ? t('care.today', { time: at.toLocaleTimeString(locale, { timeStyle: 'short' }) })
        : at.toLocaleString(locale, { dateStyle: 'medium', timeStyle: 'short' }),
    age(birthDay) {
      const today = dayOf(new Date());
      const age = monthsBetween(birthDay, today);
      if (age < 0) return undefined;
      if (age === 0) return days.format((Date.parse(today) - Date.parse(birthDay)) / 86_400_000);
      return age < 24 ? months.format(age) : years.format(Math.floor(age / 12));
    },
  };
}

// Shared, because Intl's formatters are slow to make and each row of the list needs them.
const formats = new Map<string, Format>();

export function useFormat(): Format {
  const locale = useLocale();
  const { i18n } = useTranslation();
  return useMemo(() => {
    if (!formats.has(locale))
      formats.set(locale, createFormat(locale, i18n.getFixedT(locale), i18n.dir(locale) === 'rtl'));
    return formats.get(locale)!;
  }, [locale, i18n]);
}
