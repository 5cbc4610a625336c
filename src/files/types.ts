import type { HaversackError } from '../errors.ts';
import type { FileRef } from '../schema/file-field.ts';

/** Bytes, a Blob, or a path or URI. */
export type FileSource = Uint8Array | ArrayBuffer | Blob | string;

export interface AddFileOptions {
  /** The source's own, unless given. */
  name?: string;
  /** The source's own, or else what the name's extension suggests. */
  type?: string;
  /** The field that it is for, such as `'pets.photo'`. Without it, the file must suit some field of the schema. */
  field?: string;
}

/**
 * - `loading`: not known yet.
 * - `waiting`: not on this device, and it cannot be fetched now. The server may not have it yet.
 * - `unsent`: on this device, and not yet on the server.
 * - `failed`: time alone will not cure `error`.
 */
export type FileState = 'loading' | 'waiting' | 'downloading' | 'unsent' | 'uploading' | 'ready' | 'failed';

export interface FileStatus {
  /** Set whenever the bytes are on this device. */
  readonly uri: string | undefined;
  readonly state: FileState;
  /** From 0 to 1, during a transfer. */
  readonly progress: number | undefined;
  /** Why it waits, is unsent or has failed, if that is known. */
  readonly error: HaversackError | undefined;
}

export interface Files {
  /** Copies the bytes to the device's disk, and gives the value to put in a record. */
  add(source: FileSource, options?: AddFileOptions): Promise<FileRef>;
  /** The bytes, downloaded if need be. */
  read(file: FileRef): Promise<Uint8Array>;
  /** The same, a megabyte at a time. */
  stream(file: FileRef): AsyncIterable<Uint8Array>;
  /** A URI of the device's copy, downloaded if need be. It is good until the file is evicted or the database closes. */
  uri(file: FileRef): Promise<string>;
  /** Frees the device's copy. False, and nothing is freed, unless the server is known to have it. */
  evict(file: FileRef): Promise<boolean>;
  /** Fetches the file if need be, and calls back with each change of its status. Returns the remover. */
  watch(file: FileRef, listener: (status: FileStatus) => void): () => void;
}
