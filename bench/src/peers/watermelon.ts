import type { Dog } from '../data.ts';
import { fileIn, openSqlite, type Peer, require } from './peer.ts';

interface Row {
  _raw: Dog;
  _setRaw(key: string, value: unknown): void;
}

export const watermelon: Peer = async () => {
  const { Database, Model, Q, appSchema, tableSchema } = require('@nozbe/watermelondb');
  const SQLiteAdapter = require('@nozbe/watermelondb/adapters/sqlite').default;
  require('@nozbe/watermelondb/utils/common/logger').default.silence();
  require('better-sqlite3');
  class DogModel extends Model {
    static table = 'dogs';
  }
  const column = (type: string) => (name: string) => ({
    name,
    type,
    isIndexed: name === 'ownerId' || name === 'weight',
  });
  const columns = [
    ...['ownerId', 'name', 'breed', 'notes'].map(column('string')),
    ...['weight', 'updatedAt'].map(column('number')),
  ];

  return async (directory) => {
    // Its Node adapter sets no journal mode, so it gets WAL like the others.
    openSqlite(directory).close();
    const schema = appSchema({ version: 1, tables: [tableSchema({ name: 'dogs', columns })] });
    const adapter = new SQLiteAdapter({ dbName: fileIn(directory), schema });
    await adapter.initializingPromise;
    const db = new Database({ adapter, modelClasses: [DogModel] });
    const dogs = db.get('dogs');
    const plain = (rows: Row[]): Dog[] => rows.map((row) => row._raw);
    return {
      insert: (all) => db.write(() => db.batch(all.map((dog) => dogs.prepareCreateFromDirtyRaw(dog)))),
      update: (id, patch) =>
        db.write(async () =>
          (await dogs.find(id)).update((row: Row) =>
            Object.entries(patch).forEach(([key, value]) => row._setRaw(key, value)),
          ),
        ),
      get: async (id) => (await dogs.find(id))._raw,
      range: async (low) =>
        plain(
          await dogs
            .query(
              Q.where('weight', Q.gte(low)),
              Q.where('weight', Q.lt(low + 10)),
              Q.sortBy('weight'),
              Q.take(50),
            )
            .fetch(),
        ),
      watch: (owner, listener) =>
        dogs
          .query(Q.where('ownerId', owner))
          .observeWithColumns(['weight'])
          .subscribe((rows: Row[]) => listener(plain(rows))),
      count: () => dogs.query().fetchCount(),
      close() {},
    };
  };
};
