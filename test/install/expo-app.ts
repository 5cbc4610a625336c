import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, dirname, join } from 'node:path';
import { EXPO_ENV } from '../../scripts/build-example.mjs';
import { runQuietly } from '../../scripts/run.mjs';
import { themes } from '../../src/tokens/index.ts';
import { launchChromium } from '../support/chromium.ts';

const screen = (components) => `
import { collection, defineSchema } from 'haversack';
import { FormField, useRecordForm } from 'haversack/forms';
import { DatabaseProvider, useDatabase, useOpenDatabase, useQuery } from 'haversack/react';
import { ThemeProvider } from 'haversack/theme';
import { z } from 'zod';
import { Button, Input, Surface, Text } from '${components}';

const schema = defineSchema({ version: 1, collections: { pets: collection(z.object({ name: z.string().min(1) })) } });

function Pets() {
  const { pets } = useDatabase<typeof schema>().collections;
  const form = useRecordForm(pets);
  return (
    <Surface>
      {useQuery(pets).data.map((pet) => <Text key={pet.id}>Saved {pet.name}</Text>)}
      <FormField name="name" control={form.control} label="Name" required><Input /></FormField>
      <Button onPress={() => form.save()}>Add</Button>
    </Surface>
  );
}

export default function Screen() {
  const { db } = useOpenDatabase({ name: 'app', schema });
  return <ThemeProvider>{db && <DatabaseProvider db={db}><Pets /></DatabaseProvider>}</ThemeProvider>;
}
`;

/** Runs one of the app's own commands, never the repository's. */
export function runInApp(cwd, command, ...args) {
  return runQuietly([join(cwd, 'node_modules/.bin', command), ...args], { cwd, env: EXPO_ENV });
}

export async function createExpoApp(cwd, tarball) {
  const create = [
    'npx',
    '--yes',
    'create-expo-app@5',
    basename(cwd),
    '--template',
    'expo-template-default@57.0.28',
    '--no-install',
  ];
  await runQuietly(create, { cwd: dirname(cwd), env: EXPO_ENV });
  // An app never loads better-sqlite3, so there is no need to wait for it to compile.
  const env = { ...EXPO_ENV, npm_config_ignore_scripts: 'true' };
  await runQuietly(['npm', 'install', tarball], { cwd, env });
  await runQuietly([join(cwd, 'node_modules/.bin/haversack'), 'init', '--yes'], { cwd, env });
  await runInApp(cwd, 'haversack', 'doctor');
}

/** Makes the form the app's one screen, with its components from `components`. */
export async function writeScreen(cwd, components) {
  const routes = join(cwd, 'src/app');
  rmSync(routes, { recursive: true });
  mkdirSync(routes);
  writeFileSync(join(routes, 'index.tsx'), screen(components));
  writeFileSync(
    join(cwd, 'tsconfig.screen.json'),
    '{ "extends": "./tsconfig.json", "include": ["src/app", "*.ts"] }',
  );
  await runInApp(cwd, 'tsc', '--noEmit', '-p', 'tsconfig.screen.json');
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

    await page.getByRole('textbox', { name: 'Name' }).fill('Buddy');
    await button.click();
    await page.getByText('Saved Buddy').waitFor();
    await page.reload();
    await page.getByText('Saved Buddy').waitFor();
    assert.deepEqual(errors, []);
  } finally {
    await browser.close();
    server.close();
  }
}
