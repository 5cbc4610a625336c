import { HaversackError } from '../../errors.ts';

const SHOWN = 60;

/** Refuses one value of a file. `problem` goes on from the value, and ends with the cure. */
export function badValue(path: string, text: string, problem: string): HaversackError {
  const message = `${JSON.stringify(text.length > SHOWN ? `${text.slice(0, SHOWN)}…` : text)} ${problem}`;
  return new HaversackError('validation', `${path}: ${message}`, { issues: [{ path, message }] });
}
