import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

const MAIN = fileURLToPath(new URL('../../src/cli/main.ts', import.meta.url));

/** Runs the `haversack` command from source, with only the given settings in its environment. */
export function runCommand(args, env = {}) {
  const child = spawn(process.execPath, ['--import', 'tsx', MAIN, ...args], {
    env: { PATH: process.env.PATH, ...env },
  });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (chunk) => (output[stream] += chunk));
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }));
  onTestFinished(() => (child.kill('SIGKILL'), ended));
  return { child, output, ended };
}

/** Starts `haversack serve` in a process of its own, and waits for its address. */
export function startServerProcess(env, args = []) {
  const running = runCommand(['serve', '--port', '0', ...args], env);
  return new Promise((resolve, reject) => {
    running.child.stderr.on('data', () => {
      const url = /http:\S+graphql/.exec(running.output.stderr)?.[0];
      if (url) resolve({ ...running, url });
    });
    running.ended.then(({ stderr }) => reject(new Error(stderr)));
  });
}
