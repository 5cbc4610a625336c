import { type Client, createClient } from 'graphql-ws/client';
import type { Random } from '../platform/random.ts';
import { DOCUMENTS } from '../protocol/graphql.ts';
import type { Hint } from '../protocol/wire.ts';
import type { Endpoint } from './api.ts';
import { backoffMs } from './backoff.ts';
import { askForToken } from './token.ts';

const MAX_BACKOFF_MS = 30_000;
/** The code with which the server closes a socket whose token is wrong, or has ended. */
const TOKEN_REFUSED = 4403;
const PING_EVERY_MS = 30_000;
/** A socket that says nothing for this long after it is opened or pinged is dead, though it looks open. */
const SILENCE_MS = 20_000;

/**
 * graphql-ws stops listening to a socket that it terminates. One that was still connecting then
 * reports an error, and in Node an error that nobody hears ends the process.
 */
function withErrorListener(Socket: typeof WebSocket): typeof WebSocket {
  return new Proxy(Socket, {
    construct(_, [url, protocol]: [string, string]) {
      const socket = new Socket(url, protocol);
      socket.addEventListener('error', () => {});
      return socket;
    },
  });
}

/** Listens for the server's hints, and reconnects for as long as it is started. */
export class HintSocket {
  private readonly endpoint: Endpoint;
  private readonly random: Random;
  private readonly onHint: (hint: Hint) => void;
  /** Ends the current attempt, or the wait for the next. */
  private end: (() => void) | undefined;
  private failures = 0;
  /** An app that caches its token would give the same one again, and an idle device has no sync to renew it. */
  private tokenRefused = false;

  constructor(endpoint: Endpoint, random: Random, onHint: (hint: Hint) => void) {
    this.endpoint = endpoint;
    this.random = random;
    this.onHint = onHint;
  }

  /** Also drops a connection that may have died unnoticed, and cuts a wait short. */
  start(): void {
    this.stop();
    const { platform, options, userId } = this.endpoint;
    let client: Client | undefined;
    let ended = false;
    let cancelWatch = (): void => {};
    this.end = () => {
      ended = true;
      cancelWatch();
      client?.terminate();
      void Promise.resolve(client?.dispose()).catch(() => {});
    };
    const retry = (): void => {
      if (ended) return;
      this.stop();
      this.end = platform.setTimer(
        backoffMs(++this.failures, MAX_BACKOFF_MS, this.random),
        () => this.start(),
        true,
      );
    };
    const expectAnswer = (): void => {
      cancelWatch();
      cancelWatch = platform.setTimer(SILENCE_MS, retry, true);
    };

    const connect = async (): Promise<void> => {
      const [webSocketImpl, token] = await Promise.all([
        platform.webSocket(),
        askForToken(options, userId, this.tokenRefused),
      ]);
      if (ended) return;
      this.tokenRefused = false;
      client = createClient({
        url: options.url.replace(/^http/i, 'ws'),
        webSocketImpl: withErrorListener(webSocketImpl as typeof WebSocket),
        connectionParams: { token },
        retryAttempts: 0,
        keepAlive: PING_EVERY_MS,
        generateID: () => 'changes',
        on: {
          ping: (received) => void (received || ended || expectAnswer()),
          pong: (received) => void (received && cancelWatch()),
        },
      });
      // Hints are the same in both protocols, and every server speaks the first.
      const variables = { client: { protocol: 1, userId } };
      const next = ({ data }: { data?: { changes: Hint } | null }): void => {
        if (!data || ended) return;
        cancelWatch();
        this.failures = 0;
        this.onHint(data.changes);
      };
      const error = (cause: unknown): void => {
        if (!ended && (cause as { code?: unknown } | undefined)?.code === TOKEN_REFUSED)
          this.tokenRefused = true;
        retry();
      };
      client.subscribe<{ changes: Hint }>(
        { query: DOCUMENTS.changes, variables },
        { next, error, complete: retry },
      );
    };
    expectAnswer();
    connect().catch(retry);
  }

  /** The server has just answered a request, so a socket that is waiting to retry need not wait long. */
  hurry(): void {
    if (this.failures > 3) {
      this.failures = 3;
      this.start();
    }
  }

  stop(): void {
    this.end?.();
    this.end = undefined;
  }
}
