import { getRandomValues } from 'expo-crypto';
import { AFTER_FIRST_UNLOCK, getItem, setItem } from 'expo-secure-store';

const NAME = 'session-key';
const OPTIONS = { keychainAccessible: AFTER_FIRST_UNLOCK };

function createKey(): string {
  const key = btoa(String.fromCharCode(...getRandomValues(new Uint8Array(24))));
  setItem(NAME, key, OPTIONS);
  return key;
}

export const sessionKey: string | undefined = getItem(NAME, OPTIONS) ?? createKey();
