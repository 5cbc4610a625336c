import { Notices } from '../notices.ts';
import { standForLeader } from './leadership.ts';
import type { Candidacy } from './leadership.ts';
import { nameOf, unavailableError } from './messages.ts';
import type { Broadcast } from './messages.ts';
import { PendingCalls } from './pending-calls.ts';
import type { Route } from './pending-calls.ts';
import type { Session } from './session.ts';
import { TabLock } from './tab-lock.ts';

/** Sends calls to whichever tab's worker leads, and takes over in its turn. */
export function openSharedSession(file: string, durability: 'full' | 'normal'): Session {
  if (!navigator.locks || !navigator.storage) throw unavailableError('it lacks Web Locks or private files');
  const calls = new PendingCalls();
  const notices = new Notices();
  const everyone = new BroadcastChannel(nameOf(file));
  const inbox = new BroadcastChannel(nameOf(file, calls.caller));
  let leaderInbox: BroadcastChannel | undefined;
  let candidacy: Candidacy | undefined;
  let knownLeader: string | undefined;
  let ended = false;

  const broadcast = (message: Broadcast): void => void (ended || everyone.postMessage(message));
  const lockNamed = (name: string): TabLock =>
    new TabLock(nameOf(file, name), () => broadcast({ type: 'want-lock', name }));
  const locks = { write: lockNamed('write'), sync: lockNamed('sync') };

  const follow = (leader: string | undefined, route: Route | undefined): void => {
    knownLeader = leader;
    leaderInbox?.close();
    leaderInbox = route instanceof BroadcastChannel ? route : undefined;
    calls.reroute(route);
    // The last leader may have died between a commit and its notice.
    if (route) notices.deliver(null);
  };

  const join = (): void => {
    if (candidacy || ended) return;
    candidacy = standForLeader({
      file,
      durability,
      onElected(worker) {
        worker.onmessage = calls.onReply;
        follow(candidacy?.leader, worker);
      },
      onFailed(error) {
        leave();
        calls.failAll(error);
      },
    });
    broadcast({ type: 'who-leads' });
  };

  const leave = (): void => {
    candidacy?.resign();
    candidacy = undefined;
    follow(undefined, undefined);
    locks.write.giveWay();
    locks.sync.giveWay();
  };

  inbox.onmessage = calls.onReply;
  everyone.onmessage = ({ data }: MessageEvent<Broadcast>) => {
    if (data.type === 'notice' && data.from !== calls.caller) notices.deliver(data.notice);
    else if (data.type === 'want-lock') locks[data.name as keyof typeof locks]?.giveWay();
    else if (data.type === 'leader' && data.leader !== knownLeader && data.leader !== candidacy?.leader) {
      follow(data.leader, new BroadcastChannel(nameOf(file, data.leader)));
    }
  };

  // A frozen page, or one kept for the Back button, answers nobody, so it must not lead.
  const page = new AbortController();
  const whileOpen = { signal: page.signal, capture: true };
  addEventListener('freeze', leave, whileOpen);
  addEventListener('pagehide', (event) => event.persisted && leave(), whileOpen);
  addEventListener('resume', join, whileOpen);
  addEventListener('pageshow', join, whileOpen);

  return {
    send(call) {
      // Joining on demand also means that a call after a failed start tries again.
      join();
      return calls.send(call);
    },
    lock: (name, work) => locks[name].run(work),
    onNotice: notices.listen,
    end() {
      leave();
      ended = true;
      page.abort();
      notices.clear();
      everyone.close();
      inbox.close();
    },
  };
}
