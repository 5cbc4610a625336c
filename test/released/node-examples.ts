import { mkdtempSync, rmSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build, type Plugin } from 'esbuild';
import { writeExamples } from '../../scripts/doc-examples.mjs';

const NEEDS_A_SCREEN = /^(haversack\/(ui|forms|theme|react|inspector)$|react|expo|@react|@testing-library|@jest)/;

/** What examples `declare`, and leave to the reader. Each is set as a global before an example starts. */
const GIVEN: Record<string, string> = {
  secret: 'process.env.HAVERSACK_SECRET',
  passphrase: `'correct horse battery staple'`,
  getToken: 'async () => process.env.TOKEN',
  sync: `await (await import('haversack/server')).createSyncServer({
    database: process.env.DATABASE_URL, auth: { secret: process.env.HAVERSACK_SECRET } })`,
  AsyncStorage: `{ getItem: async () => '[{"id":"rex","name":"Rex"}]', removeItem: async () => {} }`,
};

// An example that names another machine fails, and reaches nobody.
const LOOPBACK_ONLY = `globalThis.fetch = ((fetch) => (url, init) => {
  if (new URL(url).hostname === '127.0.0.1') return fetch(url, init);
  console.error('This example would call ' + url);
  process.exit(1);
})(globalThis.fetch);`;

/** Points an example's addresses at the test's servers. */
function localised(code: string): string {
  return code
    .replace(/'https?:\/\/[^']*\/graphql'/g, 'process.env.SYNC_URL')
    .replace(/'postgres:\/\/[^']*'/g, 'process.env.DATABASE_URL')
    .replace(/\.listen\(\d+\)/g, `.listen(0, '127.0.0.1')`);
}

/** The example and the files that it imports, as one program. Undefined if it cannot run in Node. */
async function toProgram(file: string): Promise<string | undefined> {
  const declared = new Set<string>();
  const adapt: Plugin = {
    name: 'adapt',
    setup: (bundler) =>
      bundler.onLoad({ filter: /./ }, async ({ path }) => {
        const code = await readFile(path, 'utf8');
        for (const [, name] of code.matchAll(/^declare (?:const|function) (\w+)/gm)) declared.add(name!);
        return { contents: localised(code), loader: 'default' };
      }),
  };
  const { outputFiles, metafile } = await build({
    entryPoints: [file],
    absWorkingDir: join(file, '..'),
    bundle: true,
    write: false,
    metafile: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    jsx: 'automatic',
    treeShaking: false,
    plugins: [adapt],
  });
  const packages = Object.values(metafile.outputs)[0]!.imports.map(({ path }) => path);
  if (packages.some((name) => NEEDS_A_SCREEN.test(name))) return undefined;
  const unknown = (name: string): string =>
    `(() => { throw new Error('Add ${name} to GIVEN in test/released/node-examples.ts'); })()`;
  return [
    LOOPBACK_ONLY,
    ...[...declared].map((name) => `globalThis.${name} = ${GIVEN[name] ?? unknown(name)};`),
    packages.includes('i18next') ? `await (await import('i18next')).default.init({ resources: {} });` : '',
    // Without the comments that name its files, so that an example which has only moved is the same program.
    outputFiles[0]!.text.replace(/^\/\/ .*\n/gm, ''),
    // An example may leave a database or a server open.
    'process.exit();',
  ].join('\n');
}

/** The examples of the README and docs in `source` that can run in Node. */
export async function nodeExamples(source: string): Promise<{ place: string; program: string }[]> {
  const scratch = mkdtempSync(join(tmpdir(), 'haversack-examples-'));
  try {
    const examples = [];
    for (const { page, line, file } of writeExamples(source, scratch)) {
      const program = await toProgram(file);
      if (program) examples.push({ place: `${page}:${line}`, program });
    }
    return examples;
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
