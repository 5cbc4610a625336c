import { base64urlnopad } from '@scure/base';
import { strFromU8 } from 'fflate';
import { HaversackError, toHaversackError } from '../errors.ts';
import type { SyncOptions } from './options.ts';

function subjectOf(token: string): unknown {
  try {
    return (JSON.parse(strFromU8(base64urlnopad.decode(token.split('.')[1]!))) as { sub?: unknown }).sub;
  } catch {
    // The server judges a token that we cannot read, and checks the user too.
    return undefined;
  }
}

/** The app's token, unless it is another user's: this database's records must never travel under that. */
export async function askForToken(options: SyncOptions, userId: string, refresh: boolean): Promise<string> {
  let token: unknown;
  try {
    token = await options.getToken({ refresh });
  } catch (error) {
    throw toHaversackError(error, 'offline', 'sync.getToken failed');
  }
  if (typeof token !== 'string' || !/^[\x21-\x7e]+$/.test(token)) {
    throw new HaversackError(
      'unauthorized',
      'sync.getToken gave no usable token. Sign the user in; unsent work is kept.',
    );
  }
  const subject = subjectOf(token);
  if (subject !== undefined && subject !== userId) {
    throw new HaversackError(
      'unauthorized',
      `The token is another user's. Open one database for each user; unsent work is kept.`,
    );
  }
  return token;
}
