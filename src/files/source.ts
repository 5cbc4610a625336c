import { HaversackError, messageOf } from '../errors.ts';
import type { FileHost, OpenSource } from '../platform/file-host.ts';
import type { FileSource } from './types.ts';

/** React Native's Blob has no `arrayBuffer`. */
function bytesOfBlob(blob: Blob): Promise<ArrayBuffer> {
  if (typeof blob.arrayBuffer === 'function') return blob.arrayBuffer();
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result as ArrayBuffer);
    reader.onerror = () => reject(reader.error);
    reader.readAsArrayBuffer(blob);
  });
}

function fromBlob(blob: Blob & { name?: string }): OpenSource {
  return {
    size: blob.size,
    name: blob.name,
    type: blob.type || undefined,
    read: async (offset, length) => new Uint8Array(await bytesOfBlob(blob.slice(offset, offset + length))),
    close: () => {},
  };
}

function fromBytes(bytes: Uint8Array): OpenSource {
  return {
    size: bytes.length,
    read: async (offset, length) => bytes.slice(offset, offset + length),
    close: () => {},
  };
}

const isBlob = (value: unknown): value is Blob =>
  typeof (value as Blob | null)?.slice === 'function' && typeof (value as Blob).size === 'number';

export function unreadable(cause: unknown): HaversackError {
  const message = `The file could not be read, so nothing was added: ${messageOf(cause).slice(0, 300)}`;
  return new HaversackError('invalid-argument', message, { cause });
}

export async function openSource(host: FileHost, source: FileSource): Promise<OpenSource> {
  if (ArrayBuffer.isView(source))
    return fromBytes(new Uint8Array(source.buffer, source.byteOffset, source.byteLength));
  if (Object.prototype.toString.call(source) === '[object ArrayBuffer]')
    return fromBytes(new Uint8Array(source as ArrayBuffer));
  // expo-file-system's File is a Blob that reads all of itself for each slice.
  const location = isBlob(source) ? (source as { uri?: unknown }).uri : source;
  if (typeof location !== 'string') {
    if (isBlob(source)) return fromBlob(source);
    throw new HaversackError('invalid-argument', 'db.files.add takes bytes, a Blob, or a path or URI.');
  }
  if (/^https?:/i.test(location))
    throw new HaversackError(
      'invalid-argument',
      'db.files.add does not download. Fetch the address, and add its Blob.',
    );
  const opened = await host.open(location).catch((cause: unknown) => Promise.reject(unreadable(cause)));
  return isBlob(opened) ? fromBlob(opened) : opened;
}
