// Each layer of src/ and what it may import besides itself and errors.ts. Arrows go one way.
const ENGINE = ['schema/', 'protocol/', 'platform/(platform|placeholders|random|emitter).ts'];
const LAYERS = {
  protocol: [],
  schema: ['protocol/(limits|files).ts'],
  merge: ['schema/'],
  platform: ['protocol/files.ts'],
  store: [...ENGINE, 'merge/'],
  sync: [...ENGINE, 'merge/', 'store/'],
  files: [...ENGINE, 'platform/', 'store/', 'sync/'],
  database: [...ENGINE, 'merge/', 'store/', 'sync/', 'files/'],
  preferences: ['platform/', 'schema/'],
  react: ['schema/', 'database/', 'files/types.ts', 'sync/status.ts', 'preferences/', 'index\\.'],
  server: ['protocol/', 'schema/', 'store/'],
  tokens: [],
  theme: ['tokens/', 'preferences/'],
  ui: ['theme/', 'tokens/'],
  forms: [
    'ui/',
    'theme/',
    'tokens/',
    'preferences/',
    'react/',
    'schema/',
    'merge/',
    'database/',
    'files/types.ts',
    'sync/status.ts',
    'index\\.',
  ],
  inspector: ['forms/', 'ui/', 'theme/', 'react/', 'database/', 'schema/', 'store/', 'sync/'],
  babel: [],
  eslint: ['tokens/'],
  cli: ['server/', 'protocol/', 'tokens/', 'platform/node/load-sqlite.ts'],
  jest: [],
  testing: ['schema/', 'database/', 'platform/node/', 'server/index.ts'],
};

// The folders of src/store, and what each may import besides itself and the files directly in src/store.
const STORE = {
  codec: [],
  records: ['codec'],
  commit: ['codec', 'records'],
  ledger: ['codec', 'records', 'commit'],
  query: ['codec', 'records', 'commit'],
  live: ['codec', 'records', 'commit', 'query'],
  write: ['codec', 'records', 'commit', 'ledger', 'query'],
  integrity: ['codec', 'records', 'commit', 'ledger', 'query', 'write'],
  open: ['codec', 'records', 'commit', 'ledger', 'write'],
  files: ['codec', 'records', 'commit', 'ledger', 'open'],
};

const REACT = 'node_modules/(react|react-native|react-dom)/';

module.exports = {
  forbidden: [
    ...Object.entries(LAYERS).map(([layer, below]) => ({
      name: `${layer}-imports-only-lower-layers`,
      severity: 'error',
      from: { path: `^src/${layer}/` },
      to: { path: '^src/', pathNot: [`${layer}/`, 'errors.ts', ...below].map((path) => `^src/${path}`) },
    })),
    ...Object.entries(STORE).map(([folder, below]) => ({
      name: `store-${folder}-imports-only-lower-folders`,
      severity: 'error',
      from: { path: `^src/store/${folder}/` },
      to: { path: '^src/store/[^/]+/', pathNot: `^src/store/(${[folder, ...below].join('|')})/` },
    })),
    {
      name: 'the-rest-of-the-store-imports-none-of-its-folders',
      severity: 'error',
      from: { path: '^src/store/', pathNot: `^src/store/(${Object.keys(STORE).join('|')})/` },
      to: { path: '^src/store/[^/]+/' },
    },
    {
      // `server.admin` reads, plans and patches with the device's own code, so that the two cannot drift apart.
      name: 'only-the-admin-borrows-from-the-store',
      severity: 'error',
      from: { path: '^src/server/', pathNot: '^src/server/admin/' },
      to: { path: '^src/store/' },
    },
    {
      name: 'every-folder-is-a-layer',
      severity: 'error',
      from: { path: '^src/[^/]+/', pathNot: `^src/(${Object.keys(LAYERS).join('|')})/` },
      to: {},
    },
    {
      name: 'no-circles-not-even-of-types',
      severity: 'error',
      from: { path: '^src/' },
      to: { circular: true },
    },
    {
      name: 'node-modules-stay-out-of-apps',
      severity: 'error',
      from: {
        path: '^src/',
        pathNot: '^src/(server|cli|babel|eslint|jest|testing|platform/node)/|^src/preferences/file-',
      },
      to: { dependencyTypes: ['core'] },
    },
    {
      name: 'react-stays-out-of-the-engine-and-the-server',
      severity: 'error',
      from: {
        path: '^src/(schema|merge|protocol|store|sync|database|server|cli|tokens|platform/(node|web))/',
      },
      to: { path: REACT },
    },
  ],
  options: {
    tsPreCompilationDeps: true,
    doNotFollow: { path: 'node_modules' },
    exclude: { path: '^src/.*\\.(test|stories|generated)\\.|^src/.*/stories/' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default'] },
  },
};
