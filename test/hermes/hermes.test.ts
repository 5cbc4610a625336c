import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { scratchDirectory } from '../engine/devices.ts';
import { results } from './pure-parts.ts';

const require = createRequire(import.meta.url);
const BINARY = { linux: 'linux64-bin/hermes', darwin: 'osx-bin/hermes', win32: 'win64-bin/hermes.exe' };

// The only Hermes that is published as a program is 0.12, for x64. It lacks what a later one, or Expo, gives an app.
const ENTRY = `
  import './later-globals.ts';
  import { results } from './pure-parts.ts';
  results().then(JSON.stringify, (error) => JSON.stringify(String(error.stack))).then(print);`;

test.skipIf(process.platform === 'linux' && process.arch !== 'x64')(
  'the engine’s pure parts give on Hermes what they give in Node',
  { timeout: 300_000 },
  async () => {
    const { outputFiles } = await build({
      stdin: { contents: ENTRY, resolveDir: fileURLToPath(new URL('.', import.meta.url)) },
      bundle: true,
      // The package says that its files have no side effects.
      ignoreAnnotations: true,
      write: false,
      target: 'es2020',
      // Babel's own transform of these needs helpers from a bundler.
      supported: { 'async-generator': false, 'for-await': false },
    });
    const { code } = require('@babel/core').transformSync(outputFiles[0].text, {
      filename: 'bundle.js',
      configFile: false,
      compact: true,
      sourceType: 'script',
      presets: [
        [
          require.resolve('@react-native/babel-preset'),
          { enableBabelRuntime: false, disableImportExportTransform: true },
        ],
      ],
    });
    const bundle = join(scratchDirectory(), 'bundle.js');
    writeFileSync(bundle, code);
    const hermes = require.resolve(`hermes-engine-cli/${BINARY[process.platform]}`);
    const printed = execFileSync(hermes, ['-w', bundle], { encoding: 'utf8' });
    expect(JSON.parse(printed)).toEqual(JSON.parse(JSON.stringify(await results())));
  },
);
