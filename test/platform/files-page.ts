import { z } from 'zod';
import { collection, defineSchema, file, openDatabase } from '../../src/index.web.ts';

export { deleteDatabase } from '../../src/index.web.ts';

const schema = defineSchema({ version: 1, collections: { pets: collection(z.object({ photo: file() })) } });

export const sample = (length) => Uint8Array.from({ length }, (_, at) => at % 251);
export const isSample = (bytes, length) =>
  bytes.length === length && bytes.every((byte, at) => byte === at % 251);

/** Sets the globals `db` and `pets`. */
export async function openPets(name, { url, token }) {
  const db = await openDatabase({
    name,
    userId: 'ann',
    schema,
    sync: { url, getToken: () => token, auto: false },
  });
  Object.assign(globalThis, { db, pets: db.collections.pets });
}

/** The folder of each of a database's files. */
export async function slotsOf(name) {
  const root = await (await navigator.storage.getDirectory()).getDirectoryHandle('haversack');
  const folder = (await Array.fromAsync(root.values())).find((each) => each.name.startsWith(`${name}-`));
  return folder ? Array.fromAsync((await folder.getDirectoryHandle('files')).values()) : [];
}
