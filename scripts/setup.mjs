// Each function here does nothing when its work is done already.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { canInstallDebianPackages, installDebianPackages } from './debian-packages.mjs';
import { root, run, runQuietly, withProgress } from './run.mjs';

const readJson = (path) => JSON.parse(readFileSync(join(root, path), 'utf8'));

function checkNode() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major > 20 || (major === 20 && minor >= 19)) return;
  throw new Error(`Haversack needs Node 20.19 or later, and this is ${process.version}.`);
}

/** npm writes its own record last, so an interrupted install counts as none. */
function isInstalled() {
  if (!existsSync(join(root, 'node_modules/.package-lock.json'))) return false;
  const installed = readJson('node_modules/.package-lock.json').packages;
  return Object.entries(readJson('package-lock.json').packages).every(
    ([path, wanted]) =>
      !path.includes('node_modules/') ||
      wanted.optional ||
      wanted.devOptional ||
      installed[path]?.version === wanted.version,
  );
}

/** Without install scripts: they compile SQLite twice, which takes minutes and only the tests need. */
export async function ensurePackages() {
  checkNode();
  if (isInstalled()) return;
  const verb = existsSync(join(root, 'node_modules/.package-lock.json')) ? 'install' : 'ci';
  await withProgress('Installing packages', () =>
    runQuietly(['npm', verb, '--ignore-scripts', '--include=dev', '--no-audit', '--no-fund']),
  );
}

export async function ensureNativeModules() {
  const missing = [];
  for (const name of ['better-sqlite3', 'better-sqlite3-multiple-ciphers']) {
    const { code } = await run(['node', '-e', `require('${name}')(':memory:')`], { quiet: true });
    if (code !== 0) missing.push(name);
  }
  const rebuild = (name) => runQuietly(['npm', 'rebuild', '--ignore-scripts=false', name]);
  if (missing.length > 0)
    await withProgress('Building SQLite for Node', () => Promise.all(missing.map(rebuild)));
}

async function importFromTests(path) {
  const { tsImport } = await import('tsx/esm/api');
  return tsImport(`../test/${path}`, import.meta.url);
}

export async function ensureChromium() {
  if ((await importFromTests('support/chromium.ts')).findChromium()) return;
  await withProgress('Installing Chromium', () =>
    canInstallDebianPackages()
      ? installDebianPackages(['chromium', 'chromium-headless-shell', 'fonts-liberation'])
      : runQuietly([
          'playwright-core',
          'install',
          ...(process.getuid?.() === 0 ? ['--with-deps'] : []),
          '--no-shell',
          'chromium',
        ]),
  );
}

const hasMicromamba = async () => (await run(['micromamba', '--version'], { quiet: true })).code === 0;

/** Where they cannot be installed, only the tests that need one fail, and say what is missing. */
async function ensurePrograms(names) {
  const { condaFolderOf, findProgram, PROGRAMS } = await importFromTests('support/programs.ts');
  const missingFrom = (source) => names.filter((name) => PROGRAMS[name][source] && !findProgram(name));

  const debian = missingFrom('debian');
  if (debian.length > 0 && canInstallDebianPackages())
    await withProgress(`Installing ${debian.join(', ')}`, () =>
      installDebianPackages(debian.map((name) => PROGRAMS[name].debian)),
    );

  const conda = missingFrom('conda');
  if (conda.length === 0 || !(await hasMicromamba())) return;
  const create = ['micromamba', 'create', '--yes', '--override-channels', '--channel', 'conda-forge'];
  for (const name of conda)
    await withProgress(`Installing ${name}`, () =>
      runQuietly([...create, '--prefix', condaFolderOf(name), PROGRAMS[name].conda]),
    );
}

export const ensurePostgres = () => ensurePrograms(['postgres']);
export const ensureServerPrograms = () => ensurePrograms(['nginx', 'pgbouncer', 'openssl', 'minio']);
export const ensureFirefox = () => ensurePrograms(['firefox', 'ps']);

/** Without git history only the tests that need this fail, and say why. */
export async function ensureReleaseBuilt() {
  const { releasedFolder } = await importFromTests('released/build.ts');
  await withProgress('Building the released commit', releasedFolder).catch((error) =>
    console.error(error.message),
  );
}
