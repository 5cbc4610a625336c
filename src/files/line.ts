import { HaversackError } from '../errors.ts';
import {
  DOWNLOAD_HEADER,
  HASH_HEADER,
  PART_BYTES,
  PART_TYPE,
  RECHECK_HEADER,
  UPLOAD_HEADER,
} from '../protocol/files.ts';
import type { Operations } from '../protocol/wire.ts';
import type { Home } from '../store/files/homes.ts';
import { Api, type Endpoint } from '../sync/api.ts';

/** A larger file must not keep the small ones waiting. */
export const LARGE_BYTES: number = 8 * PART_BYTES;
/** The most parts of one file that are under way at once. A slow line gets one, so that records still get through. */
const MAX_WINDOW = 4;
const QUICK_MS = 500;
const SLOW_MS = 2000;

export const isPassing = (error: unknown): boolean => error instanceof HaversackError && error.retryable;

export function hasCode(error: unknown, ...codes: HaversackError['code'][]): error is HaversackError {
  return error instanceof HaversackError && codes.includes(error.code);
}

/** A server from before files finds fault with their requests. */
export function orTooOld(error: unknown): never {
  if (!hasCode(error, 'invalid-argument') || !/FileKey|is not JSON/.test(error.message)) throw error;
  const message =
    'The sync server is too old to store files. Upgrade it; they stay on this device until then.';
  throw new HaversackError('unsupported', message, { cause: error });
}

export function fileKeyOf({ name, sealed, holder }: Home): Operations['offerFile']['input']['file'] {
  return sealed ? { name, ...holder } : { name };
}

/** The server, for the length of one transfer. */
export class Line {
  readonly api: Api;
  private readonly endpoint: Endpoint;

  constructor(endpoint: Endpoint) {
    this.endpoint = endpoint;
    this.api = new Api(endpoint);
  }

  /** Gives the parts that the server lacks. */
  offer(home: Home, size: number, erased: number | undefined): Promise<number[]> {
    const input = { spaceId: home.space, file: fileKeyOf(home), size, sealed: home.sealed, erased };
    return this.api.call('offerFile', input).catch(orTooOld);
  }

  async upload({ space, name }: Home, part: number, body: Uint8Array, hash: string): Promise<void> {
    const headers = {
      'content-type': PART_TYPE,
      [UPLOAD_HEADER]: `${space}/${name}/${part}`,
      [HASH_HEADER]: hash,
    };
    await this.api.send('upload', { headers, body, bytes: body.length * MAX_WINDOW });
  }

  async download({ space, name }: Home, part: number, recheck: boolean): Promise<Uint8Array> {
    const headers: Record<string, string> = { [DOWNLOAD_HEADER]: `${space}/${name}/${part}` };
    if (recheck) headers[RECHECK_HEADER] = '1';
    const request = {
      headers,
      body: '',
      bytes: part === 0 ? 0 : PART_BYTES * MAX_WINDOW,
      answerType: PART_TYPE,
    };
    return (await this.api.send('download', request).catch(orTooOld)) as Uint8Array;
  }

  /** Does `work` for each part, several at once if the line is quick. After a failure it starts no more. */
  async eachPart(parts: readonly number[], work: (part: number) => Promise<void>): Promise<void> {
    const { platform } = this.endpoint;
    const running = new Set<Promise<void>>();
    const failures: unknown[] = [];
    let window = 1;
    for (const part of parts) {
      while (running.size >= window) await Promise.race(running);
      if (failures.length > 0) break;
      const started = platform.now();
      const task: Promise<void> = work(part)
        .then(
          () => {
            const ms = platform.now() - started;
            window = ms > SLOW_MS ? 1 : Math.min(window + +(ms < QUICK_MS), MAX_WINDOW);
          },
          (error: unknown) => void failures.push(error),
        )
        .finally(() => running.delete(task));
      running.add(task);
    }
    await Promise.all(running);
    if (failures.length > 0) throw failures[0];
  }
}
