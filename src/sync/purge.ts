import type { Store } from '../store/commit/store.ts';
import { bringBackFollowers } from '../store/integrity/bring-back.ts';
import { dropSpaceDeletions } from '../store/ledger/deletions.ts';
import { dropPush } from '../store/ledger/pushes.ts';
import { dropSpaceSnapshots } from '../store/ledger/snapshots.ts';
import { dropSpace, type SpaceEntry } from '../store/ledger/space-table.ts';
import { dropSpaceWanted } from '../store/ledger/wanted.ts';
import { hasUnsentEdit, nameOf } from '../store/records/row.ts';
import { dropSpaceRecords } from '../store/records/sweeps.ts';
import { finishMoves } from './moves/finish-moves.ts';
import { logRejection } from './reject.ts';
import { sameEpoch } from './session.ts';

/**
 * The user is no longer a member. Removes the space's records, and keeps the user's unsent edits and files
 * as rejections. If the server was also restored, it may lack their sent ones, so those are kept too.
 */
export function purge(store: Store, asked: SpaceEntry, serverLostHistory: boolean): Promise<void> {
  return store.write('remote', async (batch) => {
    const { id, name } = await sameEpoch(store, asked);
    const refusal = {
      code: 'forbidden',
      message: `You are no longer a member of "${name}", so this change was not saved there.`,
    } as const;
    const own = await store.records.ownIn(id, serverLostHistory);
    const edited = own.filter((row) => serverLostHistory || hasUnsentEdit(row));
    const { rows = [], earlier = [] } = (await store.files?.leave(batch, id, serverLostHistory)) ?? {};
    for (const row of [
      ...earlier,
      ...new Map([...edited, ...rows].map((row) => [nameOf(row), row])).values(),
    ])
      await logRejection(batch, row, row.group ?? store.random.token(), refusal);
    // A parent's delete that is rejected here may have taken children of other spaces.
    const deletes = own.flatMap((key) =>
      key.text === null && key.queued !== null ? [{ key, seq: Infinity }] : [],
    );
    await bringBackFollowers(batch, deletes, id);
    dropSpaceRecords(batch, store.tables.values(), id);
    for (const drop of [dropSpaceSnapshots, dropPush, dropSpaceWanted, dropSpaceDeletions, dropSpace])
      drop(batch, id);
    batch.sweeping = true;
    batch.topics.add('spaces').add('set-aside').add('conflicts');
    await finishMoves(batch, id);
  });
}
