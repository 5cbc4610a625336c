import type { z } from 'zod';
import { HaversackError } from '../../errors.ts';
import { resolvePath } from '../../schema/field-paths.ts';
import type { Part } from '../../schema/parts.ts';
import { own } from '../../schema/values.ts';
import { badRow, type CsvRow, rowsIn } from './csv-rows.ts';

/** Where a column's values go. */
export interface Target {
  readonly keys: readonly string[];
  readonly part: Part;
}

export interface Headings {
  readonly row: CsvRow;
  readonly delimiter: string;
  /** For each cell of the row. Undefined for a heading that names no field. */
  readonly targets: readonly (Target | undefined)[];
}

const DELIMITERS = [',', ';', '\t', '|'];
const ROWS_SEARCHED = 50;

/** So that "Owner ID" and "owner_id" are `ownerId`. */
export const fold = (text: string): string =>
  text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_-]/g, '');

const filled = ({ cells }: CsvRow): number => cells.filter((cell) => cell !== '').length;

function targetFinder(
  schema: z.ZodObject,
  columns: Readonly<Record<string, string>>,
): (heading: string) => Target | undefined {
  const exactly = (name: string | undefined): Target | undefined => {
    const path = name === undefined ? undefined : resolvePath(schema, name);
    if (path) return { keys: path.keys, part: path.parts.reduce((a, b) => a && b && a.or(b)) };
    return name === 'id' ? { keys: ['id'], part: undefined } : undefined;
  };
  for (const name of Object.values(columns))
    if (!exactly(name))
      throw new HaversackError('invalid-argument', `columns names "${name}", which is no field.`);
  const folded = new Map([
    ...['id', ...Object.keys(schema.shape)].map((name) => [fold(name), name] as const),
    ...Object.entries(columns).map(([heading, name]) => [fold(heading), name] as const),
  ]);
  return (cell) => {
    const heading = cell.trim();
    if (heading === '' || heading.length > 200) return undefined;
    return (
      exactly(own(columns, heading) ?? heading) ??
      exactly(folded.get(fold(heading))) ??
      exactly(heading.toLowerCase())
    );
  };
}

function checkHeadings({ row, targets }: Headings, above: readonly CsvRow[]): void {
  const names = targets.map((target) => target?.keys.join('.'));
  const twice = names.find((name, at) =>
    names.some((other, before) => name && before !== at && (other === name || other?.startsWith(`${name}.`))),
  );
  if (twice) throw badRow(row, `has two headings for "${twice}". Remove or rename one.`);
  // A title or a note has a cell or two. Anything fuller may be a record, which must not be dropped.
  const full = Math.max(2, Math.min(filled(row), Math.max(3, filled(row) / 2)));
  const record = above.find((each) => filled(each) >= full);
  if (record)
    throw badRow(
      record,
      `has values above the headings on line ${row.line}. Remove it, or move it below them.`,
    );
}

/** Finds the row and the separator that name the most fields, in the start of a file. */
export function findHeadings(
  sample: string,
  firstLine: number,
  schema: z.ZodObject,
  columns: Readonly<Record<string, string>> = {},
): Headings {
  const targetOf = targetFinder(schema, columns);
  let best: { headings: Headings; rows: CsvRow[]; score: number } | undefined;
  for (const delimiter of DELIMITERS) {
    const rows = rowsIn(sample, delimiter, firstLine, true).rows;
    for (const row of rows.slice(0, ROWS_SEARCHED)) {
      const targets = row.cells.map(targetOf);
      const score = new Set(targets.flatMap((target) => target?.keys.join('.') ?? [])).size;
      if (score > (best?.score ?? 0)) best = { headings: { row, delimiter, targets }, rows, score };
    }
  }
  if (!best) {
    const fields = ['id', ...Object.keys(schema.shape)].slice(0, 8).join(', ');
    const start = JSON.stringify(sample.slice(0, 60).split('\n', 1)[0]);
    const message = `The data starts with ${start}, so it is not valid JSON. Nor is it CSV with a heading that names a field (${fields}). Add headings, or map them with the columns option. Nothing was imported.`;
    throw new HaversackError('validation', message);
  }
  const { headings, rows } = best;
  checkHeadings(headings, rows.slice(0, rows.indexOf(headings.row)));
  return headings;
}
