import { badValue } from './bad-value.ts';
import type { Conventions } from './conventions.ts';

const TIME =
  /(?:T|,? +)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?([ap]m)? ?(?:(Z|UTC|GMT)|(?:UTC|GMT)?([+-])(\d\d)(?::?([0-5]\d))?)?$/i;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})$/;
const WITH_NAME = /^(?:(\d\d?)[ -]([a-z]{3,9})\.?[ -]|([a-z]{3,9})\.? (\d\d?),? )(\d{4})$/i;
// prettier-ignore
const MONTHS = ['january', 'february', 'march', 'april', 'may', 'june', 'july', 'august', 'september', 'october', 'november', 'december'];
const FORMS = 'Write a day as 2020-03-04, and a time as 2020-03-04T10:00:00Z or 2020-03-04 10:00+01:00';

/** Whether a date such as 31/1/2020 has its day first, if it can be read only one way. */
export function dayFirstIn(text: string): boolean | undefined {
  const [, a, , b] = YEAR_LAST.exec(text.replace(TIME, '')) ?? [];
  return Number(a) > 12 ? true : Number(b) > 12 ? false : undefined;
}

function dayIn(text: string, { dayFirst }: Conventions): number[] | 'ambiguous' | undefined {
  let match;
  if ((match = YEAR_FIRST.exec(text))) return [match[1], match[3], match[4]].map(Number);
  if ((match = WITH_NAME.exec(text))) {
    const name = (match[2] ?? match[3]!).toLowerCase();
    const month = MONTHS.findIndex((each) => each.startsWith(name)) + 1;
    return [Number(match[5]), month, Number(match[1] ?? match[4])];
  }
  if (!(match = YEAR_LAST.exec(text))) return undefined;
  const [a, b, year] = [match[1], match[3], match[4]].map(Number) as [number, number, number];
  const order = dayFirst ?? dayFirstIn(text) ?? (match[2] === '.' || a === b ? true : undefined);
  return order === undefined ? 'ambiguous' : order ? [year, b, a] : [year, a, b];
}

/** A day alone is its midnight: in the given zone, or else in UTC. */
export function readDate(text: string, conventions: Conventions, path: string): Date {
  const plain = text.length > 64 ? '' : text.trim().replace(/[\u00a0\u202f]/g, ' ');
  const time = TIME.exec(plain);
  const parts = dayIn(plain.slice(0, time?.index), conventions);
  if (parts === 'ambiguous')
    throw badValue(path, text, `could have its day or its month first. Pass locale: 'en-GB' or 'en-US'.`);
  if (!parts) throw badValue(path, text, `is not a date. ${FORMS}.`);

  const [year, month, day] = parts as [number, number, number];
  const [, hours = 0, minutes = 0, seconds = 0, fraction = '', half, utc, sign, zoneHours, zoneMinutes = 0] =
    time ?? [];
  const hour = half ? (+hours % 12) + (/p/i.test(half) ? 12 : 0) : +hours;
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  const isEndOfDay = hour === 24 && +minutes + +seconds + +fraction === 0;
  // Dates roll 30 February over into March.
  const exists = date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  if (
    !exists ||
    (+hours > (half ? 12 : 23) && !isEndOfDay) ||
    +minutes > 59 ||
    +seconds > 59 ||
    +zoneHours! > 23
  )
    throw badValue(path, text, `is a day or a time that does not exist. ${FORMS}.`);
  const clock = date.setUTCHours(hour, +minutes, +seconds, +fraction.padEnd(3, '0').slice(0, 3));

  if (sign) return new Date(clock - Number(`${sign}1`) * (+zoneHours! * 60 + +zoneMinutes) * 60_000);
  if (!utc && conventions.zone) return new Date(conventions.zone(clock));
  if (utc || !time) return date;
  throw badValue(
    path,
    text,
    `has no time zone. ${FORMS}; or pass the file's zone, as in timeZone: 'Europe/London'.`,
  );
}
