/** What went wrong, in a form that programs can rely on. Later releases may add codes. */
export type ErrorCode =
  | 'already-exists'
  | 'ambiguous-id'
  | 'closed'
  | 'corrupt'
  | 'forbidden'
  | 'in-use'
  | 'invalid-argument'
  | 'invalid-invitation'
  | 'migration-failed'
  | 'not-found'
  | 'offline'
  | 'quota-exceeded'
  | 'rate-limited'
  | 'server-error'
  | 'storage-error'
  | 'storage-full'
  | 'storage-unavailable'
  | 'sync-disabled'
  | 'too-large'
  | 'unauthorized'
  | 'unsent-work'
  | 'unsupported'
  | 'upgrade-required'
  | 'validation'
  | 'wrong-key';

/** One reason why a value was refused. */
export interface ValidationIssue {
  /** The field, with dots between levels. Empty for a rule about the whole record. */
  readonly path: string;
  readonly message: string;
}

export interface HaversackErrorOptions {
  cause?: unknown;
  issues?: readonly ValidationIssue[];
  retryAfterMs?: number;
}

const PASSING: readonly ErrorCode[] = ['offline', 'rate-limited', 'server-error'];

/** Every failure that Haversack reports. The message names the cause and the cure. */
export class HaversackError extends Error {
  override readonly name = 'HaversackError';
  readonly code: ErrorCode;
  /** True when waiting and trying again can be enough. */
  readonly retryable: boolean;
  /** For `validation`: each field at fault. */
  readonly issues: readonly ValidationIssue[];
  /** For `rate-limited`: how long the server asked us to wait. */
  readonly retryAfterMs: number | undefined;

  constructor(code: ErrorCode, message: string, options: HaversackErrorOptions = {}) {
    super(message, options.cause === undefined ? undefined : { cause: options.cause });
    this.code = code;
    this.retryable = PASSING.includes(code);
    this.issues = options.issues ?? [];
    this.retryAfterMs = options.retryAfterMs;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Keeps a `HaversackError` as it is, and wraps anything else under `code`. */
export function toHaversackError(error: unknown, code: ErrorCode, context: string): HaversackError {
  if (error instanceof HaversackError) return error;
  return new HaversackError(code, `${context}: ${messageOf(error)}`, { cause: error });
}
