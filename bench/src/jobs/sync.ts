import { subscribe } from 'node:diagnostics_channel';
import type { Socket } from 'node:net';
import { dog, dogs } from '../data.ts';
import { type DogDatabase, openDogs } from '../dog-database.ts';
import { expectSame, type Figures, meanMs, median, peakRss } from '../measure.ts';

export interface SyncJob {
  url: string;
  userId: string;
  token: string;
  directory: string;
  total: number;
}

function openDevice({ url, userId, token, directory }: SyncJob, name: string): Promise<DogDatabase> {
  return openDogs({ name, userId, directory, sync: { url, getToken: () => token, auto: false } });
}

/** Counts the bytes that cross this process's sockets. */
function countTraffic(): () => number {
  const sockets = new Set<Socket>();
  subscribe('undici:client:connected', (message) => void sockets.add((message as { socket: Socket }).socket));
  return () => [...sockets].reduce((sum, socket) => sum + socket.bytesRead + socket.bytesWritten, 0);
}

export async function upload(job: SyncJob): Promise<Figures> {
  const db = await openDevice(job, 'source');
  const all = dogs(job.total);
  const insert = await meanMs(1, () => db.collections.dogs.insertMany(all));
  const upload = await meanMs(1, () => db.sync.now());
  expectSame(db.sync.status.pending, 0);
  await db.close();
  return { insert, upload, jsonBytes: JSON.stringify(all).length };
}

export async function download(job: SyncJob): Promise<Figures> {
  const traffic = countTraffic();
  const db = await openDevice(job, 'fresh');
  globalThis.gc!();
  const before = process.memoryUsage.rss();
  const download = await meanMs(1, () => db.sync.now());
  // The process's peak, which the system keeps, so that none is missed between samples.
  const addedMb = (peakRss() - before) / 2 ** 20;
  const last = dog(job.total - 1, job.total);
  const { id, ...fields } = last;
  expectSame(
    [await db.collections.dogs.count(), await db.collections.dogs.get(id)],
    [job.total, { ...fields, id }],
  );
  await db.close();
  return { download, addedMb, wireBytes: traffic() };
}

/** An update, its push, and its pull by a second device. */
export async function oneChange(job: SyncJob): Promise<Figures> {
  const [source, other] = [await openDevice(job, 'source'), await openDevice(job, 'fresh')];
  const samples: number[] = [];
  for (let i = 0; i < 60; i++) {
    const { id } = dog((i * 7919) % job.total, job.total);
    samples.push(
      await meanMs(1, async () => {
        await source.collections.dogs.update(id, { weight: 100 + i });
        await source.sync.now();
        await other.sync.now();
      }),
    );
    expectSame((await other.collections.dogs.get(id))?.weight, 100 + i);
  }
  await Promise.all([source.close(), other.close()]);
  return { oneChange: median(samples) };
}
