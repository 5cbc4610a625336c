import type { HaversackError } from '../../errors.ts';
import type { RecordLimits } from '../../protocol/limits.ts';
import { tooLarge } from '../../schema/input-size.ts';

/** Room for what an export's line, or a record's id, adds to its fields. */
export const SLACK = 4096;

const [QUOTE, COMMA, COLON, BACKSLASH, LETTER_U, LINE_FEED] = [0x22, 0x2c, 0x3a, 0x5c, 0x75, 0x0a];
const [BRACKET, BRACE] = [0x5b, 0x7b];

/** Finds the end of one JSON value without parsing it. Its size counts neither white space nor the length of an escape. */
export class ValueScan {
  size = 0;
  lines = 0;
  deepest = 0;
  private level = 0;
  private inString = false;
  private escaped = false;
  private previous = COMMA;

  /** The index after the value, or -1 if it goes on in the next text. A value that is broken may end early. */
  endIn(text: string, start: number): number {
    for (let at = start; at < text.length; at++) {
      const unit = text.charCodeAt(at);
      if (this.inString) {
        if (unit === LINE_FEED) return at;
        if (this.escaped) this.size -= unit === LETTER_U ? 4 : 0;
        else this.size++;
        this.inString = this.escaped || unit !== QUOTE;
        this.escaped = !this.escaped && unit === BACKSLASH;
        if (!this.inString && this.level === 0) return at + 1;
        continue;
      }
      const closes = unit === BRACKET + 2 || unit === BRACE + 2;
      if (this.level === 0 && (closes || unit === COMMA || unit <= 0x20)) return at;
      if (unit === LINE_FEED) this.lines++;
      if (unit <= 0x20) continue;
      this.size++;
      if (unit === QUOTE) this.inString = true;
      else if (closes && --this.level === 0) return at + 1;
      else if (unit === BRACKET || unit === BRACE) {
        // Otherwise a line that was cut short would swallow all those after it.
        if (this.previous !== COMMA && this.previous !== COLON && this.previous !== BRACKET) return at;
        this.deepest = Math.max(this.deepest, ++this.level);
      }
      this.previous = unit;
    }
    return -1;
  }
}

/** No escape takes more than six characters for one. */
export function isOversized(size: number, length: number, { recordBytes }: RecordLimits): boolean {
  return size > recordBytes + SLACK || length > (recordBytes + SLACK) * 6;
}

/** Refuses a line of an export that is past the limit, or as much of one as has come. */
export function checkLineSize(text: string, number: number, limits: RecordLimits): void {
  if (text.length <= limits.recordBytes) return;
  const scan = new ValueScan();
  const end = scan.endIn(text, Math.max(text.search(/\S/), 0));
  // What follows a value that ended early would be parsed too.
  if (isOversized(scan.size + (end < 0 ? 0 : text.slice(end).trim().length), text.length, limits))
    throw oversized(number, limits);
}

export function oversized(line: number, limits: RecordLimits): HaversackError {
  return tooLarge(
    `Nothing was imported: a record on line ${line}`,
    `more than ${limits.recordBytes}`,
    limits,
  );
}
