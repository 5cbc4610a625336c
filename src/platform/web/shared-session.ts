import type { HaversackError } from '../../errors.ts';
import { Notices } from '../notices.ts';
import type { LockName } from '../platform.ts';
import { removedError } from '../sqlite-error.ts';
import { LeaderLink } from './leader-link.ts';
import { type Broadcast, type Call, nameOf, unavailableError } from './messages.ts';
import { watchPage } from './page-state.ts';
import type { Session } from './session.ts';
import { TabLock } from './tab-lock.ts';

const isLockName = (name: unknown): name is LockName =>
  name === 'write' || name === 'sync' || name === 'files';

/** A writer that makes no call for this long is waiting for something else, and stops defending its lock. */
const STALLED_MS = 10_000;

/** One of the connections that a browser's tabs have to a file. */
export function openSharedSession(file: string, durability: 'full' | 'normal'): Session {
  if (!navigator.locks || !navigator.storage) throw unavailableError('it lacks Web Locks or private files');
  const notices = new Notices();
  const everyone = new BroadcastChannel(nameOf(file));
  const page = new AbortController();
  const broadcast = (message: Broadcast): void => void (page.signal.aborted || everyone.postMessage(message));
  let lastFailure: HaversackError | undefined;
  /** Set while a write runs that was already queued at `lastFailure`. */
  let inherited: HaversackError | undefined;
  let activeAt = 0;
  let gone = false;
  let tellOfRemoval: () => void;
  const removed = new Promise<void>((resolve) => (tellOfRemoval = resolve));

  const link = new LeaderLink({
    file,
    durability,
    broadcast,
    onGap: () => notices.deliver(null),
    onFailed: (error) => (lastFailure = error),
    onRemoved() {
      gone = true;
      disconnect();
      link.calls.failAll(removedError());
      notices.deliver(null);
      tellOfRemoval();
    },
  });
  const lockNamed = (name: string): TabLock =>
    new TabLock(nameOf(file, name), () => broadcast({ type: 'want-lock', name }));
  const locks = { write: lockNamed('write'), sync: lockNamed('sync'), files: lockNamed('files') };
  const giveWay = (): void => Object.values(locks).forEach((lock) => lock.giveWay());

  /** Writes that queued behind a failed one fail with it. Otherwise each would wait out a deadline of its own. */
  function write<T>(work: () => Promise<T>): Promise<T> {
    const before = lastFailure;
    return locks.write.run(async () => {
      activeAt = performance.now();
      inherited = lastFailure === before ? undefined : lastFailure;
      try {
        return await work();
      } finally {
        inherited = undefined;
      }
    });
  }

  function disconnect(): void {
    link.end();
    giveWay();
    page.abort();
    everyone.close();
  }

  function onWanted(name: LockName): void {
    locks[name].giveWay();
    const stalled = name === 'write' && link.calls.idle && performance.now() - activeAt > STALLED_MS;
    if (locks[name].held && !stalled) broadcast({ type: 'holds-lock', name });
  }

  everyone.onmessage = ({ data }: MessageEvent<Broadcast>) => {
    if (data.type === 'notice') {
      if (data.from !== link.calls.caller) notices.deliver(data.notice);
    } else if ('name' in data && isLockName(data.name)) {
      if (data.type === 'want-lock') onWanted(data.name);
      else if (data.type === 'holds-lock') locks[data.name].vigil.heard();
    } else {
      link.hear(data);
    }
  };

  watchPage(
    {
      onHidden: () => (link.handOver(), giveWay()),
      onStopped: () => (link.leave(), giveWay()),
      onBack: () => link.join(),
    },
    page.signal,
  );

  return {
    send<T>(call: Call) {
      if (gone)
        return call.type === 'close' ? Promise.resolve(undefined as T) : Promise.reject(removedError());
      activeAt = performance.now();
      return inherited ? Promise.reject(inherited) : link.send<T>(call);
    },
    lock: (name, work) => (gone ? work() : name === 'write' ? write(work) : locks[name].run(work)),
    onNotice: notices.listen,
    removed,
    end() {
      disconnect();
      notices.clear();
    },
  };
}
