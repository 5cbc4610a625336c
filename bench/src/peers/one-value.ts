import type { Dog } from '../data.ts';
import { openSqlite, type Peer, require } from './peer.ts';

/** A whole collection as one JSON value, at its best: reads come from memory. */
export const oneValue: Peer = async () => {
  require('better-sqlite3');
  return (directory) => {
    const db = openSqlite(directory);
    db.exec('create table if not exists kv (key text primary key, value text)');
    const all: Record<string, Dog> = JSON.parse(
      (db.prepare('select value from kv').pluck().get() as string) ?? '{}',
    );
    const put = db.prepare(`insert or replace into kv values ('dogs', ?)`);
    const live = new Map<string, (dogs: Dog[]) => void>();
    const refresh = (owner: string): void =>
      live.get(owner)?.(Object.values(all).filter((dog) => dog.ownerId === owner));
    return {
      insert(dogs) {
        for (const dog of dogs) all[dog.id] = dog;
        put.run(JSON.stringify(all));
      },
      update(id, patch) {
        const { ownerId } = Object.assign(all[id]!, patch);
        put.run(JSON.stringify(all));
        refresh(ownerId);
      },
      get: (id) => all[id],
      range: (low) =>
        Object.values(all)
          .filter(({ weight }) => weight >= low && weight < low + 10)
          .sort((a, b) => a.weight - b.weight)
          .slice(0, 50),
      watch: (owner, listener) => (live.set(owner, listener), refresh(owner)),
      count: () => Object.keys(all).length,
      close: () => db.close(),
    };
  };
};
