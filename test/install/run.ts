// `npm run test:install`: installs the package outside the checkout, as its users do.
// Name parts to run only those: tarball, git (which installs the last commit), expo, pnpm. KEEP=1 keeps the projects.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root, runQuietly, withProgress } from '../../scripts/run.mjs';
import { ensureChromium } from '../../scripts/setup.mjs';
import { checkBundles } from './bundles.ts';
import {
  checkInChromium,
  createExpoApp,
  exportEverywhere,
  runDocumentedTests,
  runInApp,
  writeScreen,
} from './expo-app.ts';
import { checkNodeProject } from './node-project.ts';
import { withServer } from './with-server.ts';

const scratch = mkdtempSync(join(tmpdir(), 'haversack-install-'));
await withProgress('Packing', () => runQuietly(['npm', 'pack', '--pack-destination', scratch]));
const tarball = join(scratch, readdirSync(scratch)[0]);

async function node(name, source) {
  const count = await withProgress(`A Node project installs from ${name}, serves and syncs`, () =>
    checkNodeProject(join(scratch, name), source),
  );
  console.log(`  ${count} entries in node_modules, and no React Native`);
}

/** Follows docs/getting-started.md and docs/testing.md on Expo's default template. */
async function expo(manager) {
  const app = join(scratch, `${manager}-app`);
  await ensureChromium();
  await withProgress(`A new Expo app installs the tarball with ${manager}, and runs init`, () =>
    createExpoApp(app, tarball, manager),
  );
  await withServer(app, async (server) => {
    for (const components of ['haversack/ui', '@/components/ui']) {
      if (components !== 'haversack/ui')
        await runInApp(app, 'haversack', 'add', 'Button', 'Input', 'Loading', 'Surface', 'Text', '--yes');
      await withProgress(`With ${components}, it type-checks and exports for web, iOS and Android`, () =>
        writeScreen(app, components, server).then(() => exportEverywhere(app)),
      );
      await withProgress(
        'In Chromium its form is styled, and two pets survive a reload and reach a second profile',
        () => checkInChromium(app),
      );
      if (components === 'haversack/ui')
        await withProgress('The documented Jest tests pass', () => runDocumentedTests(app, manager));
    }
  });
  console.table(
    await withProgress('Each half bundles without the other and without the server; KB gzipped', () =>
      checkBundles(app),
    ),
  );
}

const PARTS = {
  tarball: () => node('tarball', tarball),
  git: () => node('git', `git+${pathToFileURL(root)}`),
  expo: () => expo('npm'),
  async pnpm() {
    const tools = join(scratch, 'tools');
    await runQuietly(['npm', 'install', '--prefix', tools, 'pnpm@10']);
    process.env.PATH = `${join(tools, 'node_modules/.bin')}${delimiter}${process.env.PATH}`;
    await expo('pnpm');
  },
};
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
try {
  for (const name of chosen) {
    if (!Object.hasOwn(PARTS, name))
      throw new Error(`There is no part "${name}". The parts are ${Object.keys(PARTS).join(', ')}.`);
    await PARTS[name]();
  }
  if (process.env.KEEP) console.log(`The projects are kept in ${scratch}.`);
  else rmSync(scratch, { recursive: true });
} catch (error) {
  console.error(`${error.message}\nThe projects are kept in ${scratch}.`);
  process.exitCode = 1;
}
