import { HaversackError, messageOf } from '../errors.ts';
import type { ErrorCode } from '../errors.ts';

// Matched by text, since expo-sqlite gives no result code. Where a driver has one, it decides alone.
const KINDS: readonly { pattern: RegExp; code: ErrorCode; advice: string }[] = [
  {
    pattern: /SQLITE_FULL|disk is full|QuotaExceeded|ENOSPC|EDQUOT/,
    code: 'storage-full',
    advice: 'Storage is full, and nothing was written. Free some space, then try again',
  },
  {
    pattern:
      /SQLITE_CORRUPT|SQLITE_NOTADB|disk image is malformed|malformed database schema|is not a database/,
    code: 'corrupt',
    advice: 'The database file is damaged. Repair it, or restore an export',
  },
  {
    pattern:
      /SQLITE_CANTOPEN|SQLITE_READONLY|SQLITE_PERM|(unable to|Could not) open database|readonly database|EACCES|EPERM|EROFS|ENOTDIR|EEXIST/,
    code: 'storage-unavailable',
    advice: 'Storage cannot be opened for writing. Check its location and permissions',
  },
];

function signatureOf(error: unknown): string {
  const code = (error as { code?: unknown } | null)?.code;
  return typeof code === 'string' && /^(SQLITE_|E[A-Z]+$)/.test(code) ? code : String(error);
}

export function toStorageError(error: unknown): HaversackError {
  if (error instanceof HaversackError) return error;
  const signature = signatureOf(error);
  const kind = KINDS.find(({ pattern }) => pattern.test(signature));
  const message = `${kind?.advice ?? 'A storage operation failed'} (${messageOf(error)}).`;
  return new HaversackError(kind?.code ?? 'storage-error', message, { cause: error });
}

/** What SQLite says of a file that it has no key, or the wrong key, for. */
export function isNotADatabase(error: unknown): boolean {
  return /SQLITE_NOTADB|is not a database/.test(signatureOf(error));
}

const KEY_PROBLEMS = {
  wrong:
    'cannot be opened with this key. Pass the key that it was created with. If that is lost, as after a restore from a backup, deleteDatabase starts afresh',
  missing: 'is encrypted, or is not a database. Pass the key that it was created with',
  unwanted:
    'already exists without encryption. Open it without a key, export it, and import that into an encrypted database of another name',
};

export function wrongKeyError(file: string, problem: keyof typeof KEY_PROBLEMS): HaversackError {
  return new HaversackError(
    'wrong-key',
    `The database "${file}" ${KEY_PROBLEMS[problem]}. Nothing was changed.`,
  );
}

export function closedError(): HaversackError {
  return new HaversackError('closed', 'The database is closed. Open it again to use it.');
}

export function removedError(): HaversackError {
  return new HaversackError('closed', 'The database was deleted. Open it again to start an empty one.');
}

export function rethrowAsStorageError(error: unknown): never {
  throw toStorageError(error);
}
