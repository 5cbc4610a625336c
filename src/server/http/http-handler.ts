import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { finished } from 'node:stream/promises';
import { promisify } from 'node:util';
import { constants, gzip } from 'node:zlib';
import { PART_TYPE } from '../../protocol/files.ts';
import type { Authenticate } from '../auth.ts';
import { HEAP_BYTES, type ServerLimits } from '../limits.ts';
import { describeError, type Logger } from '../logger.ts';
import type { Metrics } from '../metrics.ts';
import type { RateLimit } from '../rate-limit.ts';
import type { Sql } from '../sql/sql.ts';
import { createBodyBudget } from './body-budget.ts';
import { type Cors, corsHeaders } from './cors.ts';
import { fromFetch } from './from-fetch.ts';
import type { GraphQLEngine } from './graphql-engine.ts';
import type { Incoming } from './incoming.ts';
import { PublicError, toPublicError } from './public-error.ts';
import { readBody } from './read-body.ts';
import type { Reply } from './reply.ts';
import type { TransferRoute } from './transfer-route.ts';
import { withParsedBody } from './with-parsed-body.ts';

/** What both transports need. */
export interface TransportParts {
  authenticate: Authenticate;
  engine: GraphQLEngine;
  requests: RateLimit;
  limits: ServerLimits;
  cors: Cors;
  logger: Logger;
  metrics: Metrics;
}

/** Whether `GET /metrics` answers, and if so which bearer token it wants. */
export type MetricsAccess = boolean | { token: string };

export interface HttpHandler {
  handle(request: IncomingMessage, response: ServerResponse): void;
  fetch(request: Request): Promise<Response>;
  /** Turns new requests away, and resolves once those in flight are answered. */
  drain(): Promise<void>;
}

const compress = promisify(gzip);
// A body is held as text, as parsed and as SQL parameters, at up to two bytes a character.
const HEAP_PER_BODY_BYTE = 12;
const WORTH_COMPRESSING = 1024;
const ACCEPTS_GZIP = /(^|,)\s*gzip\s*(,|$|;\s*q=(1|0\.0*[1-9]))/i;

const bearerOf = (request: Incoming): string | undefined =>
  /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

function toReply(error: PublicError): Reply {
  const headers: Record<string, string> = {};
  if (error.retryAfterMs !== undefined) headers['Retry-After'] = String(Math.ceil(error.retryAfterMs / 1000));
  if (error.status === 401) headers['WWW-Authenticate'] = 'Bearer';
  if (error.status === 405) headers['Allow'] = 'POST, OPTIONS';
  return { status: error.status, body: JSON.stringify({ errors: [error] }), headers };
}

