import { gzipSync, strToU8 } from 'fflate';
import { HaversackError, messageOf, toHaversackError } from '../errors.ts';
import type { Platform } from '../platform/platform.ts';
import type { OperationName, Operations } from '../protocol/wire.ts';
import { Undelivered } from './blocked.ts';
import { negotiate } from './negotiate.ts';
import { DEFAULT_TIMEOUT_MS, type SyncOptions } from './options.ts';
import { type HttpAnswer, readAnswer } from './read-answer.ts';
import { askForToken } from './token.ts';

const MAX_PATIENCE = 16;
/** A weak signal's upload speed. */
const BYTES_PER_MS = 20;
const COMPRESS_FROM = 16 * 1024;
/** A proxy may cut off a body of this size, or refuse it in an answer that a browser hides for its lack of CORS headers. */
const SUSPECT_BYTES = 512 * 1024;
/** A longer Retry-After fails the sync at once, instead of keeping its caller waiting. */
const MAX_WAIT_MS = 30_000;

/** The server, and what earlier requests taught us about it. */
export interface Endpoint {
  readonly platform: Platform;
  readonly options: SyncOptions;
  readonly userId: string;
  /** Multiplies the timeout, so that a slow line gets through in the end. */
  patience: number;
  /** Set while the server has asked us to stay away. A timer ends it, since the device's clock may jump. */
  hold: { error: HaversackError; over: Promise<void>; cancel(): void } | undefined;
  /** When the server was last found to speak only protocol 1. */
  oldSince?: number | undefined;
}

export interface Request {
  readonly headers: Record<string, string>;
  readonly body: string | Uint8Array;
  /** How much the line must carry meanwhile, which lengthens the timeout. */
  readonly bytes: number;
  /** An answer of this type is read as bytes. */
  readonly answerType?: string;
}

/** The server's operations, for the length of one run of sync. */
export class Api {
  private readonly endpoint: Endpoint;
  private readonly onStop = new Set<(reason: HaversackError) => void>();
  private stopped: HaversackError | undefined;
  private token: string | undefined;

  constructor(endpoint: Endpoint) {
    this.endpoint = endpoint;
  }

  call<Name extends OperationName>(
    name: Name,
    input: Operations[Name]['input'],
  ): Promise<Operations[Name]['answer']> {
    const { endpoint } = this;
    return negotiate(endpoint, name, endpoint.platform.now(), async (protocol, query) => {
      const client = { protocol, userId: endpoint.userId };
      const json = JSON.stringify({ query, operationName: name, variables: { client, ...input } });
      const body = json.length < COMPRESS_FROM ? json : gzipSync(strToU8(json), { level: 1, mtime: 0 });
      const headers: Request['headers'] = { 'content-type': 'application/json' };
      if (typeof body !== 'string') headers['content-encoding'] = 'gzip';
      const bytes = typeof body === 'string' ? 0 : body.length;
      return (await this.send(name, { headers, body, bytes })) as Operations[Name]['answer'];
    });
  }

  /** Gives the operation's result, or the bytes of a part of a file. */
  async send(name: string, request: Request): Promise<unknown> {
    const { endpoint } = this;
    if (endpoint.hold) {
      if (endpoint.hold.error.retryAfterMs! > MAX_WAIT_MS) throw endpoint.hold.error;
      await this.untilStopped(endpoint.hold.over);
    }
    const token = (this.token ??= await this.askForToken(false));
    let answer = await this.post(request, token);
    if (answer.status === 401) {
      this.token = await this.askForToken(true);
      if (this.token !== token) answer = await this.post(request, this.token);
    }
    try {
      return answer.bytes ?? readAnswer(answer, name, endpoint.platform.now());
    } catch (error) {
      // Wrong invitation codes have a limit of their own, which is no reason to stop syncing.
      if (error instanceof HaversackError && error.retryAfterMs && name !== 'join') this.hold(error);
      throw error;
    }
  }

  /** Ends the requests under way, and refuses more. */
  stop(reason: HaversackError): void {
    this.stopped ??= reason;
    for (const listener of [...this.onStop]) listener(reason);
  }

  untilStopped<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.stopped) reject(this.stopped);
      this.onStop.add(reject);
      work.then(resolve, reject).finally(() => this.onStop.delete(reject));
    });
  }

  private hold(error: HaversackError): void {
    const { endpoint } = this;
    endpoint.hold?.cancel();
    let end = (): void => {};
    const over = new Promise<void>((resolve) => (end = resolve));
    const lift = (): void => {
      endpoint.hold = undefined;
      end();
    };
    const cancelTimer = endpoint.platform.setTimer(
      error.retryAfterMs!,
      lift,
      error.retryAfterMs! > MAX_WAIT_MS,
    );
    endpoint.hold = { error, over, cancel: () => (cancelTimer(), lift()) };
  }

  private askForToken(refresh: boolean): Promise<string> {
    const { options, userId } = this.endpoint;
    return this.inTime('sync.getToken', 0, () => askForToken(options, userId, refresh));
  }

  private post({ headers, body, bytes, answerType }: Request, token: string): Promise<HttpAnswer> {
    const { options, platform } = this.endpoint;
    const send = options.fetch ?? platform.fetch;
    return this.inTime('The server', bytes / BYTES_PER_MS, async (signal) => {
      try {
        // A redirect could lead the records to plain HTTP, or to a Wi-Fi sign-in page.
        const response = await send(options.url, {
          method: 'POST',
          headers: { ...headers, authorization: `Bearer ${token}` },
          body: body as BodyInit,
          signal,
          redirect: 'error',
        });
        const head = { status: response.status, retryAfter: response.headers.get('retry-after') };
        if (answerType && head.status === 200 && response.headers.get('content-type') === answerType)
          return { ...head, text: '', bytes: new Uint8Array(await response.arrayBuffer()) };
        return { ...head, text: await response.text() };
      } catch (error) {
        if (body.length >= SUSPECT_BYTES && !signal.aborted) {
          const message = `A request of ${body.length} bytes did not get through; unsent work is kept. If that lasts, a proxy may limit the size of requests: ${messageOf(error)}`;
          throw new Undelivered('offline', message, { cause: error });
        }
        throw toHaversackError(error, 'offline', 'The server cannot be reached; unsent work is kept');
      }
    });
  }

  /** Gives up on `work` even if it ignores the signal. */
  private async inTime<T>(
    who: string,
    extraMs: number,
    work: (signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    if (this.stopped) throw this.stopped;
    const { endpoint } = this;
    const ms = Math.round((endpoint.options.timeoutMs ?? DEFAULT_TIMEOUT_MS) * endpoint.patience + extraMs);
    const controller = new AbortController();
    let cancelTimer = (): void => {};
    const timeout = new Promise<never>((_, reject) => {
      cancelTimer = endpoint.platform.setTimer(ms, () => {
        endpoint.patience = Math.min(endpoint.patience * 2, MAX_PATIENCE);
        reject(new HaversackError('offline', `${who} did not answer in ${ms} ms; unsent work is kept.`));
      });
    });
    try {
      return await this.untilStopped(Promise.race([work(controller.signal), timeout]));
    } catch (error) {
      controller.abort();
      throw error;
    } finally {
      cancelTimer();
    }
  }
}
