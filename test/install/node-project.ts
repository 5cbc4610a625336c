import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, runQuietly } from '../../scripts/run.mjs';
import { withServer } from './with-server.ts';

const TWO_DEVICES = `
import { collection, defineSchema, openDatabase } from 'haversack';
import { z } from 'zod';

const [url, token] = process.argv.slice(2);
const schema = defineSchema({ version: 1, collections: { pets: collection(z.object({ name: z.string() })) } });
const [a, b] = await Promise.all(['a', 'b'].map((name) => openDatabase({ name, schema, userId: 'ann', sync: { url, getToken: () => token } })));
await a.collections.pets.insert({ name: 'Buddy' });
console.log(await new Promise((resolve) => b.collections.pets.watch({}, ([pet]) => pet && resolve(pet.name))));
await Promise.all([a.close(), b.close()]);
`;

/** An empty Node project installs the package, serves, and syncs two databases. */
export async function checkNodeProject(cwd, source) {
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'package.json'), '{ "private": true }');
  writeFileSync(join(cwd, 'devices.mjs'), TWO_DEVICES);
  const { code, output } = await run(['npm', 'install', source, 'zod'], { cwd, quiet: true });
  assert.equal(code, 0, output);
  // npm 11 lists every package that has an install script. From git, it also speaks of the tools that build ours.
  if (!source.startsWith('git')) assert.doesNotMatch(output, /warn(?! install-scripts)|gyp (info|ERR)/i);
  const installed = readdirSync(join(cwd, 'node_modules'));
  assert.deepEqual(
    installed.filter((name) => /^(react|expo|better-sqlite3)/.test(name)),
    [],
  );

  await withServer(cwd, async ({ url, token }) =>
    assert.deepEqual(await run(['node', 'devices.mjs', url, token], { cwd, quiet: true }), {
      code: 0,
      output: 'Buddy\n',
    }),
  );
  await runQuietly(['git', 'init'], { cwd });
  await runQuietly(['git', 'check-ignore', 'server-data/pgdata'], { cwd });
  return installed.length;
}
