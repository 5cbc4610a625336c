import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';

// Crockford's base 32 has no I, L, O or U, which are easily misread.
const ALPHABET = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';

/** Each character carries 5 bits, so a code has 100. */
export const CODE_LENGTH = 20;

/** Makes a code such as `7G2KD-X90QM-4TBVA-HH3ZE` from `CODE_LENGTH` random bytes. */
export function formatCode(random: Uint8Array): string {
  const characters = Array.from(random, (byte) => ALPHABET[byte % ALPHABET.length]).join('');
  return characters.replace(/.{5}(?=.)/g, '$&-');
}

/** What the server stores. Case, spaces, dashes and look-alike letters make no difference. */
export function hashCode(code: string): string {
  const plain = code
    .toUpperCase()
    .replace(/[\s\p{Dash}]/gu, '')
    .replace(/O/g, '0')
    .replace(/[IL]/g, '1');
  return bytesToHex(sha256(utf8ToBytes(plain)));
}
