import type { Authorize } from './service/context.ts';
import { after } from './timers.ts';

const TIMEOUT_MS = 10_000;

class AuthorizeTimeout extends Error {
  override readonly name = 'AuthorizeTimeout';
}

/** Takes the place of what `authorize` threw, which must not pass for one of our own refusals. */
class AuthorizeFailure extends Error {
  override readonly name: string;

  constructor(cause: unknown) {
    super(cause instanceof Error ? cause.message : '');
    this.name = `AuthorizeFailure(${cause instanceof Error ? cause.name : typeof cause})`;
    if (cause instanceof Error) this.stack = cause.stack;
  }
}

/** `authorize` runs under the space's lock, so it may not take for ever. */
export function guardAuthorize(authorize: Authorize): Authorize {
  return async (request) => {
    let cancel: (() => void) | undefined;
    try {
      const answer = authorize(request);
      if (typeof answer === 'boolean') return answer;
      const late = new Promise<never>((_, reject) => {
        cancel = after(TIMEOUT_MS, () => reject(new AuthorizeTimeout()));
      });
      return await Promise.race([answer, late]);
    } catch (cause) {
      throw new AuthorizeFailure(cause);
    } finally {
      cancel?.();
    }
  };
}
