import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createReadStream, createWriteStream } from 'node:fs';
import { type IncomingMessage, request } from 'node:http';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { collection, type Database, defineSchema, file, openDatabase } from 'haversack';
import { z } from 'zod';
import { expectSame, type Figures, meanMs, peakRss } from '../measure.ts';
import type { SyncJob } from './sync.ts';

export type FileJob = Omit<SyncJob, 'total'> & { bytes: number };

const schema = defineSchema({ version: 1, collections: { videos: collection(z.object({ video: file() })) } });
const sourceIn = (directory: string): string => join(directory, 'source.bin');

function openDevice(
  { url, userId, token, directory }: FileJob,
  name: string,
): Promise<Database<typeof schema>> {
  return openDatabase({ name, userId, directory, schema, sync: { url, getToken: () => token, auto: false } });
}

/** Its time, and the process's peak RSS less that before. */
async function measure(work: () => Promise<unknown>): Promise<Figures> {
  globalThis.gc!();
  const before = process.memoryUsage.rss();
  const ms = await meanMs(1, work);
  return { ms, addedMb: (peakRss() - before) / 2 ** 20 };
}

async function hashOf(chunks: AsyncIterable<Uint8Array>): Promise<string> {
  const hash = createHash('sha1');
  for await (const chunk of chunks) hash.update(chunk);
  return hash.digest('hex');
}

export async function add(job: FileJob): Promise<Figures> {
  const megabytes = Array.from({ length: job.bytes / 2 ** 20 }).values();
  await pipeline(
    async function* () {
      while (!megabytes.next().done) yield randomBytes(2 ** 20);
    },
    createWriteStream(sourceIn(job.directory)),
  );
  const db = await openDevice(job, 'source');
  const ms = await meanMs(1, async () =>
    db.collections.videos.insert({ id: 'tour', video: await db.files.add(sourceIn(job.directory)) }),
  );
  await db.close();
  return { ms };
}

/** A sync with nothing to move comes first, so that loading `fetch` is not counted as the transfer's. */
export async function upload(job: FileJob): Promise<Figures> {
  const fresh = await openDevice(job, 'fresh');
  await fresh.sync.now().then(fresh.close);
  const db = await openDevice(job, 'source');
  const figures = await measure(() => db.sync.now());
  expectSame(db.sync.status.pendingFiles, 0);
  await db.close();
  return figures;
}

export async function download(job: FileJob): Promise<Figures> {
  const db = await openDevice(job, 'fresh');
  await db.sync.now();
  const { video } = (await db.collections.videos.get('tour'))!;
  const figures = await measure(
    () =>
      new Promise((done, fail) =>
        db.files.watch(video, ({ uri, error }) => (uri ? done(uri) : error && fail(error))),
      ),
  );
  expectSame(await hashOf(db.files.stream(video)), await hashOf(createReadStream(sourceIn(job.directory))));
  await db.close();
  return figures;
}

/** One request each way, from a file to a file that is then flushed. Nothing is hashed. */
export async function plain({ url, directory }: FileJob): Promise<Figures> {
  const up = await meanMs(1, async () => {
    const put = request(url, { method: 'PUT' });
    await Promise.all([once(put, 'response'), pipeline(createReadStream(sourceIn(directory)), put)]);
  });
  const down = await meanMs(1, async () => {
    const [response] = (await once(request(url).end(), 'response')) as [IncomingMessage];
    await pipeline(response, createWriteStream(join(directory, 'copy.bin'), { flush: true }));
  });
  return { up, down };
}
