import type { DatabaseOptions } from 'haversack';
import { schema } from '../data/schema.ts';
import { SERVER_URL, callServer } from './api.ts';
import type { Account } from './session.ts';

/** Each user has a database of their own on the device, and so does the guest. */
export function localDatabase(userId?: string): DatabaseOptions<typeof schema> {
  return { name: 'pet-tracker', schema, userId };
}

export function syncedDatabase(account: Account): DatabaseOptions<typeof schema> {
  let token: string | undefined;
  const getToken = async ({ refresh }: { refresh: boolean }): Promise<string> => {
    if (refresh || !token) ({ token } = await callServer<{ token: string }>('sync-token', account.token));
    return token;
  };
  return {
    ...localDatabase(account.id),
    sync: { url: `${SERVER_URL}/graphql`, getToken, allowInsecureHttp: __DEV__ },
  };
}
