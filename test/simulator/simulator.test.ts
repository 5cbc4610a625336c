import { readFileSync } from 'node:fs';
import { transformSync } from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startPostgres } from '../server/postgres.ts';
import { postgresBackend } from './backend.ts';
import { BREAKS } from './breaks.ts';
import { describeFailure, simulate } from './simulate.ts';

// The last is the first in which a file is evicted.
const SEEDS = [...Array.from({ length: 30 }, (_, index) => index + 1), 75];

let postgres, backend;
beforeAll(async () => {
  postgres = await startPostgres();
  backend = await postgresBackend(await postgres.createDatabase());
});
afterAll(async () => {
  await backend.close();
  await postgres.destroy();
});

test('no write is lost, and all devices agree, in seeds that between them meet every trouble', async () => {
  const happened = new Set();
  for (const seed of SEEDS) {
    const outcome = await simulate(seed, backend);
    expect(outcome.violations, describeFailure(outcome)).toEqual([]);
    for (const name of Object.keys(outcome.counts)) happened.add(name);
  }
  const troubles = [
    ...['merged', 'versioned', 'manual', 'custom'].map((name) => `conflict in ${name}`),
    ...[
      'request lost',
      'request repeated',
      'request delayed',
      'answer lost',
      'answer delayed',
      'token expired',
    ],
    ...[
      'crash',
      'disk fault',
      'server crash',
      'server restore',
      'server wipe',
      'device restore',
      'history lost',
    ],
    ...['transaction', 'sealed group', 'move', 'undo', 'rejection', 'retry', 'resolve', 'removal', 'purge'],
    ...[
      'update',
      'late key',
      'key rotation',
      'forgery',
      'clean-up',
      'import',
      'second tab',
      'second process',
    ],
    ...[
      'backend write',
      'backend increment',
      'late device',
      'pruned tombstones',
      'pruned commits',
      'pruned receipts',
    ],
    ...['erasure', 'space deleted', 'quota exceeded', 'offload'],
    ...['hint', 'proxy limit', 'conflict in counters', 'counter move', 'exact count'],
    ...[
      'family clash',
      'family move',
      'conflict in visits',
      'duplicate refused',
      'shared entry',
      'model asked',
      'file attached',
      'file carried',
      'file evicted',
      'file collected',
      'file in a log',
      'conflict in docs',
    ],
  ];
  expect(troubles.filter((name) => !happened.has(name))).toEqual([]);
}, 300_000);

test('a seed gives the same run every time', async () => {
  const [first, other, again] = [
    await simulate(7, backend),
    await simulate(8, backend),
    await simulate(7, backend),
  ];
  expect(again.trace).toEqual(first.trace);
  expect(other.trace).not.toEqual(first.trace);
});

test.each(BREAKS)(
  'the planted break "$name" still fits its place in the source',
  ({ file, find, replacement }) => {
    const source = readFileSync(new URL(`../../${file}`, import.meta.url), 'utf8');
    expect(source).toMatch(find);
    expect(() => transformSync(source.replace(find, replacement), { loader: 'ts' })).not.toThrow();
  },
);
