import assert from 'node:assert/strict';
import type { Dog } from '../data.ts';
import { openSqlite, type Peer, require } from './peer.ts';

/** The tabular persister with incremental auto-save. A write counts as done when the persister is idle again. */
export const tinybase: Peer = async () => {
  const { createStore, createIndexes } = await import('tinybase');
  const { createBetterSqlite3Persister } = await import('tinybase/persisters/persister-better-sqlite3');
  require('better-sqlite3');
  return async (directory) => {
    const db = openSqlite(directory);
    const store = createStore();
    const tables = { load: { dogs: 'dogs' }, save: { dogs: 'dogs' } };
    // A full save is one statement, and fails above 32,766 cells. Incremental saves still work, which is verified.
    const onError = (error: Error): void =>
      assert.match(error.message, /too many SQL variables|Maximum call stack/);
    const persister = createBetterSqlite3Persister(
      store,
      db,
      { mode: 'tabular', tables },
      undefined,
      onError,
    );
    await persister.load();
    // TinyBase has no range index: bucket by whole weight, and sort inside each bucket.
    const indexes = createIndexes(store)
      .setIndexDefinition('owner', 'dogs', 'ownerId')
      .setIndexDefinition('weight', 'dogs', (cell) => String(Math.floor(cell('weight') as number)), 'weight');
    const row = (id: string): Dog => ({ id, ...store.getRow('dogs', id) }) as Dog;
    const saved = (change: () => void): Promise<void> =>
      new Promise((resolve) => {
        const listener = persister.addStatusListener(
          (_, status) => status === 0 && (persister.delListener(listener), resolve()),
        );
        change();
      });
    return {
      beforeWrites: () => persister.startAutoSave(),
      insert: (dogs) =>
        saved(() =>
          store.transaction(() => dogs.forEach(({ id, ...cells }) => store.setRow('dogs', id, cells))),
        ),
      update: (id, patch) => saved(() => store.setPartialRow('dogs', id, patch)),
      get: row,
      range(low) {
        const ids: string[] = [];
        for (let bucket = Math.floor(low); bucket < low + 10 && ids.length < 50; bucket++) {
          for (const id of indexes.getSliceRowIds('weight', String(bucket))) {
            const weight = store.getCell('dogs', id, 'weight') as number;
            if (weight >= low && weight < low + 10 && ids.push(id) === 50) break;
          }
        }
        return ids.map(row);
      },
      // A listener for the slice and one for each row, as its own UI bindings have.
      watch(owner, listener) {
        const emit = (): void => listener(indexes.getSliceRowIds('owner', owner).map(row));
        indexes.addSliceRowIdsListener('owner', owner, emit);
        for (const id of indexes.getSliceRowIds('owner', owner)) store.addRowListener('dogs', id, emit);
        emit();
      },
      count: () => store.getRowCount('dogs'),
      close: async () => (await persister.destroy(), db.close()),
    };
  };
};
