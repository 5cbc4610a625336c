import { Mutex } from 'async-mutex';
import { HaversackError } from '../../errors.ts';
import type { WithDraft } from './create-collection.ts';
import type { Draft } from './draft.ts';

/** Gives `work` the draft for as long as it runs. Its calls take turns, so that each sees those before it. */
export async function runTransaction<T>(
  draft: Draft,
  work: (withDraft: WithDraft) => T | Promise<T>,
): Promise<T> {
  const turns = new Mutex();
  let open = true;
  try {
    return await work(async (_, call) => {
      if (open) return turns.runExclusive(() => call(draft));
      throw new HaversackError('closed', 'This transaction has ended. Await each of its calls inside it.');
    });
  } finally {
    open = false;
    // No statement may follow the connection back into the pool.
    await turns.runExclusive(() => {});
  }
}
