import { expect, test } from 'vitest';
import { z } from 'zod';
import { exportOf, schemaWith, serversOnPostgres, settle, storedOn, syncAll } from './devices.ts';

const startCloud = serversOnPostgres();

const schema = schemaWith({ count: z.number() }, { merge: { count: 'counter' } });

/** The count is 10, and the file holds an increment that `source` has not sent. */
async function exported() {
  const cloud = await startCloud();
  const [source, importer] = await cloud.pair({ schema }, { id: 'x', count: 10 });
  await source.pets.update('x', { count: 11 });
  return { cloud, source, importer, file: await exportOf(source.db) };
}

test('an import brings the unsent increment of a device that never syncs again', async () => {
  const { cloud, importer, file } = await exported();
  await importer.db.import(file);
  await importer.sync();
  expect(await storedOn(cloud, 'x')).toEqual({ count: 11 });
});

test('it counts once if that device syncs before the importer does', async () => {
  const { cloud, source, importer, file } = await exported();
  await importer.db.import(file);
  await settle(source, importer);
  expect(await storedOn(cloud, 'x')).toEqual({ count: 11 });
});

test('it counts twice if that device syncs afterwards, and the import is logged', async () => {
  const { cloud, source, importer, file } = await exported();
  await importer.db.import(file);
  await syncAll(importer, source);
  expect(await storedOn(cloud, 'x')).toEqual({ count: 12 });
  expect(await importer.db.conflicts.list()).toMatchObject([{ mine: { count: 11 }, theirs: { count: 10 } }]);
});

test("it counts once under onExisting: 'keep'", async () => {
  const { cloud, source, importer, file } = await exported();
  await importer.db.import(file, { onExisting: 'keep' });
  await syncAll(importer, source);
  expect(await storedOn(cloud, 'x')).toEqual({ count: 11 });
});
