import { bytesToHex } from '@noble/hashes/utils.js';
import { HaversackError } from '../../errors.ts';
import { toStorageError } from '../sqlite-error.ts';
import type { Call, CallMessage, Reply } from './messages.ts';

export interface Route {
  postMessage(message: CallMessage): void;
}

interface Pending {
  readonly call: Call;
  readonly resolve: (value: never) => void;
  readonly reject: (error: unknown) => void;
  sent: boolean;
}

export function randomName(): string {
  return bytesToHex(crypto.getRandomValues(new Uint8Array(12)));
}

/** One connection's calls, each kept until it is answered so that a new leader can be sent it again. */
export class PendingCalls {
  readonly caller = randomName();
  private readonly pending = new Map<number, Pending>();
  private route: Route | undefined;
  private lastId = 0;

  send<T>(call: Call): Promise<T> {
    return new Promise((resolve, reject) => {
      const entry = { call, resolve, reject, sent: false };
      this.pending.set(++this.lastId, entry);
      this.post(this.lastId, entry);
    });
  }

  /** Without a route, calls wait. */
  reroute(route: Route | undefined): void {
    this.route = route;
    for (const [id, entry] of this.pending) this.post(id, entry);
  }

  readonly onReply = ({ data: { id, value, error } }: MessageEvent<Reply>): void => {
    const entry = this.pending.get(id);
    this.pending.delete(id);
    if (error) entry?.reject(new HaversackError(error.code, error.message));
    else entry?.resolve(value as never);
  };

  failAll(error: HaversackError): void {
    for (const { reject } of this.pending.values()) reject(error);
    this.pending.clear();
  }

  private post(id: number, entry: Pending): void {
    if (!this.route) return;
    try {
      this.route.postMessage({ from: this.caller, id, call: entry.call, resent: entry.sent });
      entry.sent = true;
    } catch (error) {
      this.pending.delete(id);
      entry.reject(toStorageError(error));
    }
  }
}
