import { readFileSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import type { KeyStore } from '../platform.ts';
import { toStorageError } from '../sqlite-error.ts';
import { decodeSecret, encodeSecret } from '../stored-secret.ts';
import { defaultDirectory, fileNameFor, isMissing, writeAtomically } from './files.ts';

export function fileKeyStore(directory = defaultDirectory()): KeyStore {
  const pathOf = (name: string): string => resolve(directory, 'keys', `${fileNameFor(name)}.key`);

  const read = (name: string): Uint8Array | undefined => {
    try {
      return decodeSecret(name, readFileSync(pathOf(name), 'utf8'));
    } catch (error) {
      if (isMissing(error)) return undefined;
      throw error;
    }
  };

  return {
    get: (name) => attempt(() => read(name)),
    getOrCreate: (name, create) =>
      attempt(() => {
        // Another process may be doing the same: the first file stays, and both read that one.
        if (!read(name)) writeAtomically(pathOf(name), encodeSecret(create()), { replace: false });
        return read(name)!;
      }),
    set: (name, secret) => attempt(() => writeAtomically(pathOf(name), encodeSecret(secret))),
    remove: (name) => attempt(() => rmSync(pathOf(name), { force: true })),
  };
}

async function attempt<T>(work: () => T): Promise<T> {
  try {
    return work();
  } catch (error) {
    throw toStorageError(error);
  }
}
