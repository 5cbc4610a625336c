import type { SpaceMember } from 'haversack';
import { createPreferences } from 'haversack/preferences';
import { useStorage } from 'haversack/react';
import { useEffect } from 'react';
import { z } from 'zod';
import { callServer } from '../account/api.ts';
import { useSession } from '../account/session.ts';

const { STORAGE_KEYS, getItem, setItem } = createPreferences({
  household: { names: { key: 'household.names', type: z.record(z.string(), z.string()) } },
});
const NAMES = STORAGE_KEYS.household.names;

/** Sync knows members by id alone. Their names come from the accounts, and are remembered for offline use. */
export function useMemberNames(members: readonly SpaceMember[]): Record<string, string> {
  const token = useSession().account?.token;
  const query = members.map(({ userId }) => `id=${encodeURIComponent(userId)}`).join('&');
  useEffect(() => {
    callServer<Record<string, string>>(`names?${query}`, token).then(
      (names) => setItem(NAMES, { ...getItem(NAMES).data, ...names }),
      () => {},
    );
  }, [query, token]);
  return useStorage(NAMES, { defaultValue: {} }).value;
}
