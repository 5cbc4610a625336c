import type { z } from 'zod';
import type { RecordLimits } from '../../protocol/limits.ts';
import { valueAt } from '../../schema/field-paths.ts';
import { type Fields, isPlainObject, own, setOwn } from '../../schema/values.ts';
import type { RecordImportOptions } from '../collection.ts';
import { conventionsOf } from '../import/conventions.ts';
import { oversized, SLACK } from '../import/item-size.ts';
import type { Item } from '../import/item.ts';
import { cellKind, cellReader } from './cell-readers.ts';
import { badRow, type CsvRow, csvRows, rowsIn } from './csv-rows.ts';
import { unescaped } from './formulas.ts';
import { findHeadings, type Headings, type Target } from './headings.ts';

/** The start of the file, in which the headings and the columns' conventions are looked for. */
const SAMPLE = 64 * 1024;
const TOTAL = /^(?:(?:grand |sub-?)?totals?|sum|summe|gesamt|totale?):?$/i;

function setAt(fields: Fields, [key, ...inner]: readonly string[], value: unknown): void {
  if (inner.length === 0) return setOwn(fields, key!, value);
  if (!isPlainObject(own(fields, key!))) setOwn(fields, key!, {});
  setAt(fields[key!] as Fields, inner, value);
}

/** An empty cell is an absent value. In a field that must have one, it is null or empty text. */
function blankOf(target: Target | undefined): null | '' | undefined {
  const { part } = target ?? {};
  if (!part || target!.keys.join() === 'id' || part.safeParse(undefined).success) return undefined;
  return part.safeParse(null).success ? null : cellKind(target!) === 'text' ? '' : undefined;
}

function recordReader(
  { row: headings, targets, delimiter }: Headings,
  sample: readonly CsvRow[],
  options: RecordImportOptions,
): (row: CsvRow) => Fields {
  const conventions = conventionsOf(options);
  const readers = targets.map(
    (target, at) =>
      target &&
      cellReader(
        target,
        sample.map(({ cells }) => cells[at] ?? ''),
        conventions,
        delimiter,
      ),
  );
  const blanks = targets.map(blankOf);
  return ({ cells }) => {
    const record: Fields = {};
    targets.forEach((target, at) => {
      const cell = cells[at] ?? '';
      if (cell === '') return;
      // The schema decides about a column that it does not name: it keeps, drops or refuses it.
      if (!target) setOwn(record, headings.cells[at] || `column ${at + 1}`, unescaped(cell));
      else setAt(record, target.keys, readers[at]!(unescaped(cell)));
    });
    targets.forEach((target, at) => {
      if (blanks[at] === undefined || cells[at]) return;
      const { keys } = target!;
      if (keys.length === 1 || valueAt(record, keys.slice(0, -1))) setAt(record, keys, blanks[at]);
    });
    return record;
  };
}

function checkRow(row: CsvRow, headings: CsvRow, limits: RecordLimits): void {
  if (row.broken)
    throw badRow(row, 'has a quote that does not close its cell. Inside a cell, write a quote twice.');
  const width = ({ cells }: CsvRow): number => cells.reduce((last, cell, at) => (cell ? at + 1 : last), 0);
  if (row.cells.length < width(headings) || width(row) > headings.cells.length) {
    const counts = `has ${row.cells.length} ${row.cells.length === 1 ? 'cell' : 'cells'}, and the headings on line ${headings.line} have ${headings.cells.length}`;
    throw badRow(
      row,
      `${counts}. Put quotes around a cell that holds the separator, and remove what is no record.`,
    );
  }
  if (row.cells.reduce((size, cell) => size + cell.length, 0) > limits.recordBytes + SLACK)
    throw oversized(row.line, limits);
}

function isTotal({ cells }: CsvRow): boolean {
  const [label = '', ...figures] = cells.filter((cell) => cell !== '');
  return TOTAL.test(label) && figures.length > 0 && figures.every((cell) => /^[\d\s.,+-]+$/.test(cell));
}

/** The records of a spreadsheet's file, typed by the schema. */
export async function* csvItems(
  pieces: AsyncGenerator<string>,
  firstLine: number,
  schema: z.ZodObject,
  limits: RecordLimits,
  options: RecordImportOptions,
): AsyncGenerator<Item> {
  let start = '';
  for (let next; start.length <= SAMPLE && !(next = await pieces.next()).done;) start += next.value;
  // Cut to one length, so that how the file came in chunks decides nothing.
  const sample = start.slice(0, SAMPLE);
  const headings = findHeadings(sample, firstLine, schema, options.columns);
  const { delimiter, row: first } = headings;
  const isRecord = ({ line, cells }: CsvRow): boolean =>
    line > first.line && !(cells.length > 1 && cells.every((cell, at) => cell === first.cells[at]));
  const known = rowsIn(sample, delimiter, firstLine, start.length <= SAMPLE).rows.filter(isRecord);
  const recordOf = recordReader(headings, known, options);

  for await (const rows of csvRows(start, pieces, delimiter, firstLine, limits)) {
    for (const row of rows.filter(isRecord)) {
      checkRow(row, first, limits);
      if (isTotal(row)) throw badRow(row, 'looks like a row of totals. Remove it.');
      yield { position: `Line ${row.line}`, size: row.size, read: () => recordOf(row) };
    }
  }
}
