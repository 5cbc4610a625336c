interface Options {
  basedir: string;
  extensions?: string[];
  conditions?: string[];
  packageFilter?: (manifest: Record<string, unknown>) => Record<string, unknown>;
  defaultResolver(request: string, options: Options): string;
}

/** A whole folder's name, since pnpm puts this one into those of other packages too. */
const WORKLETS = /(^|[\\/])react-native-worklets([\\/]|$)/;

/** Jest takes one resolver, so this does the work of React Native's and of the one that worklets ask for. */
function resolve(request: string, given: Options): string {
  const options = { ...given };
  // React Native's own mocks reach for files that it does not export.
  options.packageFilter = (manifest) => {
    const filtered = given.packageFilter?.(manifest) ?? manifest;
    return filtered.name === 'react-native' ? { ...filtered, exports: undefined } : filtered;
  };
  if (WORKLETS.test(given.basedir) || WORKLETS.test(request))
    options.extensions = given.extensions?.filter((extension) => !extension.includes('native'));
  // Otherwise it would be the build for browsers, which only throws.
  if (request === 'ws') options.conditions = ['require', 'node'];
  return given.defaultResolver(request, options);
}

export = resolve;
