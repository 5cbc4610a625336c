import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, dirname, join } from 'node:path';
import { EXPO_ENV } from '../../scripts/build-example.mjs';
import { examplesOf } from '../../scripts/doc-examples.mjs';
import { root, runQuietly } from '../../scripts/run.mjs';
import { themes } from '../../src/tokens/index.ts';
import { launchChromium } from '../support/chromium.ts';

/** Runs one of the app's own commands, never the repository's. */
export function runInApp(cwd, command, ...args) {
  return runQuietly([join(cwd, 'node_modules/.bin', command), ...args], { cwd, env: EXPO_ENV });
}

export async function createExpoApp(cwd, source, manager) {
  const template = ['--template', 'expo-template-default@57.0.28', '--no-install'];
  await runQuietly(['npx', '--yes', 'create-expo-app@5', basename(cwd), ...template], {
    cwd: dirname(cwd),
    env: EXPO_ENV,
  });
  await runQuietly([manager, 'add', source, 'zod'], { cwd, env: EXPO_ENV });
  await runInApp(cwd, 'haversack', 'init', '--yes');
  await runInApp(cwd, 'haversack', 'doctor');
}

const filesOf = (page) =>
  examplesOf(join(root, `docs/${page}.md`)).filter(({ name }) => name && name !== 'db.ts');

/** Writes the files of docs/getting-started.md, with the components from `components` and the test's own server. */
export async function writeScreen(cwd, components, { url, token }) {
  writeFileSync(join(cwd, '.env.local'), `EXPO_PUBLIC_DEV_TOKEN=${token}\n`);
  for (const { name, code } of filesOf('getting-started'))
    writeFileSync(
      join(cwd, name),
      code.replace('haversack/ui', components).replace(/http:[^']*graphql/, url),
    );
  writeFileSync(
    join(cwd, 'tsconfig.screen.json'),
    '{ "extends": "./tsconfig.json", "include": ["src/app/_layout.tsx", "src/app/index.tsx", "*.ts", "node_modules/expo/types"] }',
  );
  await runInApp(cwd, 'tsc', '--noEmit', '-p', 'tsconfig.screen.json');
}

/** Runs the commands and the tests of docs/testing.md. */
export async function runDocumentedTests(cwd, manager) {
  const { code } = examplesOf(join(root, 'docs/testing.md')).find(({ language }) => language === 'sh');
  for (const line of code.trim().split('\n')) {
    const command = line.replace(/ +#.*/, '').replace(/^npm install/, `${manager} add`);
    await runQuietly(command.split(' '), { cwd, env: EXPO_ENV });
  }
  const tests = filesOf('testing');
  for (const { name, code: text } of tests) writeFileSync(join(cwd, name), text);
  await runInApp(cwd, 'jest', '--runInBand');
  for (const { name } of tests) rmSync(join(cwd, name));
}

export async function exportEverywhere(cwd) {
  await runInApp(cwd, 'expo', 'export', '--platform', 'all');
  for (const platform of ['ios', 'android'])
    assert.match(readdirSync(join(cwd, 'dist/_expo/static/js', platform)).join(), /\.hbc/);
}

export async function checkInChromium(cwd) {
  const server = createServer(({ url }, response) => {
    const file = join(cwd, 'dist', url === '/' ? 'index.html' : new URL(url, 'http://localhost').pathname);
    response.setHeader(
      'content-type',
      { js: 'text/javascript', css: 'text/css' }[file.split('.').at(-1)] ?? 'text/html',
    );
    response.end(existsSync(file) ? readFileSync(file) : '');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ colorScheme: 'light' });
    const errors = [];
    page.on('pageerror', (error) => errors.push(error.message));
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    const button = page.getByRole('button', { name: 'Add' });
    const colours = await button.evaluate((element, wanted) => {
      const probe = document.body.appendChild(document.createElement('div'));
      probe.style.backgroundColor = wanted;
      return [element, probe].map((one) => getComputedStyle(one).backgroundColor);
    }, themes.slate.light.colors.brand.primary);
    assert.equal(colours[0], colours[1]);

    const names = [1, 2].map((number) => `Pet ${number} of ${Date.now()}`);
    for (const name of names) {
      await page.getByRole('textbox', { name: 'Name' }).fill(name);
      await button.click();
      await page.getByText(name).waitFor();
      await page.waitForFunction(() => document.querySelector('input').value === '');
    }
    await page.reload();
    // A new page of the browser has a profile of its own.
    const second = await browser.newPage();
    await second.goto(page.url());
    for (const each of [page, second]) for (const name of names) await each.getByText(name).waitFor();
    assert.deepEqual(errors, []);
  } finally {
    await browser.close();
    server.close();
  }
}
