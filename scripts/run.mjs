// Runs other programs for the scripts here. It imports no package, since it runs before they are installed.
import { spawn } from 'node:child_process';
import { constants } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

const windows = process.platform === 'win32';
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];
const GRACE_MS = 3000;
const running = new Set();
let interruptedBy;

function signalGroup(child, signal) {
  try {
    if (windows) spawn('taskkill', ['/pid', String(child.pid), '/t', '/f']);
    else process.kill(-child.pid, signal);
  } catch {
    // The group has ended already.
  }
}

function interrupt(signal) {
  interruptedBy = signal;
  for (const child of running) signalGroup(child, signal);
  setTimeout(() => running.forEach((child) => signalGroup(child, 'SIGKILL')), GRACE_MS);
}

/**
 * Resolves to the exit code, and with `quiet` to the output. Each program leads a process group,
 * so that an interrupt also ends whatever it has started.
 */
export function run([command, ...args], { cwd = root, env = {}, quiet = false } = {}) {
  const PATH = join(root, 'node_modules', '.bin') + delimiter + process.env.PATH;
  const child = spawn(command, windows ? args.map((arg) => JSON.stringify(arg)) : args, {
    cwd,
    env: { ...process.env, PATH, ...env },
    stdio: quiet ? ['ignore', 'pipe', 'pipe'] : ['ignore', 'inherit', 'inherit'],
    detached: !windows,
    shell: windows,
  });
  if (running.size === 0) for (const signal of SIGNALS) process.on(signal, interrupt);
  running.add(child);

  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream?.on('data', (chunk) => (output += chunk));
  child.on('error', (error) => (output += `${error.message}\n`));
  return new Promise((resolve) =>
    child.on('close', (code) => {
      running.delete(child);
      if (interruptedBy) {
        signalGroup(child, 'SIGKILL');
        if (running.size === 0) process.exit(128 + constants.signals[interruptedBy]);
        return;
      }
      if (running.size === 0) for (const signal of SIGNALS) process.off(signal, interrupt);
      resolve({ code: code ?? 1, output });
    }),
  );
}

/** Shows a program's output only if it fails, and then throws. */
export async function runQuietly(command, options) {
  const { code, output } = await run(command, { ...options, quiet: true });
  if (code !== 0) throw new Error(`${output}\n\`${command.join(' ')}\` failed.`);
}

/** Prints the title and a running clock for as long as `work` takes. */
export async function withProgress(title, work) {
  const started = Date.now();
  const live = process.stdout.isTTY;
  const show = (mark, end) =>
    process.stdout.write(
      `${live ? '\r' : ''}${mark} ${title} (${Math.round((Date.now() - started) / 1000)} s)${end}`,
    );
  const tick = () => show('…', live ? '' : '\n');
  tick();
  const timer = setInterval(tick, live ? 1000 : 15_000);
  try {
    const result = await work();
    show('✓', '\n');
    return result;
  } catch (error) {
    show('✗', '\n');
    throw error;
  } finally {
    clearInterval(timer);
  }
}

/** Ends the script with the reason, and no stack trace. */
export function giveUp(error) {
  console.error(error.message);
  process.exit(1);
}
