import { HaversackError } from '../../errors.ts';

const DAY_MS = 24 * 60 * 60_000;

/** Takes the time on a clock, as if that were in UTC, and gives the moment. */
export type Zone = (clock: number) => number;

/** A time that the clocks show twice is the first; one that they skip is read with the offset from before. */
export function zoneNamed(timeZone: string): Zone {
  let format: Intl.DateTimeFormat;
  try {
    const [hour, minute, second] = ['numeric', 'numeric', 'numeric'] as const;
    format = new Intl.DateTimeFormat('en-US', {
      timeZone,
      hour12: false,
      weekday: 'short',
      hour,
      minute,
      second,
    });
  } catch (cause) {
    const message = `timeZone must be a name such as 'Europe/London' or 'UTC', and is "${timeZone}".`;
    throw new HaversackError('invalid-argument', message, { cause });
  }
  // The weekday tells the date from the days beside it, with no calendar or era to read.
  const offsetAt = (moment: number): number => {
    const text = format.format(moment);
    const [hour, minute, second] = text.match(/\d+/g)!.map(Number) as [number, number, number];
    const weekday = 'SunMonTueWedThuFriSat'.indexOf(text.slice(0, 3)) / 3;
    const days = ((weekday - new Date(moment).getUTCDay() + 8) % 7) - 1;
    const sinceMidnight = Math.floor((((moment % DAY_MS) + DAY_MS) % DAY_MS) / 1000);
    return days * DAY_MS + ((hour % 24) * 3600 + minute * 60 + second - sinceMidnight) * 1000;
  };
  return (clock) => {
    const [before, after] = [offsetAt(clock - DAY_MS), offsetAt(clock + DAY_MS)];
    const later =
      before !== after && offsetAt(clock - before) !== before && offsetAt(clock - after) === after;
    return clock - (later ? after : before);
  };
}
