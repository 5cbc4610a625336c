import { scryptAsync } from '@noble/hashes/scrypt.js';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
import { HaversackError } from '../errors.ts';
import { KEY_BYTES } from '../store/codec/cipher.ts';

export interface DeriveKeyOptions {
  /** A native scrypt, which on a phone is far faster than the one in JavaScript. It gives the same key. */
  scrypt?: (
    password: Uint8Array,
    salt: Uint8Array,
    cost: { N: number; r: number; p: number; dkLen: number },
  ) => Promise<Uint8Array> | Uint8Array;
  /** Called with a share from 0 to 1. A native scrypt reports only its end. */
  onProgress?: (done: number) => void;
}

// 32 MB, which a phone can spare. Changing any of these changes every user's key.
const SCRYPT = { N: 2 ** 15, r: 8, p: 3, dkLen: KEY_BYTES };
const TRIAL = { N: 16, r: 2, p: 3, dkLen: KEY_BYTES };
const PROGRESS_STEPS = 100;

/**
 * A 32-byte key from a passphrase, by scrypt. Every device that is to get the same key needs the
 * same `salt`, which should differ between users or spaces. It need not be secret.
 */
export async function deriveKey(
  passphrase: string,
  salt: string | Uint8Array,
  { scrypt, onProgress }: DeriveKeyOptions = {},
): Promise<Uint8Array> {
  if (typeof passphrase !== 'string' || passphrase === '')
    throw new HaversackError('invalid-argument', 'deriveKey needs a passphrase.');
  if (!salt?.length)
    throw new HaversackError(
      'invalid-argument',
      `deriveKey needs a salt, such as the app's name with the user's id.`,
    );
  // Keyboards differ in how they compose an accented letter.
  const password = utf8ToBytes(passphrase.normalize('NFKC'));
  const saltBytes = typeof salt === 'string' ? utf8ToBytes(salt) : salt;
  let step = -1;
  const report = (done: number): void => {
    if (step < (step = Math.floor(done * PROGRESS_STEPS))) onProgress?.(done);
  };
  if (!scrypt) return scryptAsync(password, saltBytes, { ...SCRYPT, onProgress: onProgress && report });

  // Data sealed under a key that other devices derive differently could not be read there.
  const trial = Uint8Array.from(await scrypt(password, saltBytes, { ...TRIAL }));
  if (bytesToHex(trial) !== bytesToHex(await scryptAsync(password, saltBytes, TRIAL))) {
    const message =
      'The scrypt option gave a wrong result. It must pass on N, r, p and dkLen, and give bytes.';
    throw new HaversackError('invalid-argument', message);
  }
  const key = Uint8Array.from(await scrypt(password, saltBytes, { ...SCRYPT }));
  report(1);
  return key;
}
