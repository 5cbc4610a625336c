import { cpSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { describe, expect, test, vi } from 'vitest';
import { add } from '../../src/cli/add.ts';
import { allComponents } from '../../src/cli/copies/registry.ts';
import { themes } from '../../src/tokens/index.ts';
import { scratchDirectory } from '../engine/devices.ts';
import { createApp, REPOSITORY } from './app.ts';

const BUTTON = 'src/components/ui/atoms/button.tsx';

describe('add', () => {
  test('copies a component with what it imports and no more, and can run twice', async () => {
    const app = createApp({ 'src/components/ui/index.ts': `export * from './mine';` });
    expect(await app.run('add radio-card')).toEqual({
      code: 0,
      output: expect.stringContaining(`import { RadioCard } from './src/components/ui'`),
    });
    const after = app.snapshot();
    expect(Object.keys(after)).toEqual(
      expect.arrayContaining([
        'src/components/ui/molecules/radio-card.tsx',
        'src/components/ui/parts/card-frame.tsx',
      ]),
    );
    expect(Object.keys(after).join()).not.toMatch(/slider|\.test\.|\.stories\./);
    expect(app.read('src/components/ui/index.ts')).toMatch(
      /^export \* from '.\/mine';\nexport \{ RadioCard, .* from '.\/molecules\/radio-card';\n$/,
    );
    expect((await app.run('add RadioCard')).output).toContain('Nothing to change');
    expect(app.snapshot()).toEqual(after);
  });

  test('lists a package of the kit’s in the app once a copy imports it', async () => {
    const app = createApp();
    const listed = () => JSON.parse(app.read('package.json')).dependencies?.['@floating-ui/core'];
    await app.run('add Dialog --yes');
    await app.run('add Button --yes');
    expect(app.read('src/components/ui/organisms/dialog.tsx')).toContain('Panel');
    expect(listed()).toBeUndefined();
    await app.run('add Menu --yes');
    expect(listed()).toMatch(/^\^1\./);
  });

  test('lists the pickers for a FileInput, and for nothing else', async () => {
    const app = createApp();
    const listed = () =>
      Object.keys(app.json('package.json').dependencies).filter((name) => /picker/.test(name));
    await app.init();
    await app.run('add Image Avatar --yes');
    expect(listed()).toEqual([]);
    await app.run('add FileInput --yes');
    expect(listed()).toEqual(['expo-document-picker', 'expo-image-picker']);
  });

  test('copies a theme’s tokens whole, and keeps an edited copy', async () => {
    const app = createApp();
    const file = 'src/components/ui/themes/quartz.ts';
    expect((await app.run('add theme quartz')).output).toContain('configureTheme({ themes: { quartz } })');
    const { outputText } = ts.transpileModule(app.read(file), {
      compilerOptions: { module: ts.ModuleKind.CommonJS },
    });
    const exported = {};
    new Function('exports', outputText)(exported);
    expect(exported).toEqual({ quartz: themes.quartz });
    app.write(file, '// mine');
    expect([(await app.run('add theme quartz --yes')).code, app.read(file)]).toEqual([1, '// mine']);
    expect((await app.run('add theme jade')).output).toContain('slate, obsidian, quartz');
  });

  test('each component, added alone, type-checks with nothing missing', async () => {
    const parent = scratchDirectory();
    symlinkSync(join(REPOSITORY, 'node_modules'), join(parent, 'node_modules'));
    const quiet = vi.spyOn(console, 'log').mockImplementation(() => {});
    const indexes = [];
    for (const { name } of allComponents()) {
      await add([name], { cwd: createApp({}, join(parent, name)).directory, yes: true });
      indexes.push(join(parent, name, 'src/components/ui/index.ts'));
    }
    quiet.mockRestore();
    // One program for speed. Each app has a folder of its own, so none can borrow another's files.
    const { options } = ts.parseJsonConfigFileContent(
      { extends: 'expo/tsconfig.base', compilerOptions: { strict: true } },
      ts.sys,
      parent,
    );
    const program = ts.createProgram(indexes, options);
    const problems = ts
      .getPreEmitDiagnostics(program)
      .map(
        ({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
      );
    expect([indexes.length > 40, problems]).toEqual([true, []]);
  }, 300_000);

  test('keeps an edited copy unless told to overwrite it, and then only that one', async () => {
    const app = createApp();
    const text = 'src/components/ui/atoms/icon.tsx';
    await app.run('add Button');
    for (const file of [BUTTON, text]) app.write(file, '// mine');
    expect(await app.run('add Button --yes')).toEqual({
      code: 0,
      output: expect.stringContaining('you have edited it'),
    });
    expect(app.read(BUTTON)).toBe('// mine');
    await app.run('add Button --overwrite');
    expect([app.read(BUTTON), app.read(text)]).toEqual([
      expect.stringContaining('haversack/theme'),
      '// mine',
    ]);
  });

  test('follows a long alias through comments and extends', async () => {
    const app = createApp({
      'tsconfig.json': '\ufeff{\r\n  // "extends": "./nothing"\r\n  "extends": "./config/paths.json",\r\n}',
      'config/paths.json':
        '{ "compilerOptions": { "baseUrl": "..", "paths": { "@/*": ["./*"], /* long */ "@company/design-system/*": ["./lib/design/*"], } } }',
      'haversack.json': '\ufeff{ "components": "@company/design-system/kit", /* ours */ }',
    });
    expect((await app.run('add Text')).output).toContain(`from '@company/design-system/kit'`);
    expect(app.read('lib/design/kit/atoms/text.tsx')).toContain('Text');
  });

  test.each([
    ['a dry run', 'add Button --dry-run', {}, 0, `create ${BUTTON}`],
    ['a mistyped name', 'add Button RadoiCard', {}, 1, 'Did you mean RadioCard?'],
    ['a path for a name', 'add ../../theme/index', {}, 1, 'There is no component'],
    ['no name', 'add', {}, 1, 'Button, Calendar, Card'],
    ['a file of the user’s in the way', 'add Button --yes', { [BUTTON]: 'mine' }, 1, 'in the way'],
    [
      'a folder outside the project',
      'add Button',
      { 'haversack.json': { components: '../elsewhere' } },
      1,
      'outside the project',
    ],
    [
      'an unknown alias',
      'add Button',
      { 'haversack.json': { components: '@/ui' } },
      1,
      'looks like an alias',
    ],
    [
      'a mistyped setting',
      'add Button',
      { 'haversack.json': { component: 'ui' } },
      1,
      'no setting "component"',
    ],
    ['a newer config', 'add Button', { 'haversack.json': { version: 2 } }, 1, 'Upgrade haversack'],
    ['updating what was never added', 'update Button', {}, 1, 'has not been copied'],
  ])('%s writes nothing', async (_, command, files, code, message) => {
    const parent = createApp();
    const app = createApp(files, join(parent.directory, 'app'));
    const before = parent.snapshot();
    expect(await app.run(command)).toEqual({ code, output: expect.stringContaining(message) });
    expect(parent.snapshot()).toEqual(before);
  });

  test('does not follow a linked folder out of the project', async () => {
    const [app, other] = [createApp(), createApp()];
    symlinkSync(other.directory, join(app.directory, 'src'));
    expect(await app.run('add Button')).toEqual({
      code: 1,
      output: expect.stringContaining('outside the project'),
    });
    expect(Object.keys(other.snapshot())).toEqual(['package.json']);
  });
});

describe('update', () => {
  /** A later release of the package, whose Button has been changed by `edit`. */
  function laterRelease(edit, files = {}) {
    const kit = createApp(files);
    for (const part of ['package.json', 'dist/cli', 'dist/platform', 'dist/errors.js', 'src/ui'])
      cpSync(join(REPOSITORY, part), join(kit.directory, part), { recursive: true });
    symlinkSync(join(REPOSITORY, 'node_modules'), join(kit.directory, 'node_modules'));
    kit.write('src/ui/atoms/button.tsx', edit(kit.read('src/ui/atoms/button.tsx')));
    return kit.directory;
  }

  test('keeps the user’s edit and line ends, takes the upstream change to the same file, and brings new imports', async () => {
    const app = createApp();
    await app.run('add Button');
    const original = app.read(BUTTON);
    app.write(BUTTON, `${original}// Mine.\n`.replaceAll('\n', '\r\n'));
    const kit = laterRelease((text) => `import '../parts/new.ts';\n${text}`, {
      'src/ui/parts/new.ts': 'export {};\n',
    });
    expect((await app.run('doctor', {}, kit)).output).toContain('Run haversack update');
    expect((await app.run('update', {}, kit)).code).toBe(0);
    expect(app.read(BUTTON)).toBe(`import '../parts/new';\n${original}// Mine.\n`.replaceAll('\n', '\r\n'));
    expect(app.read('src/components/ui/parts/new.ts')).toBe('export {};\n');
    expect((await app.run('update', {}, kit)).output).toContain('Nothing to change');
  });

  test('marks a true conflict once, and is content when the user has chosen', async () => {
    const app = createApp();
    await app.run('add Button');
    const original = app.read(BUTTON);
    app.write(BUTTON, `// Mine.\n${original}`);
    const kit = laterRelease((text) => `// Theirs.\n${text}`);
    for (const command of ['update Button', 'update']) {
      expect(await app.run(command, {}, kit)).toEqual({
        code: 2,
        output: expect.stringContaining(`${BUTTON} has a conflict`),
      });
      expect(app.read(BUTTON)).toBe(
        `<<<<<<< yours\n// Mine.\n=======\n// Theirs.\n>>>>>>> haversack\n${original}`,
      );
    }
    app.write(BUTTON, `// Mine.\n${original}`);
    expect(await app.run('update', {}, kit)).toEqual({ code: 0, output: 'Nothing to change.\n' });
  });

  test('does not bring back a component that the user deleted', async () => {
    const app = createApp();
    await app.run('add Button Badge');
    rmSync(join(app.directory, BUTTON));
    await app.run(
      'update',
      {},
      laterRelease((text) => `// Theirs.\n${text}`),
    );
    expect(app.snapshot()).not.toHaveProperty([BUTTON]);
  });
});
