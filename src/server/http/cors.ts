import { HaversackError } from '../../errors.ts';
import { DOWNLOAD_HEADER, HASH_HEADER, RECHECK_HEADER, UPLOAD_HEADER } from '../../protocol/files.ts';
import type { Incoming } from './incoming.ts';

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
export function allowsOrigin(cors: Cors, { headers: { origin, host } }: Incoming): boolean {
  return cors === '*' || origin === undefined || cors.includes(origin) || origin.split('://')[1] === host;
}

export function corsHeaders(cors: Cors, request: Incoming): Record<string, string> {
  const { origin } = request.headers;
  const headers: Record<string, string> = cors === '*' ? {} : { Vary: 'Origin' };
  if (origin === undefined || !allowsOrigin(cors, request)) return headers;
  headers['Access-Control-Allow-Origin'] = cors === '*' ? '*' : origin;
  headers['Access-Control-Expose-Headers'] = 'Retry-After';
  if (request.method !== 'OPTIONS') return headers;
  headers['Access-Control-Allow-Methods'] = 'POST';
  headers['Access-Control-Allow-Headers'] = ALLOWED_HEADERS;
  headers['Access-Control-Max-Age'] = '86400';
  return headers;
}
