import { CryptoDigestAlgorithm, digest, randomUUID } from 'expo-crypto';
import type { Directory, File, FileHandle } from 'expo-file-system';
import { PART_BYTES } from '../../protocol/files.ts';
import type { FileFolder, FileHost, OpenSource } from '../file-host.ts';
import { extensionOf } from '../media-types.ts';
import { fileSystem } from './file-system.ts';

// Each slot is a folder with one file, which is renamed to suit its type: iOS takes a local image without an
// extension for a PNG. The paths are made anew at each launch, since iOS moves an app's container when it updates.

function rootOf(file: string): Directory {
  const { Directory, Paths } = fileSystem();
  return new Directory(Paths.document, 'haversack', file);
}

/** The module's calls block the JavaScript thread, so the app gets a turn before each. */
const inTurn = <T>(work: () => T): Promise<T> => new Promise((go) => setTimeout(go, 0)).then(work);

function at<T>(
  file: File,
  mode: 'ReadOnly' | 'ReadWrite',
  offset: number,
  work: (handle: FileHandle) => T,
): T {
  const handle = file.open(fileSystem().FileMode[mode]);
  try {
    handle.offset = offset;
    return work(handle);
  } finally {
    handle.close();
  }
}

const readAt = (file: File, offset: number, length: number): Uint8Array =>
  at(file, 'ReadOnly', offset, (handle) => handle.readBytes(length));

function folder(name: string): FileFolder {
  const { Directory, File } = fileSystem();
  const root = rootOf(name);
  const find = (slot: string): File | undefined => {
    const directory = new Directory(root, slot);
    return directory.exists ? directory.list().find((entry) => entry instanceof File) : undefined;
  };
  const ensure = (slot: string): File => {
    const found = find(slot);
    if (found) return found;
    const file = new File(root, slot, 'file');
    file.create({ intermediates: true });
    return file;
  };
  return {
    write: (slot, part, bytes) =>
      inTurn(() =>
        at(ensure(slot), 'ReadWrite', (part - 1) * PART_BYTES, (handle) => handle.writeBytes(bytes)),
      ),
    read: (slot, part) =>
      inTurn(() => {
        const file = find(slot);
        return file ? readAt(file, (part - 1) * PART_BYTES, PART_BYTES) : new Uint8Array();
      }),
    // The module has no call that flushes. What was written outlasts the app, but not always a power cut.
    flush: async (slot) => void ensure(slot),
    async uri(slot, type) {
      const file = ensure(slot);
      if (file.name === 'file') file.rename(`file.${extensionOf(type)}`);
      return file.uri;
    },
    async remove(slot) {
      const directory = new Directory(root, slot);
      if (directory.exists) directory.delete();
    },
    slots: async () => (root.exists ? root.list().map((entry) => entry.name) : []),
    close: () => {},
  };
}

/** Android gives no handle on the gallery's or another app's `content://` file, so that is read from a copy. */
function throughCopy(file: File): OpenSource {
  const { File, Paths } = fileSystem();
  const { size } = file;
  const copy = new File(Paths.cache, `haversack-${randomUUID()}`);
  const make = async (): Promise<void> => {
    await file.copy(copy);
    if (copy.size !== size) throw new Error('it is not of the size that its provider states');
  };
  // An unknown size is given as 0, which must not pass for an empty file.
  if (!size) throw new Error('it is empty, or its size is not known');
  let made: Promise<void> | undefined;
  return {
    size,
    name: file.name,
    type: file.type || undefined,
    read: (offset, length) => (made ??= make()).then(() => inTurn(() => readAt(copy, offset, length))),
    close: () => copy.exists && copy.delete(),
  };
}

async function openSource(location: string): Promise<OpenSource> {
  const { File } = fileSystem();
  const file = new File(
    location.startsWith('/') ? `file://${location.split('/').map(encodeURIComponent).join('/')}` : location,
  );
  let size: number | null;
  try {
    size = at(file, 'ReadOnly', 0, (handle) => handle.size);
  } catch (error) {
    if (!/^content:/i.test(location)) throw error;
    return throughCopy(file);
  }
  if (size === null) throw new Error('its size is not known');
  return {
    size,
    name: file.name,
    type: file.type || undefined,
    read: (offset, length) => inTurn(() => readAt(file, offset, length)),
    close: () => {},
  };
}

export function removeFiles(file: string): void {
  const root = rootOf(file);
  if (root.exists) root.delete();
}

export const expoFileHost: FileHost = {
  folder,
  open: openSource,
  sha256: async (bytes) =>
    new Uint8Array(await digest(CryptoDigestAlgorithm.SHA256, bytes as Uint8Array<ArrayBuffer>)),
};
