import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, runQuietly } from '../../scripts/run.mjs';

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
  await runQuietly(['npm', 'install', source, 'zod'], { cwd });
  const installed = readdirSync(join(cwd, 'node_modules'));
  assert.deepEqual(
    installed.filter((name) => /^(react|expo)/.test(name)),
    [],
  );

  const haversack = join(cwd, 'node_modules/.bin/haversack');
  const env = { HAVERSACK_SECRET: 'a secret that is only for this test' };
  const server = spawn(haversack, ['serve', '--port', '0'], { cwd, env: { ...process.env, ...env } });
  const ended = once(server, 'exit');
  try {
    let said = '';
    const url = await new Promise((resolve, reject) => {
      server.stderr.on('data', (chunk) => {
        const found = /http:\S+graphql/.exec((said += chunk));
        if (found) resolve(found[0]);
      });
      ended.then(() => reject(new Error(said)));
    });
    const token = (await run([haversack, 'token', 'ann'], { cwd, env, quiet: true })).output.trim();
    assert.deepEqual(await run(['node', 'devices.mjs', url, token], { cwd, quiet: true }), {
      code: 0,
      output: 'Buddy\n',
    });
  } finally {
    server.kill();
    await ended;
  }
  return installed.length;
}
