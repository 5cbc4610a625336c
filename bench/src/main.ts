import { readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { chart } from './chart.ts';
import { besideBundle } from './processes.ts';
import { sections, short, targetTable } from './report.ts';
import { browser, listItems } from './suites/browser.ts';
import { files } from './suites/files.ts';
import { growth } from './suites/growth.ts';
import { imports } from './suites/imports.ts';
import { lists } from './suites/lists.ts';
import { flushed, oneValue, peers, type Rows, scale, watchers } from './suites/local.ts';
import { longList } from './suites/long-list.ts';
import { relations } from './suites/relations.ts';
import { server } from './suites/server.ts';
import { sync } from './suites/sync.ts';
import type { Results } from './targets.ts';

const SUITES: Record<string, (rounds: number) => Promise<Rows>> = {
  peers,
  flushed,
  scale,
  watchers,
  relations,
  lists,
  oneValue,
  sync,
  files,
  imports,
  server,
  growth,
  browser,
  listItems,
  longList,
};
const USAGE = `Usage: npm run bench -- [--rounds 5] [--write | suite…]\nSuites: ${Object.keys(SUITES).join(', ')}`;

function writeDocs(results: Results, rounds: number): void {
  const page = besideBundle('../../docs/performance.md');
  const parts = sections(results, rounds);
  const text = readFileSync(page, 'utf8').replace(
    /(<!-- (\w+) -->)[^]*?(<!-- end -->)/g,
    (_, start, name, end) => `${start}\n\n${parts[name]}\n\n${end}`,
  );
  writeFileSync(page, text);
  writeFileSync(besideBundle('../../docs/images/performance.svg'), chart(results.peers!));
}

const options = { rounds: { type: 'string', default: '5' }, write: { type: 'boolean' } } as const;
const { values, positionals } = parseArgs({ allowPositionals: true, options });
const rounds = Number(values.rounds);
if (
  !Number.isInteger(rounds) ||
  rounds < 1 ||
  positionals.some((name) => !Object.hasOwn(SUITES, name)) ||
  (values.write && positionals.length > 0)
) {
  console.error(USAGE);
  process.exit(1);
}

const results: Results = {};
for (const name of positionals.length > 0 ? positionals : Object.keys(SUITES)) {
  console.log(`\n${name}`);
  results[name] = await SUITES[name]!(rounds);
  for (const [row, figures] of Object.entries(results[name])) {
    console.log(
      `  ${row.padEnd(17)}${Object.entries(figures)
        .map(([key, value]) => `${key} ${short(value)}`)
        .join('  ')}`,
    );
  }
}
console.log(`\n${targetTable(results)}`);
if (values.write) writeDocs(results, rounds);
