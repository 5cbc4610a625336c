import { HaversackError, toHaversackError } from '../errors.ts';
import type { FileRoom, OpenFiles, RoomOptions } from '../files/file-room.ts';
import type { Files } from '../files/types.ts';
import { fileFieldsIn } from '../schema/file-field.ts';

/** Undefined unless the schema has a file. Takes over the store: closes it if the files cannot be opened. */
export async function openFileRoom(options: RoomOptions): Promise<FileRoom | undefined> {
  const { store } = options;
  const [field] = Object.values(store.schema.collections).flatMap(({ schema }) => fileFieldsIn(schema));
  if (!field) return undefined;
  try {
    const loaded = await field.load().catch((error: unknown) => {
      throw toHaversackError(
        error,
        'offline',
        "The app's script for files did not load. Go online, or have a service worker cache it",
      );
    });
    return await (loaded as { openFiles: OpenFiles }).openFiles(options);
  } catch (error) {
    await store.close().catch(() => {});
    throw error;
  }
}

function refuse(): never {
  throw new HaversackError('invalid-argument', 'This schema has no files. Give a collection a file() field.');
}

const reject = async (): Promise<never> => refuse();

export const NO_FILES: Files = {
  add: reject,
  read: reject,
  uri: reject,
  evict: reject,
  stream: refuse,
  watch: refuse,
};
