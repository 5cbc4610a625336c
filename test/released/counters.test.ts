import { afterAll, beforeAll, expect, test } from 'vitest';
import { z } from 'zod';
import { startPostgres } from '../server/postgres.ts';
import { importReleased } from './build.ts';
import { share, startDevice, startServer, syncAll } from './world.ts';

let postgres;
beforeAll(async () => void ([postgres] = await Promise.all([startPostgres(), importReleased()])), 400_000);
afterAll(() => postgres?.destroy());

/** A released app, and one of today in which `kilos` is a counter, at 10. */
async function household(serverAge = 'today') {
  const { url } = await startServer(serverAge, await postgres.createDatabase());
  const settings = { merging: { merge: { kilos: 'counter' } }, more: { nonce: z.string().optional() } };
  const old = await startDevice('released', url, 'ann');
  const modern = await startDevice('today', url, 'bob', settings);
  const space = await share(old, modern);
  await old.pets.insert({ id: 'rex', name: 'Rex', kilos: 10 }, { space });
  await syncAll(old, modern);
  return { old, modern };
}

test.each([
  ['its own', {}],
  ['its own but for a field that it does not know', { nonce: 'unique' }],
  ['its own but for a field that it knows', { name: 'Max' }],
  ['its own but for an encrypted field', { diagnosis: 'flu' }],
])(
  'a released app drops an equal increment, and sends no trace, if it meets a copy like %s',
  async (_, more) => {
    const { old, modern } = await household();
    await old.pets.update('rex', { kilos: 11 });
    await modern.pets.update('rex', { kilos: 11, ...more });
    await syncAll(modern, old);
    modern.traffic.length = 0;
    await modern.sync();
    expect([(await old.pets.get('rex')).kilos, await old.db.conflicts.list()]).toEqual([11, []]);
    expect(modern.traffic.join()).not.toContain('kilos');
  },
);

test('an equal increment of a released app counts if that app syncs first', async () => {
  const { old, modern } = await household();
  for (const { pets } of [old, modern]) await pets.update('rex', { kilos: 11 });
  await syncAll(old, modern, old);
  expect(await old.pets.get('rex')).toMatchObject({ kilos: 12 });
});

test.each(['released', 'today'])(
  'a released app edits and deletes a counter that has moved, on the server %s',
  async (serverAge) => {
    const { old, modern } = await household(serverAge);
    const space = await share(old, modern);
    await modern.pets.move('rex', space);
    await syncAll(modern, old);
    await old.pets.update('rex', { kilos: 11 });
    await modern.pets.update('rex', { kilos: 12 });
    await syncAll(old, modern, old);
    expect([await old.pets.find(), await old.pets.spaceOf('rex')]).toMatchObject([[{ kilos: 13 }], space]);
    await old.pets.delete('rex');
    await syncAll(old, modern);
    expect([await modern.pets.find(), await old.db.conflicts.list()]).toEqual([[], []]);
  },
);
