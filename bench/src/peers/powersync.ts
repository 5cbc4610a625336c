import type { Dog } from '../data.ts';
import { fileIn, type Peer } from './peer.ts';

const NAMES = ['id', 'ownerId', 'name', 'breed', 'notes', 'weight', 'updatedAt'] as const;

/** Never connected to a service: writes go to its upload queue. Its SQLite runs in worker threads. */
export const powersync: Peer = async () => {
  const { PowerSyncDatabase, Schema, Table, column } = await import('@powersync/node');
  const { text, real, integer } = column;
  const columns = { ownerId: text, name: text, breed: text, notes: text, weight: real, updatedAt: integer };
  const schema = new Schema({
    dogs: new Table(columns, { indexes: { owner: ['ownerId'], weight: ['weight'] } }),
  });
  return async (directory) => {
    const db = new PowerSyncDatabase({ schema, database: { dbFilename: fileIn(directory) } });
    await db.init();
    const insert = `insert into dogs (${NAMES}) values (${NAMES.map(() => '?')})`;
    return {
      insert: (dogs) =>
        db.writeTransaction((tx) =>
          tx.executeBatch(
            insert,
            dogs.map((dog) => NAMES.map((name) => dog[name])),
          ),
        ),
      update: (id, patch) =>
        db.execute(`update dogs set ${Object.keys(patch).map((name) => `${name} = ?`)} where id = ?`, [
          ...Object.values(patch),
          id,
        ]),
      get: (id) => db.get<Dog>('select * from dogs where id = ?', [id]),
      range: (low) =>
        db.getAll<Dog>('select * from dogs where weight >= ? and weight < ? order by weight limit 50', [
          low,
          low + 10,
        ]),
      watch: (owner, listener) =>
        db
          .query<Dog>({ sql: 'select * from dogs where ownerId = ?', parameters: [owner] })
          .watch({ throttleMs: 0 })
          .registerListener({ onData: (dogs) => listener(dogs as Dog[]) }),
      count: async () => (await db.get<{ n: number }>('select count(*) as n from dogs')).n,
      close: () => db.close(),
    };
  };
};
