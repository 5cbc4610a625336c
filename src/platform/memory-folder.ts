import { concatBytes } from '@noble/hashes/utils.js';
import { base64 } from '@scure/base';
import type { FileFolder } from './file-host.ts';

/** A page at such a URI has no origin, so it can reach nothing of the app's. */
export function dataUri(type: string, bytes: Uint8Array): string {
  return `data:${type};base64,${base64.encode(bytes)}`;
}

/** For a database in memory. */
export function memoryFolder(files: Map<string, Uint8Array[]> = new Map()): FileFolder {
  const partsOf = (slot: string): Uint8Array[] => files.get(slot) ?? files.set(slot, []).get(slot)!;
  return {
    write: async (slot, part, bytes) => void (partsOf(slot)[part - 1] = Uint8Array.from(bytes)),
    read: async (slot, part) => files.get(slot)?.[part - 1]?.slice() ?? new Uint8Array(),
    flush: async (slot) => void partsOf(slot),
    uri: async (slot, type) => dataUri(type, concatBytes(...partsOf(slot))),
    remove: async (slot) => void files.delete(slot),
    slots: async () => [...files.keys()],
    close: () => {},
  };
}
