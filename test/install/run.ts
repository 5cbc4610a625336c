// `npm run test:install`: installs the package outside the checkout, as its users do.
// Name parts to run only those: tarball, git (which installs the last commit), expo.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root, runQuietly, withProgress } from '../../scripts/run.mjs';
import { ensureChromium } from '../../scripts/setup.mjs';
import { checkBundles } from './bundles.ts';
import { checkInChromium, createExpoApp, exportEverywhere, runInApp, writeScreen } from './expo-app.ts';
import { checkNodeProject } from './node-project.ts';

const scratch = mkdtempSync(join(tmpdir(), 'haversack-install-'));
await withProgress('Packing', () => runQuietly(['npm', 'pack', '--pack-destination', scratch]));
const tarball = join(scratch, readdirSync(scratch)[0]);

async function node(name, source) {
  const count = await withProgress(`A Node project installs from ${name}, serves and syncs`, () =>
    checkNodeProject(join(scratch, name), source),
  );
  console.log(`  ${count} entries in node_modules, and no React Native`);
}

async function expo() {
  const app = join(scratch, 'app');
  await ensureChromium();
  await withProgress('A new Expo app installs the tarball and runs init', () => createExpoApp(app, tarball));
  for (const components of ['haversack/ui', '@/components/ui']) {
    if (components !== 'haversack/ui')
      await runInApp(app, 'haversack', 'add', 'Button', 'Input', 'Surface', 'Text', '--yes');
    await withProgress(`With ${components}, it type-checks and exports for web, iOS and Android`, () =>
      writeScreen(app, components).then(() => exportEverywhere(app)),
    );
    await withProgress('In Chromium its form is styled, saves, and survives a reload', () =>
      checkInChromium(app),
    );
  }
  console.table(
    await withProgress('Each half bundles without the other and without the server; KB gzipped', () =>
      checkBundles(app),
    ),
  );
}

const PARTS = {
  tarball: () => node('tarball', tarball),
  git: () => node('git', `git+${pathToFileURL(root)}`),
  expo,
};
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
try {
  for (const name of chosen) {
    if (!Object.hasOwn(PARTS, name))
      throw new Error(`There is no part "${name}". The parts are ${Object.keys(PARTS).join(', ')}.`);
    await PARTS[name]();
  }
  rmSync(scratch, { recursive: true });
} catch (error) {
  console.error(`${error.message}\nThe projects are kept in ${scratch}.`);
  process.exitCode = 1;
}
