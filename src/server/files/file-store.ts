/** Keeps objects under keys of the form `<space>/<name>/<part>`. Keys hold only `a-z`, digits, `-` and `/`. */
export interface FileStore {
  /** Readers see the whole object or none. */
  put(key: string, pieces: readonly Uint8Array[]): Promise<void>;
  get(key: string): Promise<Buffer | undefined>;
  /** The names directly under a key, or under `''` at the top. */
  list(key: string): Promise<string[]>;
  /** Resolves once the objects under a file's key would outlast a power cut. */
  flush(key: string): Promise<void>;
  /** Removes the object with this key, or all those directly under it. */
  remove(key: string): Promise<void>;
}
