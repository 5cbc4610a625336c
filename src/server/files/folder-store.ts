import { randomUUID } from 'node:crypto';
import { mkdir, open, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import type { FileStore } from './file-store.ts';

const DRAFT = '.tmp';

function unlessMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT') throw error;
  return undefined;
}

async function syncDirectory(path: string): Promise<void> {
  // Windows cannot open a directory.
  if (process.platform === 'win32') return;
  const handle = await open(path, 'r');
  await handle.sync().finally(() => handle.close());
}

/** A folder for each space, and in it one for each file. Instances that share it need no lock. */
export function folderStore(directory: string): FileStore {
  const root = resolve(directory);
  return {
    async put(key, pieces) {
      const path = join(root, key);
      const draft = `${path}.${randomUUID()}${DRAFT}`;
      await mkdir(dirname(path), { recursive: true, mode: 0o700 });
      try {
        await writeFile(draft, pieces, { mode: 0o600, flush: true });
        await rename(draft, path);
      } catch (error) {
        await rm(draft, { force: true });
        throw error;
      }
    },
    get: (key) => readFile(join(root, key)).catch(unlessMissing),
    list: async (key) => (await readdir(join(root, key)).catch(unlessMissing)) ?? [],
    async flush(key) {
      const folder = join(root, key);
      // What a killed instance left.
      for (const name of await readdir(folder))
        if (name.endsWith(DRAFT)) await rm(join(folder, name), { force: true });
      await Promise.all([folder, dirname(folder), root].map(syncDirectory));
    },
    remove: (key) => rm(join(root, key), { recursive: true, force: true }),
  };
}
