import type { Dog } from '../data.ts';
import { FLOOR_SQL } from '../floor-sql.ts';
import { openSqlite, type Peer, require } from './peer.ts';

/** Hand-written SQL with an outbox. After a write it runs again only the live query that is affected. */
export const floor =
  (synchronous: 'NORMAL' | 'FULL'): Peer =>
  async () => {
    require('better-sqlite3');
    return (directory) => {
      const db = openSqlite(directory, synchronous);
      db.exec(FLOOR_SQL.tables);
      const [add, set, log] = [FLOOR_SQL.add, FLOOR_SQL.set, FLOOR_SQL.log].map((sql) => db.prepare(sql));
      const [byId, byOwner, byWeight] = [FLOOR_SQL.byId, FLOOR_SQL.byOwner, FLOOR_SQL.byWeight].map((sql) =>
        db.prepare(sql).pluck(),
      );
      const parse = (doc: unknown): Dog => JSON.parse(doc as string);
      const live = new Map<string, (dogs: Dog[]) => void>();
      const refresh = (owner: string): void => live.get(owner)?.(byOwner!.all(owner).map(parse));
      const write = db.transaction((id: string, patch: Partial<Dog>) => {
        const doc = { ...parse(byId!.get(id)), ...patch };
        set!.run(JSON.stringify(doc), id);
        log!.run(id, JSON.stringify(patch));
        return doc;
      });
      return {
        insert: db.transaction((dogs: Dog[]) => {
          for (const dog of dogs) {
            add!.run(dog.id, JSON.stringify(dog));
            log!.run(dog.id, null);
          }
        }),
        update: (id, patch) => refresh(write(id, patch).ownerId),
        get: (id) => parse(byId!.get(id)),
        range: (low) => byWeight!.all(low, low + 10).map(parse),
        watch: (owner, listener) => (live.set(owner, listener), refresh(owner)),
        count: () => db.prepare('select count(*) from dogs').pluck().get() as number,
        close: () => db.close(),
      };
    };
  };
