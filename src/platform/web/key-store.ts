import { HaversackError, messageOf } from '../../errors.ts';
import type { KeyStore } from '../platform.ts';
import { toStorageError } from '../sqlite-error.ts';
import { unreadableSecret } from '../stored-secret.ts';
import { unavailableError } from './messages.ts';

const STORE = 'secrets';
const FORMAT = 1;

/** A secret under an AES key that scripts can use but never read out. */
interface Sealed {
  readonly format: number;
  readonly guard: CryptoKey;
  readonly iv: Uint8Array<ArrayBuffer>;
  readonly data: ArrayBuffer;
}

async function seal(secret: Uint8Array): Promise<Sealed> {
  const guard = await crypto.subtle.generateKey({ name: 'AES-GCM', length: 256 }, false, [
    'encrypt',
    'decrypt',
  ]);
  const iv = crypto.getRandomValues(new Uint8Array(12));
  const data = await crypto.subtle.encrypt({ name: 'AES-GCM', iv }, guard, new Uint8Array(secret));
  return { format: FORMAT, guard, iv, data };
}

async function read(name: string): Promise<Uint8Array | undefined> {
  const sealed = await transact<Sealed | undefined>('readonly', (store) => store.get(name));
  if (!sealed) return undefined;
  if (sealed.format !== FORMAT) throw unreadableSecret(name);
  try {
    return new Uint8Array(
      await crypto.subtle.decrypt({ name: 'AES-GCM', iv: sealed.iv }, sealed.guard, sealed.data),
    );
  } catch (error) {
    throw unreadableSecret(name, error);
  }
}

async function write(name: string, secret: Uint8Array, method: 'add' | 'put'): Promise<void> {
  const sealed = await seal(secret);
  await transact('readwrite', (store) => store[method](sealed, name));
}

async function transact<T>(
  mode: IDBTransactionMode,
  work: (store: IDBObjectStore) => IDBRequest<T>,
): Promise<T> {
  const database = await new Promise<IDBDatabase>((resolve, reject) => {
    const opening = indexedDB.open('haversack-keys', 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
    opening.onsuccess = () => resolve(opening.result);
    opening.onerror = () => reject(opening.error);
  });
  return new Promise<T>((resolve, reject) => {
    const transaction = database.transaction(STORE, mode, { durability: 'strict' });
    const request = work(transaction.objectStore(STORE));
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error);
  }).finally(() => database.close());
}

async function getOrCreate(name: string, create: () => Uint8Array): Promise<Uint8Array> {
  const stored = await read(name);
  if (stored) return stored;
  await write(name, create(), 'add').catch((error: Error) => {
    // Another tab was first, and its secret is the one that counts.
    if (error.name !== 'ConstraintError') throw error;
  });
  return getOrCreate(name, create);
}

function explain(error: unknown): never {
  if (error instanceof HaversackError || (error as Error).name === 'QuotaExceededError')
    throw toStorageError(error);
  throw unavailableError(messageOf(error), error);
}

export const browserKeyStore: KeyStore = {
  get: (name) => read(name).catch(explain),
  getOrCreate: (name, create) => getOrCreate(name, create).catch(explain),
  set: (name, secret) => write(name, secret, 'put').catch(explain),
  remove: (name) => transact('readwrite', (store) => store.delete(name)).catch(explain),
};
