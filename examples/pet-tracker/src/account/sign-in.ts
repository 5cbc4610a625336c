import { deleteDatabase, openDatabase } from 'haversack';
import { discardDrafts } from 'haversack/forms';
import type { AuthValues } from 'haversack/ui';
import { OfflinePetStorageService } from '../data/offline-pet-storage-service.ts';
import { callServer } from './api.ts';
import { localDatabase } from './database-options.ts';
import { storeSession } from './session.ts';
import type { Account } from './session.ts';

export async function signIn({ mode, ...fields }: AuthValues, wasGuest: boolean): Promise<void> {
  const { token, user } = await callServer<{ token: string; user: Account }>(
    `auth/${mode}/email`,
    undefined,
    fields,
  );
  if (wasGuest) await adoptGuestPets(user.id);
  storeSession({ id: user.id, name: user.name, email: user.email, token });
}

async function adoptGuestPets(userId: string): Promise<void> {
  const guest = await openDatabase(localDatabase());
  try {
    const own = await openDatabase(localDatabase(userId));
    await new OfflinePetStorageService(own).adoptFrom(guest).finally(() => own.close());
  } finally {
    await guest.close();
  }
}

/** The user's database stays on the device, closed, so that unsent work is sent when they come back. */
export function signOut({ token }: Account): void {
  storeSession(null);
  // Offline, the server cannot be told. The device has forgotten the token either way.
  callServer('auth/sign-out', token).catch(() => {});
}

/** Also removes the user's database and drafts from the device. Without `force` it rejects with `unsent-work` if that would lose any. */
export async function signOutAndRemove(account: Account, force: boolean): Promise<void> {
  const { name, userId } = localDatabase(account.id);
  await deleteDatabase({ name, userId, force });
  signOut(account);
  discardDrafts(account.id);
}

/** Deletes the account and its pets on the server, and then on this device. */
export async function deleteAccount(account: Account, password: string): Promise<void> {
  await callServer('auth/delete-user', account.token, { password });
  await signOutAndRemove(account, true);
}
