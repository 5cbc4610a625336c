import { HaversackError } from '../errors.ts';
import type { Batch } from '../store/commit/batch.ts';
import type { Store } from '../store/commit/store.ts';
import { unansweredPushId } from '../store/ledger/pushes.ts';
import { hasQueue } from '../store/ledger/queue.ts';
import { requireSpace, type SpaceEntry, writeSpace } from '../store/ledger/space-table.ts';
import { dropContents } from './purge.ts';

async function hasUnsentWork(store: Store, batch: Batch, { id, frozen }: SpaceEntry): Promise<boolean> {
  if (frozen || (await hasQueue(store, id)) || (await unansweredPushId(store, id))) return true;
  if ((await store.records.moving()).some(({ space, movedTo }) => space === id || movedTo === id))
    return true;
  if (!store.files) return false;
  return (await store.files.isSource(id)) || (await store.files.leave(batch, id, false)).rows.length > 0;
}

/** Drops a space's records and files, and keeps it listed. */
export function offload(store: Store, id: string): Promise<void> {
  return store.write('remote', async (batch) => {
    const space = await requireSpace(store, id);
    if (space.offloaded) return;
    if (await hasUnsentWork(store, batch, space)) {
      const message = `"${space.name}" has work that the server has not confirmed. Sync, then offload it.`;
      throw new HaversackError('unsent-work', message);
    }
    dropContents(batch, id);
    writeSpace(batch, { ...space, offloaded: true, cursor: 0, backfills: {}, epoch: batch.tick });
  });
}

/** Has the next sync bring a space's records. */
export function hold(store: Store, id: string): Promise<void> {
  return store.write('local', async (batch) => {
    const space = await requireSpace(store, id);
    if (!space.offloaded) return;
    writeSpace(batch, { ...space, offloaded: undefined });
    batch.topics.add('spaces');
  });
}
