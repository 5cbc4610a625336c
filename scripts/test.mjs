// `npm test` runs every step but `long`. `npm test -- lint node` runs those named.
import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ensureExampleBuilt } from './build-example.mjs';
import { giveUp, root, run, runQuietly, withProgress } from './run.mjs';
import {
  ensureChromium,
  ensureFirefox,
  ensureNativeModules,
  ensurePackages,
  ensurePostgres,
  ensureReleaseBuilt,
  ensureServerPrograms,
} from './setup.mjs';

const REPORT = `node_modules/.cache/test-report-${process.pid}.json`;
const vitest = (project) =>
  `vitest run --project ${project} --reporter=default --reporter=json --outputFile.json=${REPORT}`;

// To add a step, add a line. One that writes REPORT counts test by test; any other counts once.
const STEPS = [
  { name: 'lint', command: 'npm run --silent lint' },
  { name: 'types', command: 'npm run --silent typecheck' },
  { name: 'example-types', command: 'tsc -p examples/pet-tracker' },
  { name: 'story-types', command: 'tsc -p .storybook' },
  { name: 'props-tables', command: 'node scripts/props-tables.mjs --check' },
  { name: 'doc-examples', command: 'node scripts/check-docs.mjs' },
  { name: 'api', command: 'node scripts/api-files.mjs --check' },
  { name: 'publint', command: 'publint --strict' },
  { name: 'layers', command: 'npm run --silent layers' },
  {
    name: 'node',
    command: vitest('node'),
    needs: [ensureNativeModules, ensurePostgres, ensureServerPrograms, ensureReleaseBuilt],
  },
  {
    name: 'native',
    command: `jest --json --outputFile=${REPORT}`,
    needs: [ensureNativeModules, ensurePostgres],
  },
  {
    name: 'browser',
    command: vitest('browser'),
    needs: [ensureNativeModules, ensurePostgres, ensureChromium, ensureExampleBuilt],
  },
  {
    name: 'long',
    command: vitest('long'),
    needs: [ensureNativeModules, ensurePostgres, ensureChromium, ensureFirefox],
  },
];

function chooseSteps(names) {
  const known = STEPS.map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) giveUp(new Error(`There is no step "${unknown}". The steps are: ${known.join(', ')}.`));
  return STEPS.filter(({ name }) => (names.length === 0 ? name !== 'long' : names.includes(name)));
}

async function runStep({ name, command }) {
  console.log(`\n▶ ${name}`);
  const started = Date.now();
  const { code } = await run(command.split(' '));
  const path = join(root, REPORT);
  const report = existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined;
  rmSync(path, { force: true });
  return {
    name,
    seconds: Math.round((Date.now() - started) / 1000),
    passed: report?.numPassedTests ?? Number(code === 0),
    // A suite that fails to load has no failed test, and must count all the same.
    failed: Math.max(report?.numFailedTests ?? 0, Number(code !== 0)),
  };
}

async function prepare(steps) {
  await ensurePackages();
  await withProgress('Building the library', () => runQuietly(['node', 'scripts/build.mjs']));
  for (const ensure of new Set(steps.flatMap(({ needs = [] }) => needs))) await ensure();
  mkdirSync(join(root, 'node_modules/.cache'), { recursive: true });
}

const steps = chooseSteps(process.argv.slice(2));
const results = [];
try {
  await prepare(steps);
  for (const step of steps) results.push(await runStep(step));
} catch (error) {
  console.error(error.message);
  results.push({ name: 'set-up', seconds: 0, passed: 0, failed: 1 });
}

console.log();
for (const { name, seconds, passed, failed } of results) {
  console.log(
    `${failed ? '✗' : '✓'} ${name.padEnd(14)} ${`${passed}/${passed + failed}`.padStart(9)} ${String(seconds).padStart(4)} s`,
  );
}
const total = (field) => results.reduce((sum, result) => sum + result[field], 0);
console.log(`\n${total('passed')} passed, ${total('failed')} failed`);
process.exitCode = total('failed') > 0 ? 1 : 0;
