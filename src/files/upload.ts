import { HaversackError } from '../errors.ts';
import { partCount } from '../protocol/files.ts';
import type { Blob } from '../store/files/blobs.ts';
import { giveUp, type Home } from '../store/files/homes.ts';
import type { Activity } from './activity.ts';
import type { Downloads } from './downloads.ts';
import { hasCode, type Line } from './line.ts';
import { hashIn, sealPart } from './manifest.ts';
import type { Shelf } from './shelf.ts';

export interface Uploader {
  readonly shelf: Shelf;
  readonly downloads: Downloads;
  readonly activity: Activity;
}

const ROUNDS = 3;

/** False if the device's copy turns out to be damaged. */
async function sendPart(shelf: Shelf, line: Line, home: Home, blob: Blob, part: number): Promise<boolean> {
  if (home.sealed) {
    const plain = part === 0 ? blob.manifest : await shelf.part(blob, part);
    if (!plain) return false;
    const bytes = sealPart(home.file, part, plain);
    await line.upload(home, part, bytes, await shelf.hash(bytes));
    return true;
  }
  // The server checks the hash, which spares the device that work.
  try {
    await line.upload(
      home,
      part,
      part === 0 ? blob.manifest : await shelf.raw(blob, part),
      hashIn(blob.manifest, part),
    );
    return true;
  } catch (error) {
    if (!hasCode(error, 'corrupt', 'too-large')) throw error;
    if (part > 0 && !(await shelf.part(blob, part))) return false;
    if (error.code === 'too-large') throw error;
    throw new HaversackError('offline', 'A part of a file was altered on its way to the server.', {
      cause: error,
    });
  }
}

async function send(
  { shelf, downloads, activity }: Uploader,
  line: Line,
  home: Home,
  erased: number | undefined,
): Promise<void> {
  for (let round = 0; round < ROUNDS; round++) {
    // A file whose record has moved may first have to come from the space that it left.
    const blob = await downloads.ensure(home.file, false);
    const missing = await line.offer(home, blob.size, erased);
    if (missing.length === 0) return;
    const done = activity.begin(home.file, 'uploading', missing.length, partCount(blob.size) + 1);
    let sound = true;
    await line.eachPart(missing, async (part) => {
      if (sound && (await sendPart(shelf, line, home, blob, part))) done();
      else sound = false;
    });
  }
  throw new HaversackError('server-error', 'The server does not keep the parts of a file that it is sent.');
}

/** Sees a file to its space on the server. False if that cannot be done, which the home then notes. */
export async function upload(
  uploader: Uploader,
  line: Line,
  home: Home,
  erased: number | undefined,
): Promise<boolean> {
  const { shelf, activity } = uploader;
  try {
    await send(uploader, line, home, erased);
    return true;
  } catch (error) {
    if (!hasCode(error, 'not-found', 'forbidden', 'corrupt', 'too-large', 'invalid-argument')) throw error;
    // Bytes that this device never had are for another to send.
    const neverHad = error.code !== 'corrupt' && !(await shelf.whole(home.file));
    if (error.code === 'not-found' && !neverHad) throw new HaversackError('server-error', error.message);
    await shelf.note((batch) => giveUp(batch, home, neverHad ? undefined : error));
    return false;
  } finally {
    activity.end(home.file);
  }
}
