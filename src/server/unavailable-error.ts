import { messageOf } from '../errors.ts';

/** Something that the server depends on has failed. It becomes a 503, so that devices try again later. */
export class UnavailableError extends Error {
  override readonly name = 'UnavailableError';
  readonly dependency: string;

  constructor(dependency: 'database' | 'key set' | 'file store', cause: unknown) {
    // Node reports a refused connection to a dual-stack host as an AggregateError with no message.
    const first: unknown = cause instanceof AggregateError ? cause.errors[0] : cause;
    super(`The ${dependency} failed: ${messageOf(first)}`, { cause });
    this.dependency = dependency;
  }
}
