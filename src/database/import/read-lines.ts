import { HaversackError } from '../../errors.ts';
import type { RecordLimits } from '../../protocol/limits.ts';
import { checkLineSize } from './item-size.ts';
import { readText, type TextSource } from './read-text.ts';

/** Calls back with each line that is not blank, and its number from 1. */
export async function readLines(
  source: TextSource,
  limits: RecordLimits,
  onLine: (line: string, number: number) => Promise<void>,
): Promise<void> {
  let [rest, number, checked] = ['', 0, 0];
  const take = async (line: string): Promise<void> => {
    checkLineSize(line, ++number, limits);
    if (line.trim() !== '') await onLine(line.trim(), number);
  };
  for await (const text of readText(source)) {
    rest += text;
    if (text.includes('\n')) {
      const lines = rest.split('\n');
      [rest, checked] = [lines.pop()!, 0];
      for (const line of lines) await take(line);
    } else if (rest.length >= 2 * checked) {
      // A line with no end must not fill the memory. Checking it each time that it doubles keeps that cheap.
      checked = rest.length;
      checkLineSize(rest, number + 1, limits);
    }
  }
  await take(rest);
}

export function notJson(position: string, reason: string, cause?: unknown): HaversackError {
  const message = `${position} is not valid JSON (${reason}). Nothing was imported.`;
  return new HaversackError('validation', message, { cause });
}

export function parseJson(text: string, position: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw notJson(position, (cause as Error).message, cause);
  }
}
