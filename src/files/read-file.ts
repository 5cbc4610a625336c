import { HaversackError } from '../errors.ts';
import { partCount } from '../protocol/files.ts';
import type { Blob } from '../store/files/blobs.ts';
import type { Downloads } from './downloads.ts';
import type { Shelf } from './shelf.ts';

export function keepsSpoiling(): HaversackError {
  return new HaversackError(
    'corrupt',
    "The file was fetched again, and is damaged again. Check the device's storage.",
  );
}

/** A file's parts, each checked. At a damaged one the file is fetched again, and the reading goes on. */
export async function* checkedParts(
  shelf: Shelf,
  downloads: Downloads,
  file: string,
): AsyncGenerator<Uint8Array> {
  let blob = await downloads.ensure(file, true);
  for (let part = 1; part <= partCount(blob.size); part++) {
    const bytes =
      (await shelf.part(blob, part)) ?? (await shelf.part((blob = await downloads.ensure(file, true)), part));
    if (!bytes) throw keepsSpoiling();
    yield bytes;
  }
}

/** The device's copy, checked from end to end. */
export async function checkedBlob(shelf: Shelf, downloads: Downloads, file: string): Promise<Blob> {
  for (let tries = 0; tries < 2; tries++) {
    const blob = await downloads.ensure(file, true);
    if (await shelf.isSound(blob)) return blob;
  }
  throw keepsSpoiling();
}
