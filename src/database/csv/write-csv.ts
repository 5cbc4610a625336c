import Papa from 'papaparse';
import type { Kind } from '../../schema/field-kinds.ts';
import { type Fields, isDate, own } from '../../schema/values.ts';
import { checkOptions } from '../../store/query/names.ts';
import { FILTER_OPTIONS, planQuery } from '../../store/query/query-plan.ts';
import { Reader } from '../../store/query/reader.ts';
import type { Table } from '../../store/records/table.ts';
import type { Access } from '../access.ts';
import { cellKind, jsonIn } from './cell-readers.ts';
import { FORMULA } from './formulas.ts';

const PAGE = 500;

/** Numbers are handed on as numbers, so that a negative one is not taken for a formula. */
function cellOf(value: unknown, kind: Kind | undefined): unknown {
  if (value === undefined || value === null) return '';
  if (isDate(value)) return value.toISOString();
  const readsAsJson = !kind && typeof value === 'string' && jsonIn(value) !== undefined;
  return typeof value === 'object' || readsAsJson ? JSON.stringify(value) : value;
}

const linesOf = (rows: unknown[][]): string => `${Papa.unparse(rows, { escapeFormulae: FORMULA })}\r\n`;

export async function* writeCsv(access: Access, table: Table, filter: unknown = {}): AsyncGenerator<string> {
  const { schema } = table.codec.definition;
  checkOptions(table, 'exportCsv', filter, FILTER_OPTIONS);
  const reader = new Reader(access.store, table);
  const names = [...new Set(['id', ...Object.keys(schema.shape)])];
  const kinds = names.map((name) => cellKind({ keys: [name], part: own(schema.shape, name) }));
  const pageAfter = async (after?: Fields): Promise<Fields[]> => {
    const plan = planQuery(table, { ...filter, limit: PAGE, after });
    return (await access.read(() => reader.find(plan, true))).map(({ record }) => record);
  };
  let page = await pageAfter();
  // Without the mark, Excel takes UTF-8 for the computer's own encoding.
  yield `\ufeff${linesOf([names])}`;
  for (; page.length > 0; page = await pageAfter(page[page.length - 1]))
    yield linesOf(page.map((record) => names.map((name, at) => cellOf(own(record, name), kinds[at]))));
}
