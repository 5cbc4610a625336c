import { HaversackError } from '../../errors.ts';
import { type Zone, zoneNamed } from './time-zone.ts';

/** What is known of how a file writes dates and numbers. Where nothing is, a value with two readings is refused. */
export interface Conventions {
  readonly dayFirst?: boolean | undefined;
  readonly decimal?: '.' | ',' | undefined;
  readonly zone?: Zone | undefined;
}

function ofLocale(locale: string): Conventions {
  try {
    // An engine answers for its own locale when it does not know the one given.
    if (Intl.DateTimeFormat.supportedLocalesOf(locale).length === 0) throw new Error('Unknown locale');
    const latin = `${locale.replace(/-u-.*/, '')}-u-ca-gregory-nu-latn`;
    const format = new Intl.DateTimeFormat(latin, { day: 'numeric', month: 'numeric', timeZone: 'UTC' });
    const day = format.format(Date.UTC(2001, 10, 22));
    const decimal = new Intl.NumberFormat(latin).format(1.5).includes(',') ? ',' : '.';
    return { dayFirst: day.indexOf('22') < day.indexOf('11'), decimal };
  } catch (cause) {
    const message = `locale must be a language tag such as 'en-GB', and is "${locale}".`;
    throw new HaversackError('invalid-argument', message, { cause });
  }
}

export function conventionsOf({ locale, timeZone }: { locale?: string; timeZone?: string }): Conventions {
  return {
    ...(locale !== undefined && ofLocale(locale)),
    zone: timeZone === undefined ? undefined : zoneNamed(timeZone),
  };
}
