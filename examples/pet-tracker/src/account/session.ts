import type { HaversackError } from 'haversack';
import { createPreferences } from 'haversack/preferences';
import { useStorage } from 'haversack/react';
import { z } from 'zod';
import { sessionKey } from './session-key';

const account = z.object({ id: z.string(), name: z.string(), email: z.string(), token: z.string() });
const session = z.union([account, z.literal('guest')]);

export type Account = z.infer<typeof account>;
export type Session = z.infer<typeof session>;

// A backup restored to another phone brings the file but not always its key. A store for each key means signing in again, not a crash.
const id = `session${sessionKey?.replace(/\W/g, '').slice(0, 3) ?? ''}`;

// Kept on the device, which is why signing in once is enough to open the app offline.
const { STORAGE_KEYS, setItem, removeItem } = createPreferences(
  { user: { session: { key: 'session', type: session } } },
  { id, encryptionKey: sessionKey },
);

export function useSession(): {
  session: Session | null;
  account: Account | undefined;
  error: HaversackError | null;
} {
  const { value, error } = useStorage(STORAGE_KEYS.user.session);
  return { session: value, account: value && value !== 'guest' ? value : undefined, error };
}

export function storeSession(next: Session | null): void {
  const { error } = next ? setItem(STORAGE_KEYS.user.session, next) : removeItem(STORAGE_KEYS.user.session);
  if (error) throw error;
}
