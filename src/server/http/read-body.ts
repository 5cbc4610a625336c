import type { Incoming } from './incoming.ts';
import { PublicError } from './public-error.ts';

export function tooLarge(maxBytes: number): PublicError {
  return new PublicError('too-large', `The request is larger than ${maxBytes} bytes. Send less at a time.`);
}

export function unreadable(message: string, status = 400): PublicError {
  return new PublicError('invalid-argument', message, status);
}

// Past the limit the rest is read and dropped. Closing the socket instead would often reach the
// client as a network error, before it has read why.
function collect(request: Incoming, maxBytes: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let length = 0;
    const cutShort = (error?: unknown): void =>
      reject(error instanceof PublicError ? error : unreadable('The request ended early. Send it again.'));
    const keep = (chunk: Buffer): void => {
      length += chunk.length;
      if (length <= maxBytes) return void chunks.push(chunk);
      chunks.length = 0;
      request.off('data', keep);
      reject(tooLarge(maxBytes));
    };
    if (request.destroyed) return cutShort();
    request.on('data', keep).on('error', cutShort);
    request.on('end', () => resolve(Buffer.concat(chunks)));
  });
}

export interface Body {
  /** The bytes as they were sent, or the value that a framework's JSON parser made of them. */
  content: Buffer | { parsed: unknown };
  gzipped: boolean;
}

/** Some gateways and parsers inflate a body and leave its header, or drop the header alone. No JSON starts with gzip's mark. */
const bodyOf = (bytes: Buffer): Body => ({ content: bytes, gzipped: bytes[0] === 0x1f && bytes[1] === 0x8b });

/** Not a 400, which would tell the device that its records are at fault. */
export function bodyTaken(): PublicError {
  return new PublicError(
    'server-error',
    "Something read the request's body before the sync handler, and did not leave it in request.body. Mount the handler ahead of body parsers; docs/server.md has recipes for Express, Fastify and Hono.",
    500,
  );
}

/** What a framework's body parser has left in `request.body`. */
function leftByParser(body: unknown): Body {
  if (body === undefined) throw bodyTaken();
  if (typeof body === 'string') return { content: Buffer.from(body), gzipped: false };
  if (!Buffer.isBuffer(body)) return { content: { parsed: body }, gzipped: false };
  return bodyOf(body);
}

/** Receives a body of at most `maxBytes`, as sent. */
export async function readBody(request: Incoming, maxBytes: number): Promise<Body> {
  if (Number(request.headers['content-length']) > maxBytes) throw tooLarge(maxBytes);
  if (request.readableEnded) return leftByParser(request.body);

  const encoding = request.headers['content-encoding']?.toLowerCase() ?? 'identity';
  if (encoding !== 'identity' && encoding !== 'gzip') {
    throw unreadable('Content-Encoding must be gzip, or absent.', 415);
  }
  return bodyOf(await collect(request, maxBytes));
}

/** The same for a part of a file, which is never compressed, whatever it looks like. */
export async function readBytes(request: Incoming, maxBytes: number): Promise<Buffer> {
  if (Number(request.headers['content-length']) > maxBytes) throw tooLarge(maxBytes);
  if (!request.readableEnded) return collect(request, maxBytes);
  if (Buffer.isBuffer(request.body)) return request.body;
  throw bodyTaken();
}
