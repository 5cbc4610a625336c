/* eslint-disable @typescript-eslint/no-require-imports */
import path = require('node:path');

interface Preset {
  moduleNameMapper?: Record<string, string>;
  transform: Record<string, string | [transformer: string, options: object]>;
  transformIgnorePatterns: string[];
  setupFiles?: string[];
  setupFilesAfterEnv?: string[];
  resolver?: string;
}

const SCRIPTS = '\\.[jt]sx?$';
/** The packages that come only as ES modules or as TypeScript, which Jest must compile. */
const COMPILED = 'haversack|@noble|@scure|fractional-indexing|phosphor-react-native';
const dist = path.join(__dirname, '..');

function inApp(name: string): string | undefined {
  try {
    return require.resolve(name, { paths: [process.cwd(), __dirname] });
  } catch {
    return undefined;
  }
}

function loadExpoPreset(): Preset {
  const file = inApp('jest-expo/jest-preset');
  if (file) return require(file) as Preset;
  throw new Error('haversack/jest builds on jest-expo. Run `npx expo install --dev jest-expo jest`.');
}

const expo = loadExpoPreset();
const [transformer, babel] = expo.transform[SCRIPTS] as [string, object];
const ifInstalled = (name: string): string[] => [inApp(name) ?? []].flat();

/** jest-expo's preset, with databases on Node's SQLite and stand-ins for the native modules of the components. */
const preset: Preset = {
  ...expo,
  moduleNameMapper: {
    '^(haversack|#database)$': path.join(dist, 'index.node.js'),
    ...expo.moduleNameMapper,
  },
  transform: {
    ...expo.transform,
    [SCRIPTS]: [
      transformer,
      { ...babel, overrides: [{ test: dist, plugins: [path.join(__dirname, 'common-js.cjs')] }] },
    ],
  },
  transformIgnorePatterns: expo.transformIgnorePatterns.map((pattern) =>
    pattern.replace('(?!(', `(?!(${COMPILED}|`),
  ),
  setupFiles: [
    ...(expo.setupFiles ?? []),
    ...ifInstalled('react-native-gesture-handler/jestSetup'),
    ...ifInstalled('react-native-unistyles/mocks'),
  ],
  setupFilesAfterEnv: [...(expo.setupFilesAfterEnv ?? []), path.join(__dirname, 'set-up.cjs')],
  resolver: path.join(__dirname, 'resolver.cjs'),
};

export = preset;
