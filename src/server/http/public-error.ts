import { GraphQLError } from 'graphql';
import { type ErrorCode, HaversackError } from '../../errors.ts';
import { describeError, type Logger } from '../logger.ts';
import { UnavailableError } from '../unavailable-error.ts';

const STATUS: Partial<Record<ErrorCode, number>> = {
  unauthorized: 401,
  'too-large': 413,
  'rate-limited': 429,
};

/** An error that a client may see, with the HTTP status that goes with it. */
export class PublicError extends GraphQLError {
  readonly code: ErrorCode;
  readonly status: number;
  readonly retryAfterMs: number | undefined;

  constructor(code: ErrorCode, message: string, status: number = STATUS[code] ?? 200, retryAfterMs?: number) {
    super(message, { extensions: retryAfterMs === undefined ? { code } : { code, retryAfterMs } });
    this.code = code;
    this.status = status;
    this.retryAfterMs = retryAfterMs;
  }
}

/** Passes on our own refusals. Anything else is logged, and masked. */
export function toPublicError(error: unknown, logger: Logger): PublicError {
  if (error instanceof PublicError) return error;
  if (error instanceof HaversackError) {
    return new PublicError(error.code, error.message, undefined, error.retryAfterMs);
  }
  logger.error({ error: describeError(error) }, 'request failed');
  return error instanceof UnavailableError
    ? new PublicError(
        'server-error',
        `The server cannot reach its ${error.dependency}. Try again shortly.`,
        503,
      )
    : new PublicError('server-error', 'The server failed; its log has the cause. Try again shortly.', 500);
}

const LONGEST_MESSAGE = 500;

/** For errors that GraphQL itself raises, which can quote a whole variable. */
export function fromGraphQLError(error: GraphQLError): PublicError {
  const ours = [error, error.originalError].find((candidate) => candidate instanceof PublicError);
  if (ours) return ours;
  const { message } = error;
  const half = LONGEST_MESSAGE / 2;
  const short =
    message.length > LONGEST_MESSAGE ? `${message.slice(0, half)}…${message.slice(-half)}` : message;
  return new PublicError('invalid-argument', short, 400);
}
