import type { Platform } from '../platform/platform.ts';
import { checkKey, KEY_BYTES } from '../store/codec/cipher.ts';

/** Keeps 32-byte keys in the platform's secure store. */
export interface KeyStore {
  /** The key under `name`; a new random one the first time. */
  getOrCreate(name: string): Promise<Uint8Array>;
  get(name: string): Promise<Uint8Array | undefined>;
  set(name: string, key: Uint8Array): Promise<void>;
  remove(name: string): Promise<void>;
}

export function randomKey(platform: Platform): Uint8Array {
  const key = new Uint8Array(KEY_BYTES);
  platform.fillRandom(key);
  return key;
}

export function keyStoreOn(platform: Platform, directory?: string): KeyStore {
  const secrets = platform.keyStore(directory);
  return {
    getOrCreate: (name) => secrets.getOrCreate(name, () => randomKey(platform)),
    get: (name) => secrets.get(name),
    set: async (name, key) => secrets.set(name, checkKey(key, 'A key')),
    remove: (name) => secrets.remove(name),
  };
}
