import type { Rows } from './suites/local.ts';

export type Results = Record<string, Rows>;

export interface Target {
  name: string;
  suite: string;
  measure(rows: Rows): number;
  /** `<` is strict: a tie is not "ahead". */
  sign: '≤' | '<' | '≥';
  bound: number;
}

export const COLUMNS = {
  insert: 'Bulk insert',
  update: 'Update',
  get: 'Get',
  range: 'Top 50 by range',
  open: 'Cold open',
  live: 'Write to live query',
  rss: 'Memory',
};
type Column = keyof typeof COLUMNS;

/** Each name is `row.figure`. */
function ratio(
  name: string,
  suite: string,
  over: string,
  under: string,
  sign: Target['sign'],
  bound: number,
): Target {
  return { name, suite, sign, bound, measure: (rows) => figure(rows, over) / figure(rows, under) };
}

function figure(rows: Rows, path: string): number {
  const [row, key] = path.split('.');
  return rows[row!]![key!]!;
}

const each = (columns: string[], target: (column: Column, name: string) => Target): Target[] =>
  (columns as Column[]).map((column) => target(column, COLUMNS[column]));

export const TARGETS: Target[] = [
  ...each(Object.keys(COLUMNS), (c, name) =>
    ratio(`${name} ÷ the floor`, 'peers', `haversack.${c}`, `floor.${c}`, '≤', 1.5),
  ),
  ...each(Object.keys(COLUMNS), (c, name) =>
    ratio(`${name} ÷ WatermelonDB`, 'peers', `haversack.${c}`, `watermelon.${c}`, '<', 1),
  ),
  ...each(['insert', 'update', 'get', 'range', 'open', 'rss'], (c, name) =>
    ratio(
      `${name} at 500,000 records ÷ at 50,000`,
      'scale',
      `large.${c}`,
      `small.${c}`,
      '≤',
      c === 'insert' ? 13 : 1.5,
    ),
  ),
  ratio(
    'Update with 1,000 unrelated live queries by value ÷ with none',
    'watchers',
    'update.byValue',
    'update.none',
    '≤',
    1.5,
  ),
  ratio(
    'Update with 1,000 unrelated live queries by range ÷ with none',
    'watchers',
    'update.byRange',
    'update.none',
    '≤',
    1.5,
  ),
  ratio(
    '50 parents with counts and children ÷ hand-written SQL, at 50,000',
    'relations',
    'haversackSmall.page',
    'sqlSmall.page',
    '≤',
    1.5,
  ),
  ratio('The same at 500,000', 'relations', 'haversackLarge.page', 'sqlLarge.page', '≤', 1.5),
  ratio(
    'Write to a live grouped count at 500,000 records ÷ at 50,000',
    'relations',
    'haversackLarge.write',
    'haversackSmall.write',
    '≤',
    1.5,
  ),
  ratio(
    'Update of one JSON value ÷ Haversack, at 5,000 records',
    'oneValue',
    'oneValue.update',
    'haversack.update',
    '≥',
    100,
  ),
  ratio(
    'First sync of 100,000 records ÷ their bulk insert',
    'sync',
    'large.download',
    'large.insert',
    '≤',
    3,
  ),
  {
    name: 'Memory that it adds, in MB',
    suite: 'sync',
    measure: (rows) => figure(rows, 'large.addedMb'),
    sign: '<',
    bound: 100,
  },
  ratio('Its traffic ÷ the records as JSON', 'sync', 'large.wireBytes', 'large.jsonBytes', '<', 1),
  ratio(
    'Syncing one change at 100,000 records ÷ at 1,000',
    'sync',
    'large.oneChange',
    'small.oneChange',
    '≤',
    1.5,
  ),
  ratio('Push rate ÷ bare batched upserts', 'server', 'recordsASecond.push', 'recordsASecond.bare', '≥', 0.5),
  ...each(['insert', 'update', 'get', 'range'], (c, name) =>
    ratio(
      `Chromium: ${name.toLowerCase()} ÷ bare sqlite-wasm`,
      'browser',
      `haversack.${c}`,
      `bare.${c}`,
      '≤',
      2,
    ),
  ),
  {
    name: 'Chromium: tasks over 50 ms in first syncs of 50,000 records',
    suite: 'browser',
    measure: (rows) => figure(rows, 'firstSync.longTasks'),
    sign: '≤',
    bound: 0,
  },
  ratio('Chromium: mounting 1,000 ListItems ÷ plain rows', 'listItems', 'mount.kit', 'mount.plain', '≤', 1.5),
  ratio("A 200 MB file: upload rate ÷ a plain HTTP stream's", 'files', 'plain.up', 'upload.ms', '≥', 0.7),
  ratio(
    "A 200 MB file: download rate ÷ a plain HTTP stream's",
    'files',
    'plain.down',
    'download.ms',
    '≥',
    0.7,
  ),
  ...['upload', 'download'].flatMap((way) =>
    Object.entries({ device: 'addedMb', server: 'serverMb' }).map(([side, key]): Target => ({
      name: `A 200 MB file: MB added on the ${side} by the ${way}`,
      suite: 'files',
      measure: (rows) => figure(rows, `${way}.${key}`),
      sign: '<',
      bound: 50,
    })),
  ),
  ratio("The pruned server's size: day 60 ÷ day 40", 'growth', 'pruned.day60', 'pruned.day40', '≤', 1.05),
  ...Object.entries({
    json: 'importing JSON',
    csv: 'importing CSV',
    export: 'importing an export',
    migration: 'a migration',
  }).map(([row, work]): Target => ({
    name: `500,000 records: MB added by ${work}`,
    suite: 'imports',
    measure: (rows) => figure(rows, `${row}.addedMb`),
    sign: '<',
    bound: 100,
  })),
  ratio('Merging a list of 5,000 ÷ one of 500', 'lists', 'middle.merge', 'small.merge', '≤', 13),
  ratio('Merging a list of 20,000 ÷ one of 5,000', 'lists', 'large.merge', 'middle.merge', '≤', 5.2),
  ...(
    [
      ['a search key, median, in ms of the main thread', 'median', 30],
      ['a search key, 95th percentile', 'p95', 30],
      ['from End to the last row, in ms', 'end', 200],
    ] as const
  ).map(([name, key, bound]): Target => ({
    name: `Chromium, 5,000 pets: ${name}`,
    suite: 'longList',
    measure: (rows) => figure(rows, `pets.${key}`),
    sign: '<',
    bound,
  })),
];

export function isMet({ sign, bound }: Target, value: number): boolean {
  return sign === '≥' ? value >= bound : sign === '<' ? value < bound : value <= bound;
}
