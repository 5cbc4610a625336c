import { Readable } from 'node:stream';
import type { ReadableStream } from 'node:stream/web';
import type { Incoming } from './incoming.ts';
import { bodyTaken } from './read-body.ts';

/** It touches the body only once a route reads it, and never cancels it: that would cut off the answer too. */
async function* chunksOf(request: Request): AsyncGenerator<Uint8Array> {
  if (request.bodyUsed || request.body?.locked) throw bodyTaken();
  if (request.body) yield* (request.body as ReadableStream<Uint8Array>).values({ preventCancel: true });
}

export function fromFetch(request: Request): Incoming {
  const { host, pathname } = new URL(request.url);
  const headers = { host, ...Object.fromEntries(request.headers) };
  const stream = Readable.from(chunksOf(request), { objectMode: false }).on('error', () => {});
  return Object.assign(stream, { method: request.method, url: pathname, headers });
}
