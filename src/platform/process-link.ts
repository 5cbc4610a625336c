import { Mutex } from './mutex.ts';
import { Notices } from './notices.ts';
import type { Connection } from './platform.ts';
import { closedError, wrongKeyError } from './sqlite-error.ts';

/** A connection's tie to the others that this process has to the same file. */
export interface ProcessLink extends Pick<Connection, 'lock' | 'onNotice'> {
  /** For a driver whose transactions take several calls: it keeps those of one file apart. */
  readonly turns: Mutex;
  announce(notice: string | undefined): void;
  /** Leaves, since the file is gone. The listeners hear a `null`, and locks still let their work run into that. */
  orphan(): void;
  leave(): void;
}

interface SharedFile {
  /** With whether each has a key. */
  readonly members: Map<Notices, boolean | undefined>;
  readonly write: Mutex;
  readonly sync: Mutex;
  readonly files: Mutex;
  readonly turns: Mutex;
}

const files = new Map<string | symbol, SharedFile>();

/** A database in memory has no `path`, and is linked to nothing. `encrypted` is undefined for a removal, which takes either kind. */
export function joinProcessLink(path: string | undefined, encrypted: boolean | undefined): ProcessLink {
  const id = path ?? Symbol();
  const file: SharedFile = files.get(id) ?? {
    members: new Map(),
    write: new Mutex(),
    sync: new Mutex(),
    files: new Mutex(),
    turns: new Mutex(),
  };
  // In Node the two would be separate copies of SQLite, which cannot see each other's file locks.
  if (encrypted !== undefined && [...file.members.values()].includes(!encrypted))
    throw wrongKeyError(String(id), encrypted ? 'unwanted' : 'missing');
  const own = new Notices();
  files.set(id, file);
  file.members.set(own, encrypted);
  let orphaned = false;
  const withdraw = (): void => {
    if (file.members.delete(own) && file.members.size === 0) files.delete(id);
  };
  return {
    lock: (name, work) =>
      orphaned || file.members.has(own) ? file[name].run(work) : Promise.reject(closedError()),
    onNotice: own.listen,
    turns: file.turns,
    announce(notice) {
      if (notice === undefined) return;
      for (const member of file.members.keys()) if (member !== own) member.deliver(notice);
    },
    orphan() {
      orphaned = true;
      own.deliver(null);
      withdraw();
    },
    leave() {
      orphaned = false;
      own.clear();
      withdraw();
    },
  };
}
