import { fingerprint } from './space-id.ts';

/** Stands for the app's own backend in stamps. */
export const BACKEND_USER = 'haversack:backend';

/** Stands for anyone who has been erased, in stamps and in shared conflict entries. */
export const ERASED_USER = 'haversack:erased';

/** The id that an erased user's entry has among a space's members, so that their devices are still told to drop it. */
export function erasedMemberId(userId: string): string {
  return `${ERASED_USER}:${fingerprint(userId)}`;
}
