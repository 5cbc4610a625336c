import { createReadStream, createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { collection, defineSchema, openDatabase } from 'haversack';
import { z } from 'zod';
import { dog } from '../data.ts';
import { Dog, openDogs } from '../dog-database.ts';
import { expectSame, type Figures, peakRss } from '../measure.ts';

interface Input {
  directory: string;
  total: number;
  form: 'json' | 'csv' | 'export';
}

async function measured(work: () => Promise<void>): Promise<Figures> {
  globalThis.gc!();
  const [before, start] = [process.memoryUsage.rss(), performance.now()];
  await work();
  return { seconds: (performance.now() - start) / 1000, addedMb: (peakRss() - before) / 2 ** 20 };
}

/** Writes the first file, a JSON array. */
export async function prepare({ directory, total }: Input): Promise<Figures> {
  function* parts(): Generator<string> {
    for (let i = 0; i < total; i++) yield (i ? ',' : '[') + JSON.stringify(dog(i, total));
    yield ']';
  }
  await pipeline(parts(), createWriteStream(join(directory, 'dogs.json')));
  return {};
}

/** Imports a file into an empty database. The first import then writes the other two files. */
export async function load({ directory, total, form }: Input): Promise<Figures> {
  const db = await openDogs({ directory, name: form });
  const { dogs } = db.collections;
  const figures = await measured(async () => {
    const { imported } = await (form === 'export' ? db : dogs).import(
      createReadStream(join(directory, `dogs.${form}`)),
    );
    expectSame(imported, total);
  });
  const { id, weight } = dog(total - 1, total);
  expectSame([await dogs.count(), (await dogs.get(id))?.weight], [total, weight]);
  if (form === 'json') {
    await pipeline(dogs.exportCsv(), createWriteStream(join(directory, 'dogs.csv')));
    await pipeline(db.export(), createWriteStream(join(directory, 'dogs.export')));
  }
  await db.close();
  return figures;
}

/** Replaces an indexed field in every record, so one index goes and another is built. */
export async function migrate({ directory, total }: Input): Promise<Figures> {
  const Next = Dog.omit({ weight: true }).extend({ grams: z.number() });
  const schema = defineSchema({
    version: 2,
    collections: { dogs: collection(Next, { indexes: [['ownerId'], ['grams']] }) },
    migrations: { 2: { dogs: ({ weight, ...rest }) => ({ ...rest, grams: Number(weight) * 1000 }) } },
  });
  const open = () => openDatabase({ name: 'json', userId: 'user', directory, schema });
  const figures = await measured(async () => (await open()).close());
  const db = await open();
  expectSame(await db.collections.dogs.count({ where: { grams: { gte: 1000 } } }), total);
  await db.close();
  return figures;
}
