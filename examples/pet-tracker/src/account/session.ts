import type { HaversackError } from 'haversack';
import { createPreferences } from 'haversack/preferences';
import { useStorage } from 'haversack/react';
import { z } from 'zod';
import { sessionStore } from './session-store';

const account = z.object({ id: z.string(), name: z.string(), email: z.string(), token: z.string() });
const session = z.union([account, z.literal('guest')]);

export type Account = z.infer<typeof account>;
export type Session = z.infer<typeof session>;

// Kept on the device, which is why signing in once is enough to open the app offline.
const { STORAGE_KEYS, setItem, removeItem } = createPreferences(
  { user: { session: { key: 'session', type: session } } },
  sessionStore,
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
