import type { IncomingMessage } from 'node:http';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { PublicError } from './public-error.ts';

const inflate = promisify(gunzip);
const utf8 = new TextDecoder('utf-8', { fatal: true });

function tooLarge(maxBytes: number): PublicError {
  return new PublicError('too-large', `The request is larger than ${maxBytes} bytes. Send less at a time.`);
}

function unreadable(message: string, status = 400): PublicError {
  return new PublicError('invalid-argument', message, status);
}

// Past the limit the rest is read and dropped. Closing the socket instead would often reach the
// client as a network error, before it has read why.
function collect(request: IncomingMessage, maxBytes: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let length = 0;
    const cutShort = (): void => reject(unreadable('The request ended early. Send it again.'));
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

/** Reads a JSON body of at most `maxBytes`, both as sent and once inflated. */
export async function readBody(
  request: IncomingMessage & { body?: unknown },
  maxBytes: number,
): Promise<unknown> {
  if (Number(request.headers['content-length']) > maxBytes) throw tooLarge(maxBytes);
  // A framework's body parser has been here first.
  if (request.readableEnded) return request.body;

  const encoding = request.headers['content-encoding']?.toLowerCase() ?? 'identity';
  if (encoding !== 'identity' && encoding !== 'gzip') {
    throw unreadable('Content-Encoding must be gzip, or absent.', 415);
  }
  let bytes = await collect(request, maxBytes);
  if (encoding === 'gzip') {
    bytes = await inflate(bytes, { maxOutputLength: maxBytes }).catch((error: NodeJS.ErrnoException) => {
      throw error.code === 'ERR_BUFFER_TOO_LARGE'
        ? tooLarge(maxBytes)
        : unreadable('The body is not valid gzip.');
    });
  }
  try {
    return JSON.parse(utf8.decode(bytes));
  } catch {
    throw unreadable('The body is not JSON in UTF-8.');
  }
}
