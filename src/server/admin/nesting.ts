import { AsyncLocalStorage } from 'node:async_hooks';
import { HaversackError } from '../../errors.ts';
import type { ServiceContext } from '../service/context.ts';

// A call that opens a second transaction inside the first would wait for a lock, or a connection, that the first holds.

const current = new AsyncLocalStorage<{ context: ServiceContext; open: boolean }>();

/** Runs the app's own code within a transaction on `context`. */
export async function within<T>(context: ServiceContext, work: () => T | Promise<T>): Promise<T> {
  const transaction = { context, open: true };
  try {
    return await current.run(transaction, work);
  } finally {
    transaction.open = false;
  }
}

/** The same context, but one that refuses to be used from inside `within`. */
export function refusingNesting(context: ServiceContext): ServiceContext {
  return {
    ...context,
    sql: {
      async transaction(mode, work) {
        const outer = current.getStore();
        if (!outer?.open || outer.context !== context) return context.sql.transaction(mode, work);
        throw new HaversackError(
          'invalid-argument',
          'Inside a transaction, use only the collections of its `tx`. Call the rest of `admin` before or after it.',
        );
      },
    },
  };
}
