import { xchacha20poly1305 } from '@noble/ciphers/chacha.js';
import { hkdf } from '@noble/hashes/hkdf.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, concatBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { HASH_BYTES, ID_PREFIX, SIZE_BYTES } from '../protocol/files.ts';

// A manifest is the file's size, then the SHA-256 of each part. The id ends with the SHA-256 of that, so whoever
// has the id can check every part by itself.

const HIGH = 2 ** 32;
const NONCE_BYTES = 24;

export function manifestOf(size: number, hashes: readonly Uint8Array[]): Uint8Array {
  const manifest = new Uint8Array(SIZE_BYTES + HASH_BYTES * hashes.length);
  const view = new DataView(manifest.buffer);
  view.setUint32(0, Math.floor(size / HIGH));
  view.setUint32(4, size % HIGH);
  hashes.forEach((hash, at) => manifest.set(hash, SIZE_BYTES + HASH_BYTES * at));
  return manifest;
}

export function sizeIn(manifest: Uint8Array): number {
  const view = new DataView(manifest.buffer, manifest.byteOffset);
  return view.getUint32(0) * HIGH + view.getUint32(4);
}

/** In hex. Part 0 is the manifest itself. */
export function hashIn(manifest: Uint8Array, part: number): string {
  if (part === 0) return bytesToHex(sha256(manifest));
  const end = SIZE_BYTES + HASH_BYTES * part;
  return bytesToHex(manifest.subarray(end - HASH_BYTES, end));
}

export function idOf(manifest: Uint8Array, randomHex: string): string {
  return ID_PREFIX + randomHex + hashIn(manifest, 0);
}

export function isManifestOf(id: string, bytes: Uint8Array): boolean {
  return bytes.length >= SIZE_BYTES && id.endsWith(hashIn(bytes, 0));
}

/**
 * The key comes from the id, which only the encrypted field holds. So a file needs no new encryption when its record
 * moves or a key is rotated. A part's number is its nonce: the id fixes the content, so no two texts ever share one.
 */
function cipher(id: string, part: number): ReturnType<typeof xchacha20poly1305> {
  const key = hkdf(sha256, utf8ToBytes(id), undefined, utf8ToBytes('haversack file key'), 32);
  const number = Uint8Array.of(part >>> 24, part >>> 16, part >>> 8, part);
  return xchacha20poly1305(key, concatBytes(new Uint8Array(NONCE_BYTES - 4), number));
}

/** Only for bytes that have been checked against the manifest. */
export function sealPart(id: string, part: number, bytes: Uint8Array): Uint8Array {
  return cipher(id, part).encrypt(bytes);
}

export function openPart(id: string, part: number, sealed: Uint8Array): Uint8Array | undefined {
  try {
    return cipher(id, part).decrypt(sealed);
  } catch {
    return undefined;
  }
}
