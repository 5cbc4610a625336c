import { type ErrorCode, HaversackError } from '../errors.ts';
import { isPlainObject } from '../schema/values.ts';
import { Undelivered } from './blocked.ts';

export interface HttpAnswer {
  readonly status: number;
  readonly retryAfter: string | null;
  readonly text: string;
  /** In place of `text`, when the answer is a part of a file. */
  readonly bytes?: Uint8Array;
}

const SERVER_CODES: readonly unknown[] = [
  'corrupt',
  'forbidden',
  'invalid-argument',
  'invalid-invitation',
  'not-found',
  'quota-exceeded',
  'rate-limited',
  'server-error',
  'too-large',
  'unauthorized',
  'unsupported',
  'upgrade-required',
] satisfies ErrorCode[];
const BY_STATUS: Record<number, ErrorCode> = {
  401: 'unauthorized',
  404: 'unsupported',
  405: 'unsupported',
  429: 'rate-limited',
};
const MAX_RETRY_AFTER_MS = 60 * 60_000;

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function retryAfterMs(header: string | null, now: number): number | undefined {
  if (!header) return undefined;
  const ms = /^\s*[\d.]+\s*$/.test(header) ? Number(header) * 1000 : Date.parse(header) - now;
  return Number.isNaN(ms) ? undefined : Math.min(Math.max(ms, 0), MAX_RETRY_AFTER_MS);
}

/** The operation's result, or the error that the answer amounts to. */
export function readAnswer(
  { status, retryAfter, text }: HttpAnswer,
  operation: string,
  now: number,
): unknown {
  const body = parse(text);
  const { data, errors } = isPlainObject(body) ? body : { data: undefined, errors: undefined };
  const error: unknown = Array.isArray(errors) ? errors[0] : undefined;
  if (status === 200 && error === undefined && isPlainObject(data) && data[operation] != null)
    return data[operation];

  const options = { retryAfterMs: retryAfterMs(retryAfter, now) };
  const stated =
    isPlainObject(error) &&
    isPlainObject(error.extensions) &&
    SERVER_CODES.includes(error.extensions.code) &&
    error.extensions.code;
  if (status === 413 && !stated) {
    const message = `A proxy in front of the sync server refused the request as too large (HTTP 413). Raise its limit, such as nginx's client_max_body_size, to the server's.`;
    throw new Undelivered('too-large', message);
  }
  // A device's push is well formed, so this is a verdict on what happened to it, and not on its records.
  if (operation === 'push' && stated === 'invalid-argument' && (status === 400 || status === 415)) {
    const message = `The sync server could not read the request, so a proxy may have altered it. Have it pass gzipped bodies on as they are. ${String((error as { message?: unknown }).message)}`;
    throw new Undelivered('invalid-argument', message);
  }
  if (isPlainObject(error)) {
    const code =
      (stated as ErrorCode) || BY_STATUS[status] || (status === 400 ? 'unsupported' : 'server-error');
    throw new HaversackError(code, String(error.message), options);
  }
  const code = BY_STATUS[status] ?? (status >= 500 && status !== 511 ? 'server-error' : 'offline');
  const cure =
    code === 'unsupported'
      ? 'Check sync.url.'
      : 'It may be a Wi-Fi sign-in page or a proxy; unsent work is kept.';
  throw new HaversackError(
    code,
    `The answer (HTTP ${status}) did not come from a sync server. ${cure}`,
    options,
  );
}
