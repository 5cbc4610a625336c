/* eslint-disable @typescript-eslint/no-require-imports */
import path = require('node:path');

interface Options {
  /** The app's source folder, all of which Unistyles processes. Elsewhere it processes files that import the kit. */
  root?: string;
  /** More import paths that mark a file as having styles, such as the app's own re-export of `StyleSheet`. */
  autoProcessImports?: string[];
  /** More packages in node_modules to process. */
  autoProcessPaths?: string[];
  /** Prints the dependencies found for each style. */
  debug?: boolean;
}

const styledFolders = ['theme', 'ui', 'forms', 'inspector'];

// Node resolves symlinks, so this is the kit's real place; the second form is for bundlers that keep them.
const kitPaths = styledFolders.flatMap((folder) => [
  path.join(__dirname, '..', folder, path.sep),
  `node_modules/haversack/dist/${folder}/`,
]);

// Unistyles analyses `StyleSheet.create` only in files that import it from a listed path, spelled exactly.
const kitImports = ['..', '../..'].flatMap((up) => [`${up}/theme/index.js`, `${up}/theme/index.ts`]);

/** A Babel preset that has Unistyles process the app and the kit, and bundles only the components in use. List it last, so that it runs first. */
function haversackPreset(_api: unknown, options: Options = {}): { plugins: [string, object][] } {
  const { root = 'src', autoProcessImports = [], autoProcessPaths = [], ...rest } = options;
  const settings = {
    ...rest,
    root,
    autoProcessImports: [
      ...styledFolders.map((folder) => `haversack/${folder}`),
      ...kitImports,
      ...autoProcessImports,
    ],
    autoProcessPaths: [...kitPaths, ...autoProcessPaths],
  };
  return {
    plugins: [
      [findUnistylesPlugin(), settings],
      [path.join(__dirname, 'direct-imports.cjs'), {}],
    ],
  };
}

function findUnistylesPlugin(): string {
  try {
    return require.resolve('react-native-unistyles/plugin', { paths: [process.cwd(), __dirname] });
  } catch (cause) {
    throw new Error('haversack/babel needs react-native-unistyles. Run `npx haversack init` to install it.', {
      cause,
    });
  }
}

export = haversackPreset;
