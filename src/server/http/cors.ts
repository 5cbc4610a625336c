import type { IncomingMessage, ServerResponse } from 'node:http';
import { HaversackError } from '../../errors.ts';
import { DOWNLOAD_HEADER, HASH_HEADER, RECHECK_HEADER, UPLOAD_HEADER } from '../../protocol/files.ts';

const ALLOWED_HEADERS = [
  'Authorization, Content-Type, Content-Encoding',
  UPLOAD_HEADER,
  DOWNLOAD_HEADER,
  HASH_HEADER,
  RECHECK_HEADER,
].join(', ');

/** The origins whose pages may call the server: `'*'`, or a list such as `['https://app.example.com']`. */
export type Cors = '*' | readonly string[];

export function checkCors(cors: Cors): void {
  const isOrigin = (origin: unknown): boolean =>
    typeof origin === 'string' && /^[a-z][\w+.-]*:\/\/[^/*]+$/.test(origin);
  if (cors === '*' || (Array.isArray(cors) && cors.every(isOrigin))) return;
  throw new HaversackError(
    'invalid-argument',
    '`cors` must be "*", or a list of origins with no path or trailing slash, such as ["https://app.example.com"].',
  );
}

/** A request without an origin is not from a browser. React Native gives sockets the server's own. */
export function allowsOrigin(cors: Cors, { headers: { origin, host } }: IncomingMessage): boolean {
  return cors === '*' || origin === undefined || cors.includes(origin) || origin.split('://')[1] === host;
}

export function setCorsHeaders(cors: Cors, request: IncomingMessage, response: ServerResponse): void {
  const { origin } = request.headers;
  if (cors !== '*') response.appendHeader('Vary', 'Origin');
  if (origin === undefined || !allowsOrigin(cors, request)) return;
  response.setHeader('Access-Control-Allow-Origin', cors === '*' ? '*' : origin);
  response.setHeader('Access-Control-Expose-Headers', 'Retry-After');
  if (request.method !== 'OPTIONS') return;
  response.setHeader('Access-Control-Allow-Methods', 'POST');
  response.setHeader('Access-Control-Allow-Headers', ALLOWED_HEADERS);
  response.setHeader('Access-Control-Max-Age', '86400');
}
