import { bytesToHex } from '@noble/hashes/utils.js';
import { HaversackError } from '../errors.ts';
import type { ConnectionOptions } from './platform.ts';

export const BUSY_TIMEOUT_MS = 10_000;

/** Opening a file reads nothing. This does, so it shows a wrong key or a damaged header. */
export const FIRST_READ = 'SELECT count(*) FROM sqlite_schema';

export function checkOptions({ file, key }: ConnectionOptions): void {
  if (!/^[a-z0-9_-]{1,200}$/.test(file)) {
    throw new HaversackError(
      'invalid-argument',
      `The database file name "${file}" must be 1 to 200 lower-case letters, digits, "-" and "_".`,
    );
  }
  if (key !== undefined && !(ArrayBuffer.isView(key) && key.byteLength === 32)) {
    throw new HaversackError('invalid-argument', 'The encryption key must be a Uint8Array of 32 bytes.');
  }
}

/** SQLCipher's form for a key that needs no derivation. */
export function keyPragma(key: Uint8Array): string {
  return `PRAGMA key = "x'${bytesToHex(key)}'"`;
}

export function journalPragmas(durability: 'full' | 'normal'): string {
  // Without a limit, the log stays as large as the largest commit ever made.
  // Temporary files are slow, and would not be encrypted.
  // On Apple's systems only `fullfsync` gets past the drive's own cache.
  const flush = durability === 'full' ? 'FULL; PRAGMA fullfsync = ON' : 'NORMAL';
  return `PRAGMA temp_store = MEMORY; PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = 8388608; PRAGMA synchronous = ${flush}`;
}
