import Papa from 'papaparse';
import { HaversackError } from '../../errors.ts';
import type { RecordLimits } from '../../protocol/limits.ts';
import { oversized, SLACK } from '../import/item-size.ts';

export interface CsvRow {
  readonly line: number;
  /** Without the spaces around them, unless those are inside quotes. */
  readonly cells: readonly string[];
  readonly size: number;
  /** Its quotes do not pair up. */
  readonly broken: boolean;
}

export function badRow({ line }: Pick<CsvRow, 'line'>, problem: string): HaversackError {
  return new HaversackError('validation', `Line ${line} ${problem} Nothing was imported.`);
}

/** The parser takes a quote for a cell's own only right after the separator. */
function unpadded(text: string, delimiter: string): string {
  if (!text.includes(`${delimiter} "`)) return text;
  const quotedCell = new RegExp(
    `(^|[${delimiter}\\n]) *("[^"]*(?:""[^"]*)*(?:"(?= *(?:[${delimiter}\\n]|$))|$))`,
    'g',
  );
  return text.replace(quotedCell, '$1$2');
}

/** The rows of `given` that have anything in them. Unless it is the `last` text, what follows its last whole row is left over. */
export function rowsIn(
  given: string,
  delimiter: string,
  firstLine: number,
  last: boolean,
): { rows: CsvRow[]; rest: string; line: number } {
  const text = unpadded(given, delimiter);
  const rows: CsvRow[] = [];
  let [start, line] = [0, firstLine];
  const step = ({ data, errors, meta }: Papa.ParseStepResult<string[][]>): void => {
    const raw = text.slice(start, meta.cursor);
    const cells = data[0]!.map((cell) =>
      cell === cell.trim() || raw.includes(`"${cell.replaceAll('"', '""')}"`) ? cell : cell.trim(),
    );
    if (cells.some((cell) => cell.trim() !== ''))
      rows.push({ line, cells, size: raw.length, broken: errors.length > 0 });
    line += raw.split('\n').length - 1;
    start = meta.cursor;
  };
  new Papa.Parser({ delimiter, newline: '\n', step }).parse(text, 0, !last);
  return { rows, rest: text.slice(start), line };
}

/** The same for text in pieces, of which `start` has been read. */
export async function* csvRows(
  start: string,
  pieces: AsyncIterable<string>,
  delimiter: string,
  firstLine: number,
  limits: RecordLimits,
): AsyncGenerator<CsvRow[]> {
  let [rest, line, tried] = [start, firstLine, 0];
  for await (const piece of pieces) {
    rest += piece;
    // A long row is parsed again only each time that it doubles.
    if (rest.length < 2 * tried) continue;
    const read = rowsIn(rest, delimiter, line, false);
    ({ rest, line } = read);
    tried = rest.length;
    yield read.rows;
    // Every quote in a cell is written twice.
    if (rest.length <= 2 * limits.recordBytes + SLACK) continue;
    throw rest.includes('\n')
      ? badRow({ line }, 'opens a quote that does not close, or is too large.')
      : oversized(line, limits);
  }
  yield rowsIn(rest, delimiter, line, true).rows;
}
