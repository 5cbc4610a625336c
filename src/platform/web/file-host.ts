import { type FileFolder, type FileHost, subtleSha256 } from '../file-host.ts';
import { isInert, UNKNOWN_TYPE } from '../media-types.ts';
import { dataUri } from '../memory-folder.ts';
import { pathOf } from './folder.ts';
import { PartWriter } from './part-writer.ts';

// Each slot is a folder with a file for each part, inside the database's own folder.

/** Another tab has the part open for a moment. */
const BUSY = ['NoModificationAllowedError', 'InvalidStateError', 'NotReadableError'];
const BUSY_TRIES = 20;

function unlessMissing(error: Error): undefined {
  if (error.name !== 'NotFoundError') throw error;
  return undefined;
}

async function whenFree<T>(work: () => Promise<T>): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await work();
    } catch (error) {
      if (tries === BUSY_TRIES || !BUSY.includes((error as Error).name)) throw error;
      await new Promise((go) => setTimeout(go, 50));
    }
  }
}

async function directoryAt(path: readonly string[]): Promise<FileSystemDirectoryHandle> {
  let directory = await navigator.storage.getDirectory();
  for (const step of path) directory = await directory.getDirectoryHandle(step);
  return directory;
}

function folder(file: string): FileFolder {
  const root = [...pathOf(file).split('/'), 'files'];
  const writer = new PartWriter();
  /** By slot, then by type. */
  const urls = new Map<string, Map<string, string>>();
  const partOf = async (slot: string, part: number): Promise<File> =>
    (await (await directoryAt([...root, slot])).getFileHandle(String(part))).getFile();
  const revoke = (slot: string): void => {
    for (const url of urls.get(slot)?.values() ?? []) URL.revokeObjectURL(url);
    urls.delete(slot);
  };
  return {
    write: (slot, part, bytes) => whenFree(() => writer.write([...root, slot], String(part), bytes)),
    async read(slot, part) {
      const read = async (): Promise<ArrayBuffer> => (await partOf(slot, part)).arrayBuffer();
      return new Uint8Array((await whenFree(read).catch(unlessMissing)) ?? new ArrayBuffer(0));
    },
    flush: async () => {},
    async uri(slot, type, parts) {
      const files = await Promise.all(Array.from({ length: parts }, (_, at) => partOf(slot, at + 1)));
      // A blob: URL has the app's origin. Opened in a tab, an SVG or a page would run its scripts there.
      if (type === 'image/svg+xml') return dataUri(type, new Uint8Array(await new Blob(files).arrayBuffer()));
      const own = urls.get(slot) ?? urls.set(slot, new Map()).get(slot)!;
      if (!own.has(type))
        own.set(type, URL.createObjectURL(new Blob(files, { type: isInert(type) ? type : UNKNOWN_TYPE })));
      return own.get(type)!;
    },
    async remove(slot) {
      revoke(slot);
      await whenFree(async () => (await directoryAt(root)).removeEntry(slot, { recursive: true })).catch(
        unlessMissing,
      );
    },
    async slots() {
      const found = (await directoryAt(root).catch(unlessMissing)) as
        { keys(): AsyncIterable<string> } | undefined;
      const names: string[] = [];
      for await (const name of found?.keys() ?? []) names.push(name);
      return names;
    },
    close() {
      writer.stop('The database was closed.');
      [...urls.keys()].forEach(revoke);
    },
  };
}

async function open(location: string): Promise<Blob> {
  if (!/^(?:blob|data):/i.test(location)) throw new Error('a browser opens only blob: and data: URIs');
  return (await fetch(location)).blob();
}

export const webFileHost: FileHost = { folder, open, sha256: subtleSha256 };
