import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import { HaversackError } from '../errors.ts';

const FORMAT = 'v1:';

export function encodeSecret(secret: Uint8Array): string {
  return FORMAT + bytesToHex(secret);
}

export function decodeSecret(name: string, text: string): Uint8Array {
  if (!/^v1:([0-9a-f]{2})*$/.test(text)) throw unreadableSecret(name);
  return hexToBytes(text.slice(FORMAT.length));
}

/** Never answered with a new secret: that would lock the user out of what the old one encrypted. */
export function unreadableSecret(name: string, cause?: unknown): HaversackError {
  const message = `The stored key "${name}" is damaged, or from a newer version of Haversack. Restore it, or update the app.`;
  return new HaversackError('corrupt', message, { cause });
}
