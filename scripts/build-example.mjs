import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, runQuietly, withProgress } from './run.mjs';

export const example = join(root, 'examples/pet-tracker');
export const EXPO_ENV = { EXPO_OFFLINE: '1', EXPO_NO_TELEMETRY: '1', CI: '1' };

const INPUTS = [
  'src',
  'scripts',
  'package.json',
  'package-lock.json',
  ...['src', 'public', 'web', 'index.ts', 'app.json', 'babel.config.cjs', 'metro.config.cjs'].map(
    (name) => `examples/pet-tracker/${name}`,
  ),
];

/** By content and not by time, so that a fresh checkout of the same code builds nothing. */
function stampOfInputs() {
  const hash = createHash('sha256').update(process.env.EXPO_PUBLIC_SERVER_URL ?? '');
  const add = (path) => {
    if (/\.(test|stories|generated)\./.test(path)) return;
    const full = join(root, path);
    if (!statSync(full).isDirectory()) hash.update(`${path}\0`).update(readFileSync(full));
    else for (const name of readdirSync(full).sort()) add(`${path}/${name}`);
  };
  INPUTS.forEach(add);
  return hash.digest('hex');
}

/** Builds the library and the Pet Tracker's web app, unless nothing has changed since the last time. */
export async function ensureExampleBuilt() {
  const stampFile = join(example, 'dist/.stamp');
  const stamp = stampOfInputs();
  const built = existsSync(join(root, 'dist/index.node.js')) && existsSync(stampFile);
  if (built && readFileSync(stampFile, 'utf8') === stamp) return;
  await withProgress('Building the library', () => runQuietly(['node', 'scripts/build.mjs']));
  await withProgress('Building the Pet Tracker', () =>
    runQuietly(['npm', 'run', 'build:web'], { cwd: example, env: EXPO_ENV }),
  );
  writeFileSync(stampFile, stamp);
}
