import { readFile, realpath, rm, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import lockfile from 'proper-lockfile';
import { HaversackError } from '../../errors.ts';

// Far longer than PGlite ever blocks the event loop, and with it the lock's heartbeat.
const STALE_MS = 60_000;

interface Holder {
  version: 1;
  host: string;
  pid: number;
  /** Tells this process from an earlier one with the same id, as in a restarted container. */
  startedAt: number;
}

const self = (): Holder => ({
  version: 1,
  host: hostname(),
  pid: process.pid,
  startedAt: Date.now() - process.uptime() * 1000,
});

async function hasEnded(holder: Holder): Promise<boolean> {
  if (holder.host !== hostname()) return false;
  if (holder.pid === process.pid) return self().startedAt - holder.startedAt > 1000;
  try {
    process.kill(holder.pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
  // A killed process that nobody has reaped still answers signal 0.
  const stat = await readFile(`/proc/${holder.pid}/stat`, 'utf8').catch(() => '');
  return /\) Z /.test(stat);
}

/**
 * Keeps a second server out of `directory`, and gives the function that lets go. The lock of a process
 * that was killed is taken over at once on the same host, and from another once its heartbeat is stale.
 */
export async function lockDirectory(directory: string, onLost: () => void): Promise<() => Promise<void>> {
  const root = await realpath(directory);
  const holderFile = join(root, 'holder.json');
  // Without the gate, two servers could both find the holder dead, and the second remove the first's lock.
  const leaveGate = await lockfile.lock(join(root, 'gate'), {
    realpath: false,
    retries: { retries: 60, factor: 1, minTimeout: 200 },
    onCompromised: () => {},
  });
  try {
    const holder = await readFile(holderFile, 'utf8')
      .then((text) => JSON.parse(text) as Holder)
      .catch(() => undefined);
    if (holder && (await hasEnded(holder)))
      await rm(join(root, 'server.lock'), { recursive: true, force: true });

    const release = await lockfile
      .lock(join(root, 'server'), { realpath: false, stale: STALE_MS, update: 5000, onCompromised: onLost })
      .catch((error: NodeJS.ErrnoException) => {
        if (error.code !== 'ELOCKED') throw error;
        const who = holder ? ` (process ${holder.pid} on ${holder.host})` : '';
        throw new HaversackError(
          'storage-unavailable',
          `Another server${who} is using ${directory}. Stop it or choose another directory; to run several servers, use Postgres.`,
        );
      });
    await writeFile(holderFile, JSON.stringify(self()));
    return release;
  } finally {
    await leaveGate();
  }
}
