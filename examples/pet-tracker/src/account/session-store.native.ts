import { getRandomValues, randomUUID } from 'expo-crypto';
import { AFTER_FIRST_UNLOCK, getItem, setItem } from 'expo-secure-store';
import type { PreferencesOptions } from 'haversack/preferences';

const NAME = 'session-store-1';
const OPTIONS = { keychainAccessible: AFTER_FIRST_UNLOCK };

// A backup restored to another phone may bring the file without its key. A new key gets a new store.
function create(): string {
  const encryptionKey = btoa(String.fromCharCode(...getRandomValues(new Uint8Array(24))));
  const text = JSON.stringify({ id: `session-${randomUUID()}`, encryptionKey });
  setItem(NAME, text, OPTIONS);
  return text;
}

export const sessionStore: PreferencesOptions = JSON.parse(getItem(NAME, OPTIONS) ?? create());
