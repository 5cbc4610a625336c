import type { IncomingHttpHeaders } from 'node:http';
import {
  DOWNLOAD_HEADER,
  HASH_HEADER,
  PART_TYPE,
  RECHECK_HEADER,
  UPLOAD_HEADER,
} from '../../protocol/files.ts';
import { type AuditEvent, transferEvent } from '../audit.ts';
import { describeError, type Logger } from '../logger.ts';
import type { ServiceContext } from '../service/context.ts';
import { downloadPart, parseAddress, uploadPart } from '../service/files/parts.ts';
import type { Incoming } from './incoming.ts';
import { toPublicError } from './public-error.ts';
import { readBytes } from './read-body.ts';
import type { Reply } from './reply.ts';

/** Undefined for a request that names no part of a file. */
export type TransferRoute = (request: Incoming, userId: string) => Promise<Reply> | undefined;

// Only a POST with a token gets a part, so no link leads to one. These hold for a proxy that replays it.
const NEVER_A_PAGE = {
  'Content-Type': PART_TYPE,
  'Content-Disposition': 'attachment',
  'Content-Security-Policy': "sandbox; default-src 'none'",
};
/** A part is held whole, so this bounds what one user's transfers take of the memory. */
const AT_ONCE_PER_USER = 16;

const named = (headers: IncomingHttpHeaders): string | string[] | undefined =>
  headers[UPLOAD_HEADER] ?? headers[DOWNLOAD_HEADER];

export function createTransferRoute(
  context: ServiceContext,
  logger: Logger,
  audit: ((event: AuditEvent) => unknown) | undefined,
): TransferRoute {
  const turns = new Map<string, { running: number; waiting: (() => void)[] }>();

  async function inTurn<T>(userId: string, work: () => Promise<T>): Promise<T> {
    const own = turns.get(userId) ?? { running: 0, waiting: [] };
    turns.set(userId, own);
    if (own.running < AT_ONCE_PER_USER) own.running++;
    else await new Promise<void>((go) => own.waiting.push(go));
    return work().finally(() => {
      const next = own.waiting.shift();
      if (next) next();
      else if (--own.running === 0) turns.delete(userId);
    });
  }

  async function transfer(request: Incoming, userId: string): Promise<Reply> {
    const { headers } = request;
    const address = parseAddress(String(named(headers)));
    const operation = headers[UPLOAD_HEADER] === undefined ? 'download' : 'upload';
    let outcome = 'ok';
    try {
      if (operation === 'download') {
        const body = await downloadPart(context, userId, address, headers[RECHECK_HEADER] !== undefined);
        return { status: 200, body, headers: NEVER_A_PAGE };
      }
      const hash = String(headers[HASH_HEADER]);
      await uploadPart(context, userId, address, hash, (length) => readBytes(request, length));
      return { status: 200, body: '{"data":{"upload":true}}' };
    } catch (error) {
      const failure = toPublicError(error, logger);
      outcome = failure.code;
      throw failure;
    } finally {
      try {
        await audit?.(transferEvent(userId, operation, address, outcome));
      } catch (error) {
        logger.error({ error: describeError(error) }, 'audit failed');
      }
    }
  }

  return (request, userId) =>
    named(request.headers) === undefined ? undefined : inTurn(userId, () => transfer(request, userId));
}
