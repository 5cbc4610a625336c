import { HaversackError } from '../errors.ts';

export const DEFAULT_TIMEOUT_MS = 20_000;

type Token = string | null | undefined;

export interface SyncOptions {
  /** The server's GraphQL endpoint. */
  url: string;
  /** Gives the user's JWT. Called at the start of each sync, and with `refresh` when the server has refused the last one. */
  getToken: (request: { refresh: boolean }) => Token | Promise<Token>;
  /** False syncs only on `now()`. The default is true. */
  auto?: boolean;
  fetch?: typeof fetch;
  /** False opens no WebSocket, so that others' changes arrive with the next sync. The default is true. */
  live?: boolean;
  /** The time between syncs when nothing else prompts one. The default is five minutes. */
  intervalMs?: number;
  /** How long a request, or a conflict function, may take. For a request it grows with an upload's size, and after each timeout. The default is 20 seconds. */
  timeoutMs?: number;
  /** With `'chosen'`, a shared space is only listed until `db.spaces.download`. The default is `'all'`. */
  spaces?: 'all' | 'chosen';
  /** Allows plain HTTP to another machine, for a phone on the local network. Never in production. */
  allowInsecureHttp?: boolean;
}

// React Native's URL class is incomplete, so this reads the address itself.
const ADDRESS = /^(https?):\/\/(\[[0-9a-f:.]+\]|[^\s/\\?#@:[\]]+)(?::\d+)?(?:[/?]\S*)?$/i;
const LOOPBACK = /^(?:localhost|127(?:\.\d{1,3}){3}|\[::1\])$/i;
/** Timers overflow past this. */
const MAX_DELAY_MS = 2 ** 31 - 1;

export function checkSyncOptions(options: SyncOptions): void {
  const refuse = (problem: string): never => {
    throw new HaversackError('invalid-argument', problem);
  };
  const [, scheme, host] =
    ADDRESS.exec(options.url) ?? refuse('sync.url must be an address such as https://example.com/graphql.');
  if (scheme!.toLowerCase() === 'http' && !LOOPBACK.test(host!) && !options.allowInsecureHttp) {
    refuse(
      `sync.url would send tokens and records to ${host} in the clear. Use https, or in development set sync.allowInsecureHttp.`,
    );
  }
  if (typeof options.getToken !== 'function')
    refuse(`sync.getToken must be a function that gives the user's token.`);
  if (![undefined, 'all', 'chosen'].includes(options.spaces))
    refuse(`sync.spaces must be 'all' or 'chosen'.`);
  for (const name of ['intervalMs', 'timeoutMs'] as const) {
    const ms = options[name];
    if (ms !== undefined && !(ms > 0 && ms <= MAX_DELAY_MS))
      refuse(`sync.${name} must be from 1 to ${MAX_DELAY_MS} milliseconds.`);
  }
}
