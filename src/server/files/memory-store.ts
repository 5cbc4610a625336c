import type { FileStore } from './file-store.ts';

/** For a server whose database is in memory too. */
export function memoryStore(objects: Map<string, Buffer> = new Map()): FileStore {
  const under = (key: string): string[] =>
    [...objects.keys()].filter((other) => key === '' || other.startsWith(`${key}/`));
  return {
    put: async (key, pieces) => void objects.set(key, Buffer.concat(pieces)),
    get: async (key) => objects.get(key),
    list: async (key) => [
      ...new Set(under(key).map((other) => other.slice(key === '' ? 0 : key.length + 1).split('/')[0]!)),
    ],
    flush: async () => {},
    remove: async (key) => [key, ...under(key)].forEach((other) => objects.delete(other)),
  };
}
