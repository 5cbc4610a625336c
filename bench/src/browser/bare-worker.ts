// The floor in a browser: sqlite-wasm through its own API, in a worker, with the same file system and durability.
import initSqlite from '@sqlite.org/sqlite-wasm';
import type { Dog } from '../data.ts';
import { FLOOR_SQL } from '../floor-sql.ts';

async function open(): Promise<Record<string, (...args: never[]) => unknown>> {
  const pool = await (await initSqlite()).installOpfsSAHPoolVfs({ directory: 'bare' });
  const db = new pool.OpfsSAHPoolDb('/bare.db');
  db.exec(
    `PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; ${FLOOR_SQL.tables}`,
  );
  const prepared = (sql: string): ((...params: (string | number | null)[]) => Dog[]) => {
    const statement = db.prepare(sql);
    return (...params) => {
      const found: Dog[] = [];
      statement.bind(params);
      while (statement.step()) found.push(JSON.parse(statement.get(0) as string));
      statement.reset();
      return found;
    };
  };
  const [add, set, log, byId, byWeight] = [
    FLOOR_SQL.add,
    FLOOR_SQL.set,
    FLOOR_SQL.log,
    FLOOR_SQL.byId,
    FLOOR_SQL.byWeight,
  ].map(prepared);
  return {
    ready: () => true,
    insert: (dogs: Dog[]) =>
      db.transaction(() => {
        for (const dog of dogs) {
          add!(dog.id, JSON.stringify(dog));
          log!(dog.id, null);
        }
      }),
    update: (id: string, patch: Partial<Dog>) =>
      db.transaction(() => {
        set!(JSON.stringify({ ...byId!(id)[0], ...patch }), id);
        log!(id, JSON.stringify(patch));
      }),
    get: (id: string) => byId!(id)[0],
    range: (low: number) => byWeight!(low, low + 10),
    count: () => db.selectValue('select count(*) from dogs'),
  };
}

const opened = open();
self.onmessage = async ({ data: [method, ...args] }: MessageEvent<[string, ...never[]]>) =>
  self.postMessage((await opened)[method]!(...args));
