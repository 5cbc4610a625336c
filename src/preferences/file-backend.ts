import { readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { HaversackError } from '../errors.ts';
import { defaultDirectory, fileNameFor, isMissing, writeAtomically } from '../platform/node/files.ts';
import { changesOf } from './backend.ts';
import type { Backend, BackendOptions } from './backend.ts';

/** One file a key, so that two processes that set different keys cannot undo each other. */
export function openBackend({ id, encryptionKey, directory = defaultDirectory() }: BackendOptions): Backend {
  if (encryptionKey !== undefined) {
    throw new HaversackError(
      'unsupported',
      'Node cannot encrypt preferences. Pass `encryptionKey` on iOS and Android only, or keep the value in an encrypted database.',
    );
  }
  const folder = resolve(directory, `${id}.preferences`);
  const pathOf = (name: string): string => join(folder, `${fileNameFor(name)}.json`);
  const changes = changesOf(folder);
  return {
    get(name) {
      try {
        return readFileSync(pathOf(name), 'utf8');
      } catch (error) {
        if (isMissing(error)) return undefined;
        throw error;
      }
    },
    set(name, text) {
      writeAtomically(pathOf(name), text);
      changes.announce(name);
    },
    remove(name) {
      rmSync(pathOf(name), { force: true });
      changes.announce(name);
    },
    subscribe: changes.subscribe,
  };
}
