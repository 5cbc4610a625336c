import { Mutex } from './mutex.ts';
import { Notices } from './notices.ts';
import type { Connection } from './platform.ts';
import { closedError, wrongKeyError } from './sqlite-error.ts';

/** A connection's tie to the others that this process has to the same file. */
export interface ProcessLink extends Pick<Connection, 'lock' | 'onNotice'> {
  /** For a driver whose transactions take several calls: it keeps those of one file apart. */
  readonly turns: Mutex;
  announce(notice: string | undefined): void;
  leave(): void;
}

interface SharedFile {
  readonly encrypted: boolean;
  readonly members: Set<Notices>;
  readonly write: Mutex;
  readonly sync: Mutex;
  readonly turns: Mutex;
}

const files = new Map<string | symbol, SharedFile>();

/** A database in memory has no `path`, and is linked to nothing. */
export function joinProcessLink(path: string | undefined, encrypted: boolean): ProcessLink {
  const id = path ?? Symbol();
  const file = files.get(id) ?? {
    encrypted,
    members: new Set(),
    write: new Mutex(),
    sync: new Mutex(),
    turns: new Mutex(),
  };
  // In Node the two would be separate copies of SQLite, which cannot see each other's file locks.
  if (file.encrypted !== encrypted) throw wrongKeyError(String(id), encrypted ? 'unwanted' : 'missing');
  const own = new Notices();
  files.set(id, file);
  file.members.add(own);
  return {
    lock: (name, work) => (file.members.has(own) ? file[name].run(work) : Promise.reject(closedError())),
    onNotice: own.listen,
    turns: file.turns,
    announce(notice) {
      if (notice === undefined) return;
      for (const member of file.members) if (member !== own) member.deliver(notice);
    },
    leave() {
      own.clear();
      if (file.members.delete(own) && file.members.size === 0) files.delete(id);
    },
  };
}
