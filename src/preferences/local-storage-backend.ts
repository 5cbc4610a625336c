import { HaversackError } from '../errors.ts';
import { changesOf } from './backend.ts';
import type { Backend, BackendOptions } from './backend.ts';

export function openBackend({ id, encryptionKey }: BackendOptions): Backend {
  if (encryptionKey !== undefined) {
    throw new HaversackError(
      'unsupported',
      'Browsers cannot encrypt preferences. Pass `encryptionKey` on iOS and Android only, or keep the value in an encrypted field of the database.',
    );
  }
  const prefix = `${id}:`;
  const changes = changesOf(id);
  return {
    get: (name) => storage().getItem(prefix + name) ?? undefined,
    set(name, text) {
      storage().setItem(prefix + name, text);
      changes.announce(name);
    },
    remove(name) {
      storage().removeItem(prefix + name);
      changes.announce(name);
    },
    subscribe(listener) {
      const onOtherTab = ({ key }: StorageEvent): void => {
        if (key === null) listener(null);
        else if (key.startsWith(prefix)) listener(key.slice(prefix.length));
      };
      const stop = changes.subscribe(listener);
      globalThis.addEventListener?.('storage', onOtherTab);
      return () => {
        stop();
        globalThis.removeEventListener?.('storage', onOtherTab);
      };
    },
  };
}

function storage(): Storage {
  let cause: unknown;
  try {
    // Merely reading the property throws where site data is blocked.
    if (globalThis.localStorage) return globalThis.localStorage;
  } catch (error) {
    cause = error;
  }
  throw new HaversackError(
    'storage-unavailable',
    'localStorage is not available, so preferences cannot be kept. Allow this site to store data.',
    { cause },
  );
}
