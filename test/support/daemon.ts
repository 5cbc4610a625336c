import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer, type AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

function accepts(port: number): Promise<boolean> {
  const socket = connect(port, '127.0.0.1');
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

interface DaemonOptions {
  env?: Record<string, string>;
  user?: { uid: number; gid: number } | undefined;
  stopWith?: NodeJS.Signals;
  /** For a server that listens before it can answer. */
  isReady?: () => Promise<boolean>;
}

/** Runs a server in the foreground until it listens on `port` of loopback. Gives the function that ends it. */
export async function startDaemon(
  program: string,
  args: string[],
  port: number,
  { env, user, stopWith = 'SIGTERM', isReady = () => accepts(port) }: DaemonOptions = {},
): Promise<() => Promise<void>> {
  const child = spawn(program, args, {
    ...user,
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const stop = () => child.kill(stopWith);
  process.once('exit', stop);
  let output = '';
  let running = true;
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (chunk) => (output = (output + chunk).slice(-10_000)));
  child.on('error', (error) => (output += error.message));
  const ended = new Promise((resolve) => child.on('close', resolve)).then(() => {
    running = false;
    process.off('exit', stop);
  });

  while (!(await isReady())) {
    if (!running) throw new Error(`${program} did not start:\n${output}`);
    await sleep(20);
  }
  return () => (stop(), ended);
}
