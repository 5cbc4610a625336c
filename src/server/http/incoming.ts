import type { IncomingHttpHeaders } from 'node:http';
import type { Readable } from 'node:stream';

/** What the routes need of a request. Node's own has it all. */
export interface Incoming extends Readable {
  readonly method?: string | undefined;
  readonly url?: string | undefined;
  readonly headers: IncomingHttpHeaders;
  /** What a framework's parser has made of the body. */
  readonly body?: unknown;
  readonly socket?: { readonly remoteAddress?: string | undefined };
}
