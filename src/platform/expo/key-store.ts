import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
import { AFTER_FIRST_UNLOCK, deleteItemAsync, getItemAsync, setItemAsync } from 'expo-secure-store';
import { toHaversackError } from '../../errors.ts';
import { Mutex } from '../mutex.ts';
import type { KeyStore } from '../platform.ts';
import { decodeSecret, encodeSecret } from '../stored-secret.ts';

// Readable while the phone is locked again, so that a sync in the background can open the database.
const OPTIONS = { keychainAccessible: AFTER_FIRST_UNLOCK };
const turns = new Mutex();

/** The secure store takes only letters, digits and ".-_" in a name. */
function slotOf(name: string): string {
  return `haversack.${bytesToHex(sha256(utf8ToBytes(name)))}`;
}

async function read(name: string): Promise<Uint8Array | undefined> {
  const text = await getItemAsync(slotOf(name), OPTIONS);
  return text === null ? undefined : decodeSecret(name, text);
}

async function write(name: string, secret: Uint8Array): Promise<Uint8Array> {
  await setItemAsync(slotOf(name), encodeSecret(secret), OPTIONS);
  return secret;
}

function inTurn<T>(work: () => Promise<T>): Promise<T> {
  return turns.run(work).catch((error: unknown) => {
    throw toHaversackError(
      error,
      'storage-unavailable',
      'The secure store cannot be used. Unlock the device',
    );
  });
}

export const secureKeyStore: KeyStore = {
  get: (name) => inTurn(() => read(name)),
  getOrCreate: (name, create) => inTurn(async () => (await read(name)) ?? write(name, create())),
  set: (name, secret) => inTurn(async () => void (await write(name, secret))),
  remove: (name) => inTurn(() => deleteItemAsync(slotOf(name), OPTIONS)),
};
