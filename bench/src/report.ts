import { cpus, totalmem, type } from 'node:os';
import type { Rows } from './suites/local.ts';
import { CONTESTANTS, SIZES } from './suites/relations.ts';
import { COLUMNS, isMet, type Results, TARGETS } from './targets.ts';

export const NAMES: Record<string, string> = {
  floor: 'Hand-written SQL (the floor)',
  haversack: 'Haversack',
  watermelon: 'WatermelonDB 0.28',
  powersync: 'PowerSync 1.1',
  tinybase: 'TinyBase 10',
  sql: 'Hand-written SQL',
  tanstack: 'TanStack DB 0.15',
};

export const short = (value: number): string =>
  Number(value.toPrecision(3)).toLocaleString('en', { maximumFractionDigits: 4 });

function table(heads: string[], rows: string[][]): string {
  return [heads, heads.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function peerTable(rows: Rows): string {
  const columns = { ...COLUMNS, imports: 'Loading its modules' };
  return table(
    ['', ...Object.values(columns)],
    Object.entries(rows).map(([name, row]) => [
      NAMES[name]!,
      ...Object.keys(columns).map((key) => short(row[key]!)),
    ]),
  );
}

function losses(rows: Rows): string {
  const peers = Object.keys(rows).filter((name) => name !== 'floor' && name !== 'haversack');
  const lines = Object.entries({ ...COLUMNS, imports: 'Loading its modules' }).flatMap(([key, column]) => {
    const ours = rows.haversack![key]!;
    const winners = peers
      .filter((peer) => rows[peer]![key]! < ours)
      .map((peer) => `${NAMES[peer]}, by ${(ours / rows[peer]![key]!).toFixed(2)} times`);
    return winners.length > 0 ? [`- ${column}: ${winners.join('; ')}.`] : [];
  });
  return lines.join('\n') || 'None.';
}

function relationTable(rows: Rows): string {
  const columns = { page: '50 parents', firstCount: 'First grouped count', write: 'Write to live count' };
  return table(
    ['', 'Records', ...Object.values(columns)],
    Object.entries(SIZES).flatMap(([size, total]) =>
      CONTESTANTS.map((name) => [
        NAMES[name]!,
        short(total),
        ...Object.keys(columns).map((key) => short(rows[name + size]![key]!)),
      ]),
    ),
  );
}

export function targetTable(results: Results): string {
  const rows = TARGETS.filter(({ suite }) => results[suite]).map((target) => {
    const value = target.measure(results[target.suite]!);
    return [
      target.name,
      short(value),
      `${target.sign} ${target.bound}`,
      isMet(target, value) ? 'met' : '**missed**',
    ];
  });
  return table(['', 'Measured', 'Target', ''], rows);
}

function otherFigures({ flushed, sync, server, growth, browser }: Results): string {
  const { floorFlushed, haversackFlushed } = flushed!;
  return table(
    ['', 'Measured'],
    [
      [
        'Write to another device’s live query, with 1,000 connected: p50, p99',
        `${short(server!.latency!.p50!)} ms, ${short(server!.latency!.p99!)} ms`,
      ],
      [
        'Records pushed a second; bare upserts',
        `${short(server!.recordsASecond!.push!)}; ${short(server!.recordsASecond!.bare!)}`,
      ],
      [
        '100,000 records: bulk insert, upload, first sync',
        ['insert', 'upload', 'download'].map((key) => `${short(sync!.large![key]! / 1000)} s`).join(', '),
      ],
      ...Object.entries({ pruned: 'with pruning', unpruned: 'without' }).map(([name, how]) => [
        `The server's size on days 20, 40 and 60 of steady editing, ${how}`,
        Object.values(growth![name]!)
          .map((mb) => `${short(mb)} MB`)
          .join(', '),
      ]),
      ['One change from device to device, by `now()` on each', `${short(sync!.large!.oneChange!)} ms`],
      [
        `Update with \`durability: 'full'\`; the floor with the same`,
        `${short(haversackFlushed!.update!)} ms; ${short(floorFlushed!.update!)} ms`,
      ],
      [
        'Chromium: bulk insert, update, get, top 50',
        ['insert', 'update', 'get', 'range']
          .map((key) => `${short(browser!.haversack![key]!)} ms`)
          .join(', '),
      ],
    ],
  );
}

/** The generated parts of docs/performance.md, by the name in their markers. */
export function sections(results: Results, rounds: number): Record<string, string> {
  const machine = `${cpus().length} cores of ${cpus()[0]!.model.trim()}, ${Math.round(totalmem() / 2 ** 30)} GB, ${type()}, Node ${process.versions.node}`;
  return {
    peers: peerTable(results.peers!),
    losses: losses(results.peers!),
    relations: relationTable(results.relations!),
    targets: targetTable(results),
    others: otherFigures(results),
    machine: `Medians of ${rounds} rounds, on ${machine}.`,
  };
}
