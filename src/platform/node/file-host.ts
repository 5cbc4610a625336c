import { constants } from 'node:fs';
import { type FileHandle, mkdir, open, readdir, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { PART_BYTES } from '../../protocol/files.ts';
import { type FileFolder, type FileHost, type OpenSource, subtleSha256 } from '../file-host.ts';
import { folderBeside, isMissing, pathOf } from './files.ts';

async function readAt(handle: FileHandle, offset: number, length: number): Promise<Uint8Array> {
  const { buffer, byteOffset } = Buffer.allocUnsafeSlow(length);
  const bytes = new Uint8Array(buffer, byteOffset, length);
  let filled = 0;
  while (filled < length) {
    const { bytesRead } = await handle.read(bytes, filled, length - filled, offset + filled);
    if (bytesRead === 0) return bytes.slice(0, filled);
    filled += bytesRead;
  }
  return bytes;
}

async function using<T>(path: string, flags: number, work: (handle: FileHandle) => Promise<T>): Promise<T> {
  const handle = await open(path, flags, 0o600);
  return work(handle).finally(() => handle.close());
}

function folder(file: string, directory: string | undefined): FileFolder {
  const root = folderBeside(pathOf({ file, directory }));
  async function writing(slot: string, work: (handle: FileHandle) => Promise<void>): Promise<void> {
    await mkdir(root, { recursive: true, mode: 0o700 });
    await using(join(root, slot), constants.O_RDWR | constants.O_CREAT, work);
  }
  return {
    write: (slot, part, bytes) =>
      writing(slot, async (handle) => {
        const offset = (part - 1) * PART_BYTES;
        for (let done = 0; done < bytes.length;)
          done += (await handle.write(bytes, done, bytes.length - done, offset + done)).bytesWritten;
      }),
    read: (slot, part) =>
      using(join(root, slot), constants.O_RDONLY, (handle) =>
        readAt(handle, (part - 1) * PART_BYTES, PART_BYTES),
      ).catch((error: unknown) => (isMissing(error) ? new Uint8Array() : Promise.reject(error))),
    async flush(slot) {
      await writing(slot, (handle) => handle.sync());
      // Windows cannot open a directory.
      for (const path of process.platform === 'win32' ? [] : [root, dirname(root)])
        await using(path, constants.O_RDONLY, (handle) => handle.sync());
    },
    uri: async (slot) => pathToFileURL(join(root, slot)).href,
    remove: (slot) => rm(join(root, slot), { force: true }),
    slots: () => readdir(root).catch((error: unknown) => (isMissing(error) ? [] : Promise.reject(error))),
    close: () => {},
  };
}

async function openSource(location: string): Promise<OpenSource> {
  const path = /^file:/i.test(location) ? fileURLToPath(location) : location;
  // Opening a pipe would otherwise wait for its other end.
  const handle = await open(path, constants.O_RDONLY | constants.O_NONBLOCK);
  const stats = await handle.stat();
  if (!stats.isFile()) {
    await handle.close();
    throw new Error('it is not an ordinary file');
  }
  return {
    size: stats.size,
    name: basename(path),
    read: (offset, length) => readAt(handle, offset, length),
    close: () => handle.close(),
  };
}

export const nodeFileHost: FileHost = { folder, open: openSource, sha256: subtleSha256 };
