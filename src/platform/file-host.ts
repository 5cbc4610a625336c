/** Where one database keeps its files' bytes, each under a slot: a random name of hex digits. Parts count from 1. */
export interface FileFolder {
  write(slot: string, part: number, bytes: Uint8Array): Promise<void>;
  /** Short or empty if the part is not all there. */
  read(slot: string, part: number): Promise<Uint8Array>;
  /** Resolves once all that was written is on disk. It makes a file that has no parts. */
  flush(slot: string): Promise<void>;
  uri(slot: string, type: string, parts: number): Promise<string>;
  remove(slot: string): Promise<void>;
  slots(): Promise<string[]>;
  close(): void;
}

/** Bytes that the app has handed over, before they are copied. */
export interface OpenSource {
  readonly size: number;
  readonly name?: string | undefined;
  readonly type?: string | undefined;
  /** Nobody else holds what it gives. */
  read(offset: number, length: number): Promise<Uint8Array>;
  close(): unknown;
}

/** What files need of a platform. */
export interface FileHost {
  /** `file` and `directory` are the database's. */
  folder(file: string, directory: string | undefined): FileFolder;
  /** Opens a path or URI. */
  open(location: string): Promise<OpenSource | Blob>;
  sha256(bytes: Uint8Array): Promise<Uint8Array>;
}

export async function subtleSha256(bytes: Uint8Array): Promise<Uint8Array> {
  return new Uint8Array(await crypto.subtle.digest('SHA-256', bytes as Uint8Array<ArrayBuffer>));
}
