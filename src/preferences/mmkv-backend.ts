import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
import { createMMKV } from 'react-native-mmkv';
import type { MMKV } from 'react-native-mmkv';
import { HaversackError } from '../errors.ts';
import { changesOf } from './backend.ts';
import type { Backend, BackendOptions } from './backend.ts';

const KEY_CHECKS = 'haversack:key-checks';
const instances = new Map<string, MMKV>();

export function openBackend({ id, encryptionKey }: BackendOptions): Backend {
  checkKey(id, encryptionKey);
  const mmkv = instance(id, encryptionKey);
  const changes = changesOf(id);
  return {
    get: (name) => mmkv.getString(name),
    set(name, text) {
      mmkv.set(name, text);
      changes.announce(name);
    },
    remove(name) {
      mmkv.remove(name);
      changes.announce(name);
    },
    subscribe: changes.subscribe,
  };
}

function instance(id: string, encryptionKey?: string): MMKV {
  const mmkv =
    instances.get(id) ??
    createMMKV(encryptionKey === undefined ? { id } : { id, encryptionKey, encryptionType: 'AES-256' });
  instances.set(id, mmkv);
  return mmkv;
}

/** MMKV takes a file that it cannot decrypt for an empty one and writes over it, so a wrong key must not reach it. */
function checkKey(id: string, encryptionKey: string | undefined): void {
  if (encryptionKey === '' || utf8ToBytes(encryptionKey ?? '').length > 32) {
    throw new HaversackError('invalid-argument', '`encryptionKey` must be 1 to 32 bytes of text.');
  }
  const given =
    encryptionKey === undefined
      ? '1:plain'
      : `1:${bytesToHex(sha256(utf8ToBytes(`${id}:${encryptionKey}`)))}`;
  const checks = instance(KEY_CHECKS);
  const known = checks.getString(id);
  if (known === undefined) checks.set(id, given);
  else if (known !== given) {
    throw new HaversackError(
      'wrong-key',
      `The preferences "${id}" were created ${known === '1:plain' ? 'without' : 'with another'} \`encryptionKey\`. Open them as they were created, or choose another \`id\`.`,
    );
  }
}
