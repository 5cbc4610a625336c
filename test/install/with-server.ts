import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { run } from '../../scripts/run.mjs';

/** Runs `work` beside the project's own `haversack serve`, with its address and a token for ann. */
export async function withServer(cwd, work) {
  const haversack = join(cwd, 'node_modules/.bin/haversack');
  const env = { HAVERSACK_SECRET: 'a secret that is only for this test' };
  const server = spawn(haversack, ['serve', '--port', '0'], { cwd, env: { ...process.env, ...env } });
  const ended = once(server, 'exit');
  server.stdout.resume();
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
    return await work({ url, token });
  } finally {
    server.kill();
    await ended;
  }
}
