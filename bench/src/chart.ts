import { NAMES } from './report.ts';
import type { Rows } from './suites/local.ts';
import { COLUMNS } from './targets.ts';

const COLOURS: Record<string, string> = {
  haversack: '#1d4ed8',
  watermelon: '#be185d',
  powersync: '#b45309',
  tinybase: '#4b5563',
};
const [WIDTH, LEFT, RIGHT, TOP, BAR, GAP] = [760, 150, 700, 76, 13, 14];
const TICKS = [0.1, 1, 10, 100, 1000];

/** On a log scale. */
const xOf = (ratio: number): number =>
  LEFT + ((Math.log10(Math.min(Math.max(ratio, 0.1), 1000)) + 1) / 4) * (RIGHT - LEFT);
const label = (x: number, y: number, text: string, rest = ''): string =>
  `<text x="${x.toFixed(1)}" y="${y}" ${rest}>${text}</text>`;

/** Each peer's cost as a multiple of the floor's, as SVG. */
export function chart(rows: Rows): string {
  const peers = Object.keys(COLOURS);
  const band = peers.length * BAR + GAP;
  const bottom = TOP + Object.keys(COLUMNS).length * band - GAP;
  const legend = peers.map(
    (peer, i) =>
      `<rect x="${LEFT + i * 145}" y="42" width="11" height="11" fill="${COLOURS[peer]}"/>${label(LEFT + i * 145 + 16, 52, NAMES[peer]!)}`,
  );
  const grid = TICKS.map(
    (tick) =>
      `<path d="M${xOf(tick)} ${TOP - 6}V${bottom + 6}" stroke="${tick === 1 ? '#111' : '#e5e7eb'}"/>${label(xOf(tick), bottom + 22, `${tick}×`, 'text-anchor="middle"')}`,
  );
  const bars = Object.entries(COLUMNS).flatMap(([key, name], row) => [
    label(LEFT - 12, TOP + row * band + BAR * 2 + 4, name, 'text-anchor="end"'),
    ...peers.map((peer, i) => {
      const ratio = rows[peer]![key]! / rows.floor![key]!;
      const [y, from, to] = [
        TOP + row * band + i * BAR,
        Math.min(xOf(1), xOf(ratio)),
        Math.max(xOf(1), xOf(ratio)),
      ];
      const bar = `<rect x="${from.toFixed(1)}" y="${y}" width="${(to - from).toFixed(1)}" height="${BAR - 2}" fill="${COLOURS[peer]}"/>`;
      return (
        bar +
        label(to + 4, y + 10, `${Number(ratio.toPrecision(2))}×`, `font-size="11" fill="${COLOURS[peer]}"`)
      );
    }),
  ]);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 36}" font-family="system-ui, sans-serif" font-size="12" fill="#111">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    label(
      LEFT,
      26,
      'Cost as a multiple of hand-written SQL, on 50,000 records. Less is better.',
      'font-size="14" font-weight="600"',
    ),
    ...legend,
    ...grid,
    ...bars,
    '</svg>\n',
  ].join('\n');
}
