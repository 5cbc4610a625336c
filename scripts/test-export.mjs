// `npm run test:export`: compiles the Pet Tracker to Hermes bytecode for iOS and Android.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EXPO_ENV, example } from './build-example.mjs';
import { giveUp, runQuietly, withProgress } from './run.mjs';
import { ensurePackages } from './setup.mjs';

const HERMES_MAGIC = 'c61fbc03c103191f';
const NATIVE_ONLY = ['ExpoSQLite', 'MMKVFactory'];
const NEVER_ON_DEVICES = ['installOpfsSAHPoolVfs', 'better-sqlite3', 'graphql-yoga'];

async function check(platform, output) {
  await withProgress(`Exporting for ${platform}`, () =>
    runQuietly(['expo', 'export', '--platform', platform, '--output-dir', output], {
      cwd: example,
      env: EXPO_ENV,
    }),
  );
  const { fileMetadata } = JSON.parse(readFileSync(join(output, 'metadata.json'), 'utf8'));
  const bundle = readFileSync(join(output, fileMetadata[platform].bundle));
  const faults = [
    ...(bundle.toString('hex', 0, 8) === HERMES_MAGIC ? [] : ['is not Hermes bytecode']),
    ...NATIVE_ONLY.filter((name) => !bundle.includes(name)).map((name) => `lacks ${name}`),
    ...NEVER_ON_DEVICES.filter((name) => bundle.includes(name)).map((name) => `holds ${name}`),
  ];
  if (faults.length > 0) throw new Error(`The ${platform} bundle ${faults.join(', and ')}.`);
  console.log(`  ${(bundle.length / 1e6).toFixed(1)} MB of Hermes bytecode`);
}

await ensurePackages().catch(giveUp);
await withProgress('Building the library', () => runQuietly(['node', 'scripts/build.mjs'])).catch(giveUp);
const output = mkdtempSync(join(tmpdir(), 'haversack-export-'));
process.on('exit', () => rmSync(output, { recursive: true, force: true }));
const platforms = process.argv.length > 2 ? process.argv.slice(2) : ['ios', 'android'];
for (const platform of platforms) await check(platform, output).catch(giveUp);