export function createHttpHandler(
  parts: TransportParts,
  sql: Sql,
  metricsAccess: MetricsAccess,
  transfer: TransferRoute,
): HttpHandler {
  const { authenticate, engine, requests, limits, cors, logger, metrics } = parts;
  const inFlight = new Set<Promise<unknown>>();
  const reserve = createBodyBudget(HEAP_BYTES / HEAP_PER_BODY_BYTE, limits.requestBytes);
  let stopping = false;
  let healthCheck: Promise<unknown> | undefined;

  async function health(): Promise<Reply> {
    // Anyone may ask, so those who ask together share one query.
    healthCheck ??= sql
      .transaction('read', (query) => query('select 1'))
      .finally(() => (healthCheck = undefined));
    await healthCheck;
    return { status: 200, body: '{"status":"ok"}' };
  }

  async function scrape(request: Incoming): Promise<Reply> {
    if (typeof metricsAccess === 'object') {
      const matches = timingSafeEqual(digest(bearerOf(request) ?? ''), digest(metricsAccess.token));
      if (!matches)
        throw new PublicError('unauthorized', 'Send the metrics token as "Authorization: Bearer <token>".');
    }
    const { registry } = metrics;
    return { status: 200, body: await registry.metrics(), headers: { 'Content-Type': registry.contentType } };
  }

  async function route(request: Incoming): Promise<Reply> {
    const { method, url = '' } = request;
    if (method === 'OPTIONS') return { status: 204, body: '' };
    if (stopping) throw new PublicError('server-error', 'The server is stopping. Try again shortly.', 503);
    if (method === 'POST') {
      // A body is read only for a known user who is within the rate.
      const { userId } = await authenticate(bearerOf(request));
      await requests.take(userId);
      const part = transfer(request, userId);
      if (part) return part;
      const result = await withParsedBody(
        await readBody(request, limits.requestBytes),
        limits,
        (bytes) => reserve(userId, bytes),
        (params) => engine.execute(params, { userId }),
      );
      // As bytes, which are off the heap while they wait to be compressed and read.
      return { status: 200, body: Buffer.from(JSON.stringify(result)) };
    }
    // Only the path's end counts, so that the handler works wherever it is mounted.
    const page = method === 'GET' || method === 'HEAD' ? url.split('?')[0]!.split('/').at(-1) : undefined;
    if (page === 'health') return health();
    if (page === 'metrics' && metricsAccess) return scrape(request);
    throw new PublicError('invalid-argument', 'This is a Haversack sync server. Send GraphQL by POST.', 405);
  }

  async function answer(request: Incoming): Promise<Required<Reply> & { body: Uint8Array }> {
    const reply = await route(request).catch((error: unknown) => toReply(toPublicError(error, logger)));
    let body = typeof reply.body === 'string' ? Buffer.from(reply.body) : reply.body;
    const headers: Record<string, string> = {
      'Content-Type': 'application/json; charset=utf-8',
      'Cache-Control': 'no-store',
      'X-Content-Type-Options': 'nosniff',
      ...corsHeaders(cors, request),
      ...reply.headers,
    };
    const compressible = body.length >= WORTH_COMPRESSING && headers['Content-Type'] !== PART_TYPE;
    if (compressible && ACCEPTS_GZIP.test(String(request.headers['accept-encoding']))) {
      body = await compress(body, { level: constants.Z_BEST_SPEED });
      headers['Content-Encoding'] = 'gzip';
    }
    if (body.length > 0) headers['Content-Length'] = String(body.length);
    metrics.responses.inc({ status: reply.status });
    if (reply.status >= 400)
      logger.info({ status: reply.status, address: request.socket?.remoteAddress }, 'refused');
    return { status: reply.status, headers, body };
  }

  async function respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { status, headers, body } = await answer(request);
    const { Vary: vary, ...rest } = headers;
    // The app's own middleware may have set one.
    if (vary) response.appendHeader('Vary', vary);
    if (stopping) rest['Connection'] = 'close';
    // A client that has gone away is no failure of ours.
    await finished(response.writeHead(status, rest).end(body)).catch(() => {});
  }

  async function respondToFetch(request: Request): Promise<Response> {
    const incoming = fromFetch(request);
    // What is left of a body that was refused is for the runtime to drop.
    const { status, headers, body } = await answer(incoming).finally(() => incoming.destroy());
    const empty = body.length === 0 || request.method === 'HEAD';
    return new Response(empty ? null : (body as Uint8Array<ArrayBuffer>), { status, headers });
  }

  function track<T>(work: Promise<T>, onFailure: () => T): Promise<T> {
    const tracked = work
      .catch((error: unknown) => {
        logger.error({ error: describeError(error) }, 'could not answer');
        return onFailure();
      })
      .finally(() => inFlight.delete(tracked));
    inFlight.add(tracked);
    return tracked;
  }

  return {
    handle: (request, response) => void track(respond(request, response), () => void response.destroy()),
    fetch: (request) => track(respondToFetch(request), () => new Response(null, { status: 500 })),
    async drain() {
      stopping = true;
      await Promise.all(inFlight);
    },
  };
}
