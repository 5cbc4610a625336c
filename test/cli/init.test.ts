import { chmodSync, readFileSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { jwtVerify } from 'jose';
import { parse } from 'jsonc-parser';
import { describe, expect, test } from 'vitest';
import { examplesOf } from '../../scripts/doc-examples.mjs';
import { scratchDirectory } from '../engine/devices.ts';
import { createApp, MANIFEST, REPOSITORY } from './app.ts';

const FILES = {
  'package.json': `{\n\t"name": "app",\n\t"main": "expo-router/entry",\n\t"dependencies": {\n\t\t"expo": "~57.0.0",\n\t\t"zod": "^4.2.0"\n\t}\n}\n`,
  'app.json': `{\n    "expo": {\n        // Mine.\n        "web": { "output": "static", },\n    },\n}\n`,
  'tsconfig.json': `{\n  /* Also mine. */\n  "extends": ["expo/tsconfig.base", "./configs/base"],\n  "compilerOptions": {\n    "strict": true, // always\n  },\n}\n`,
  'configs/base.json': `{ "compilerOptions": { "moduleResolution": "Node" } }\n`,
  'babel.config.js': `module.exports = {\n  presets: ['babel-preset-expo'], // Zoë's\n};\n`,
};

describe('init', () => {
  test('sets up an Expo Router app, and a second run changes nothing', async () => {
    const app = createApp(FILES);
    expect(await app.init()).toMatchObject({
      code: 0,
      output: expect.stringContaining('Still to run: npm install'),
    });
    const { main, dependencies } = app.json('package.json');
    expect(main).toBe('index.ts');
    expect(dependencies).toMatchObject({
      zod: '^4.2.0',
      'react-native-unistyles': '3.3.0',
      'expo-sqlite': expect.any(String),
    });
    expect(Object.keys(dependencies)).toEqual(Object.keys(dependencies).sort());
    expect(app.read('package.json')).not.toMatch(/^ /m);
    expect(app.read('index.ts')).toBe(`import './haversack.setup';\nimport 'expo-router/entry';\n`);
    expect(app.read('haversack.setup.ts')).toContain('configureTheme(');
    expect(parse(app.read('app.json'))).toEqual({
      expo: { plugins: ['expo-secure-store'], web: { output: 'single' } },
    });
    expect(app.read('app.json')).toContain('// Mine.');
    expect(app.read('tsconfig.json')).toBe(
      FILES['tsconfig.json'].replace('"strict"', '"moduleResolution": "bundler",\n    "strict"'),
    );

    const after = app.snapshot();
    expect(await app.init()).toMatchObject({ code: 0, output: expect.stringContaining('Nothing to change') });
    expect(app.snapshot()).toEqual(after);
  });

  test.each([
    ['a byte-order mark', (text) => Buffer.from(`\ufeff${text}`)],
    ['CRLF', (text) => Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ])('files with %s come out like clean ones, and stay that way', async (_, save) => {
    const [clean, app] = [
      createApp(FILES),
      createApp(Object.fromEntries(Object.entries(FILES).map(([file, text]) => [file, save(text)]))),
    ];
    expect((await Promise.all([clean.init(), app.init()])).map(({ code }) => code)).toEqual([0, 0]);
    for (const file of Object.keys(FILES))
      expect(app.snapshot()[file]).toBe(save(clean.read(file)).toString('latin1'));
  });

  test.each([
    [
      'babel.config.js',
      `module.exports = (api) => ({ presets: [["babel-preset-expo", { lazy: true }]«, "haversack/babel"»], plugins: ["mine"] });\n`,
    ],
    [
      'babel.config.js',
      `// presets: ['haversack/babel']\nmodule.exports = function (api) {\n  const pick = () => { return 1; };\n  return {\n    presets: [\n      'babel-preset-expo', // keep\n«      'haversack/babel',\n»    ],\n  };\n};\n`,
    ],
    [
      'babel.config.mjs',
      `const presets = [\n\t'babel-preset-expo'«,\n\t'haversack/babel'»\n];\nconst config = { presets };\nexport default config;\n`,
    ],
    ['babel.config.ts', `export default { presets: [«'haversack/babel'»] } satisfies object;\n`],
    ['.babelrc', `{\n  // mine\n  "presets": ["babel-preset-expo"«, "haversack/babel"»,],\n}\n`],
  ])('adds to an existing %s, and changes nothing else in it (%#)', async (file, marked) => {
    const app = createApp({ [file]: marked.replace(/«[^»]*»/g, '') });
    expect((await app.init()).code).toBe(0);
    expect(app.read(file)).toBe(marked.replace(/[«»]/g, ''));
  });

  test('adds to Babel settings in package.json, and gives an ES module project a .cjs config', async () => {
    const [inline, esm] = [{ babel: { presets: ['expo'] } }, { type: 'module' }].map((more) =>
      createApp({ 'package.json': { ...MANIFEST, ...more } }),
    );
    await Promise.all([inline.init(), esm.init()]);
    expect(inline.json('package.json').babel.presets).toEqual(['expo', 'haversack/babel']);
    expect(esm.read('babel.config.cjs')).toContain(`['babel-preset-expo', 'haversack/babel']`);
  });

  test.each([
    ['babel.config.js', `module.exports = require('../shared/babel');`, `'haversack/babel'`],
    [
      'babel.config.js',
      `module.exports = () => { if (x) return { presets: [] }; return { presets: [] }; };`,
      `'haversack/babel'`,
    ],
    [
      'babel.config.js',
      `const config = { presets: [] }; config.presets = other; module.exports = config;`,
      `'haversack/babel'`,
    ],
    [
      'babel.config.js',
      `module.exports = { presets: [], plugins: ['react-native-unistyles/plugin'] };`,
      'remove that',
    ],
    ['babel.config.js', `module.exports = {{`, 'syntax error'],
    ['app.config.ts', `export default { web: { output: 'static' } };`, `output: 'single'`],
    [
      'app.json',
      `{ "expo": { "plugins": ["expo-secure-store"], "web": { "output": "server" } } }`,
      'API routes',
    ],
    ['app.config.js', `export default { plugins: ['expo-router'] };`, `plugins: ['expo-secure-store']`],
  ])('leaves a %s that it cannot patch safely, and prints what to do (%#)', async (file, text, advice) => {
    const app = createApp({ [file]: text });
    expect(await app.init()).toEqual({ code: 2, output: expect.stringContaining(advice) });
    expect([app.read(file), app.json('package.json').main]).toEqual([text, 'index.js']);
  });

  test('puts its import first in an entry of the app’s own, unless the theme is configured already', async () => {
    const entry = `// A header.\n\n// @ts-expect-error\nimport { start } from "./start"\nstart()\n`;
    const files = { 'package.json': { ...MANIFEST, main: 'src/main' }, 'src/main.ts': entry };
    const [plain, configured] = [
      createApp(files),
      createApp({ ...files, 'src/start.ts': 'configureTheme({});' }),
    ];
    await Promise.all([plain.init(), configured.init()]);
    expect(plain.read('src/main.ts')).toBe(entry.replace('// @ts', 'import "../haversack.setup"\n// @ts'));
    expect(configured.read('src/main.ts')).toBe(entry);
  });

  test('leaves alone an index file that is not the entry', async () => {
    const app = createApp({ 'index.js': 'mine' });
    await app.init();
    expect([app.read('index.js'), app.json('package.json').main]).toEqual(['mine', 'haversack.entry.js']);
  });

  test.each([
    ['npm', { 'package-lock.json': {} }, {}],
    ['pnpm', { 'pnpm-lock.yaml': '' }, {}],
    ['yarn', { 'yarn.lock': '' }, {}],
    ['bun', { 'bun.lock': '' }, {}],
    ['pnpm', { 'yarn.lock': '', 'package.json': { packageManager: 'pnpm@10.0.0' } }, {}],
    ['yarn', {}, { npm_config_user_agent: 'yarn/4.0.0 npm/?' }],
  ])('installs with %s, also from inside a workspace (%#)', async (manager, files, env) => {
    const workspace = createApp({ ...files, [`bin/${manager}`]: `#!/bin/sh\necho "ran ${manager} $*"\n` });
    chmodSync(join(workspace.directory, 'bin', manager), 0o755);
    const app = createApp({}, join(workspace.directory, 'apps/mobile'));
    expect(await app.run('init', { ...env, PATH: join(workspace.directory, 'bin') })).toEqual({
      code: 0,
      output: expect.stringContaining(`ran ${manager} install`),
    });
  });

  test('says so when the install fails', async () => {
    expect(await createApp().run('init', { PATH: scratchDirectory() })).toEqual({
      code: 2,
      output: expect.stringContaining('npm install failed'),
    });
  });

  test.each([
    ['a dry run', 'init --dry-run', {}, 0, 'create index.js'],
    [
      'broken JSON',
      'init --no-install',
      { 'app.json': '{\n"a" 1}' },
      1,
      'app.json is not a valid JSON object, line 2',
    ],
    [
      'a code page',
      'init --no-install',
      { 'babel.config.js': Buffer.from('// Zoë!', 'latin1') },
      1,
      'Save it as UTF-8',
    ],
    ['a project without Expo', 'init', { 'package.json': {} }, 1, 'not an Expo app'],
    ['a mistyped command', 'innit', {}, 1, 'Did you mean init?'],
    ['--help', 'init --help', {}, 0, '--dry-run'],
  ])('%s writes nothing', async (_, command, files, code, message) => {
    const app = createApp(files);
    const before = app.snapshot();
    expect(await app.run(command)).toEqual({ code, output: expect.stringContaining(message) });
    expect(app.snapshot()).toEqual(before);
  });

  test('does not write through a link that leaves the project', async () => {
    const [app, other] = [createApp(), createApp({ 'babel.config.js': FILES['babel.config.js'] })];
    symlinkSync(join(other.directory, 'babel.config.js'), join(app.directory, 'babel.config.js'));
    expect(await app.init()).toEqual({ code: 1, output: expect.stringContaining('outside the project') });
    expect([other.read('babel.config.js'), app.json('package.json')]).toEqual([
      FILES['babel.config.js'],
      MANIFEST,
    ]);
  });
});

describe('init --example', () => {
  const TEMPLATE = {
    'src/app/_layout.tsx': '// My layout\n',
    'src/app/index.tsx': '// My screen\n',
    '.env.local': 'MINE=1',
  };
  const COMMAND = 'init --example --yes --no-install';

  test('adds the manual’s files and a token for its own secret, loses nothing, and leaves later edits alone', async () => {
    const app = createApp(TEMPLATE);
    expect(await app.run(COMMAND)).toEqual({ code: 0, output: expect.stringContaining('npm run example') });
    const manual = examplesOf(join(REPOSITORY, 'docs/getting-started.md')).filter(
      ({ name }) => name && name !== 'db.ts',
    );
    expect(manual.map(({ name }) => `// ${name}\n${app.read(name)}`)).toEqual(manual.map(({ code }) => code));
    expect(['_layout', 'index'].map((name) => app.read(`src/app/${name}.tsx.original`))).toEqual([
      '// My layout\n',
      '// My screen\n',
    ]);
    const { MINE, HAVERSACK_SECRET, EXPO_PUBLIC_DEV_TOKEN } = parseEnv(app.read('.env.local'));
    const { payload } = await jwtVerify(EXPO_PUBLIC_DEV_TOKEN, Buffer.from(HAVERSACK_SECRET));
    expect([MINE, payload.sub, app.read('.gitignore')]).toEqual(['1', 'ann', '.env.local\n']);

    app.write('src/app/index.tsx', '// Edited\n');
    const after = app.snapshot();
    expect([(await app.run(COMMAND)).code, app.snapshot()]).toEqual([0, after]);
  });

  test.each([
    [{}, 'default template'],
    [{ ...TEMPLATE, 'schema.ts': '// Mine\n' }, 'would replace schema.ts'],
  ])('writes nothing where it does not fit (%#)', async (files, message) => {
    const app = createApp(files);
    const before = app.snapshot();
    expect([await app.run(COMMAND), app.snapshot()]).toEqual([
      { code: 1, output: expect.stringContaining(message) },
      before,
    ]);
  });
});

describe('Android’s backup', () => {
  test('after init, Expo’s own config plugins give the manifest rules that leave out the database', async () => {
    const parent = scratchDirectory();
    symlinkSync(join(REPOSITORY, 'node_modules'), join(parent, 'node_modules'));
    const app = createApp(
      { 'app.json': { expo: { name: 'a', slug: 'a', plugins: ['expo-sqlite'] } } },
      join(parent, 'app'),
    );
    await app.init();
    const { getConfig } = createRequire(import.meta.url)('expo/config');
    const { exp } = getConfig(app.directory, { isModdedConfig: true, skipSDKVersionRequirement: true });
    const application = { $: { 'android:name': '.MainApplication' } };
    await exp.mods.android.manifest({
      ...exp,
      modRequest: {},
      modResults: { manifest: { application: [application] } },
    });

    for (const attribute of ['android:fullBackupContent', 'android:dataExtractionRules']) {
      const file = `node_modules/expo-secure-store/android/src/main/res/${application.$[attribute].slice(1)}.xml`;
      // Once rules include anything, Android backs up nothing else. Databases are in the domain "file".
      const included = readFileSync(join(REPOSITORY, file), 'utf8').match(/(?<=<include domain=")\w+/g);
      expect([...new Set(included)]).toEqual(['sharedpref']);
    }
    expect(app.json('app.json').expo.plugins).toEqual(['expo-sqlite', 'expo-secure-store']);
  });

  test.each([
    { android: { allowBackup: false } },
    { plugins: [['expo-secure-store', { configureAndroidBackup: false }]] },
  ])('is left alone in an app that has decided: %j', async (expo) => {
    const app = createApp({ 'app.json': { expo } });
    await app.init();
    expect(app.json('app.json')).toEqual({ expo });
  });
});

describe('doctor', () => {
  test('explains each fault without writing, and is content after init', async () => {
    const parent = scratchDirectory();
    symlinkSync(join(REPOSITORY, 'node_modules'), join(parent, 'node_modules'));
    const app = createApp(FILES, join(parent, 'app'));
    const before = app.snapshot();
    const { code, output } = await app.run('doctor');
    expect(code).toBe(1);
    for (const fault of [
      'package.json lacks',
      'lacks the preset',
      'configureTheme',
      'web.output',
      "Android's backup",
      'moduleResolution',
    ])
      expect(output).toContain(fault);
    expect(app.snapshot()).toEqual(before);

    await app.init();
    expect(await app.run('doctor')).toEqual({
      code: 0,
      output: '✓ This Expo app is set up for Haversack.\n',
    });
    app.write('node_modules/react-native-reanimated/package.json', { version: '4.5.0' });
    expect(await app.run('doctor')).toEqual({
      code: 1,
      output: expect.stringMatching(/4\.5\.0, which crashes[^]*@~4\.5\.1/),
    });
    app.write('node_modules/zod/package.json', { version: '3.25.0' });
    expect(await app.run('doctor')).toEqual({ code: 1, output: expect.stringContaining('zod is at 3.25.0') });
  });

  test('reports packages that are listed but not installed, and accepts a Node project', async () => {
    const app = createApp();
    await app.init();
    expect(await app.run('doctor')).toEqual({
      code: 1,
      output: expect.stringMatching(/Not installed: .*expo-sqlite[^]*npm install/),
    });
    expect(await createApp({ 'package.json': {} }).run('doctor')).toMatchObject({ code: 0 });
  });
});
