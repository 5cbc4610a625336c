import { PERSONAL_SPACE } from '../protocol/space-id.ts';
import { dropAudit } from '../store/commit/audit.ts';
import type { Batch } from '../store/commit/batch.ts';
import type { Store } from '../store/commit/store.ts';
import { bringBackFollowers } from '../store/integrity/bring-back.ts';
import { noteDeletedSpace } from '../store/ledger/deleted-spaces.ts';
import { dropSpaceDeletions } from '../store/ledger/deletions.ts';
import { conflictLog, setAsideLog } from '../store/ledger/logs.ts';
import { dropPush } from '../store/ledger/pushes.ts';
import { dropSpaceSnapshots } from '../store/ledger/snapshots.ts';
import { dropSpace, listSpaces, newSpace, type SpaceEntry, writeSpace } from '../store/ledger/space-table.ts';
import { dropSpaceWanted } from '../store/ledger/wanted.ts';
import { hasUnsentEdit, nameOf } from '../store/records/row.ts';
import { dropSpaceRecords } from '../store/records/sweeps.ts';
import { finishMoves } from './moves/finish-moves.ts';
import { logRejection } from './reject.ts';
import { sameEpoch } from './session.ts';

/**
 * Why the user has lost a space. With `restored` they were removed, and the server has also lost history. With `replaced`
 * the server is back on a history with an erasure, after one that lacked it.
 */
export type Loss = 'removed' | 'restored' | 'deleted' | 'erased' | 'replaced';

function messageOf(loss: Loss, name: string): string {
  if (loss === 'erased') return 'The account was erased, so this change was not saved.';
  if (loss === 'replaced') return 'The server went back to a backup, which may lack this change.';
  const cause = loss === 'deleted' ? `"${name}" was deleted` : `You are no longer a member of "${name}"`;
  return `${cause}, so this change was not saved there.`;
}

/** Removes a space's records, and all that sync keeps about them. */
export function dropContents(batch: Batch, id: string): void {
  dropSpaceRecords(batch, batch.store.tables.values(), id);
  for (const drop of [dropSpaceSnapshots, dropPush, dropSpaceWanted, dropSpaceDeletions]) drop(batch, id);
  batch.sweeping = true;
  batch.topics.add('spaces').add('set-aside').add('conflicts');
}

async function purgeIn(store: Store, batch: Batch, asked: SpaceEntry, loss: Loss): Promise<void> {
  const { id, name, role } = await sameEpoch(store, asked);
  const refusal = { code: 'forbidden', message: messageOf(loss, name) } as const;
  const sentToo = loss === 'restored' || loss === 'replaced';
  const own = await store.records.ownIn(id, sentToo);
  const edited = own.filter((row) => sentToo || hasUnsentEdit(row));
  const { rows = [], earlier = [] } = (await store.files?.leave(batch, id, sentToo)) ?? {};
  for (const row of [...earlier, ...new Map([...edited, ...rows].map((row) => [nameOf(row), row])).values()])
    await logRejection(
      batch,
      loss === 'erased' ? { ...row, base: null, held: null } : row,
      row.group ?? store.random.token(),
      refusal,
    );
  // A parent's delete that is rejected here may have taken children of other spaces.
  const deletes = own.flatMap((key) =>
    key.text === null && key.queued !== null ? [{ key, seq: Infinity }] : [],
  );
  await bringBackFollowers(batch, deletes, id);
  dropContents(batch, id);
  dropSpace(batch, id);
  if (loss === 'deleted' && role === 'owner') noteDeletedSpace(batch, id);
  await finishMoves(batch, id);
}

/**
 * Removes a space's records, and keeps the user's unsent edits and files as rejections. A server that was also
 * restored may lack their sent ones, so then those are kept too.
 */
export function purge(store: Store, asked: SpaceEntry, loss: Loss): Promise<void> {
  return store.write('remote', (batch) => purgeIn(store, batch, asked, loss));
}

/** The user was erased. Leaves the device as a new one, but for rejections. `erased` is the erasure's commit number. */
export async function purgeAll(
  store: Store,
  personal: SpaceEntry,
  erased: number | undefined,
): Promise<void> {
  const afresh = (batch: Batch): void =>
    writeSpace(batch, { ...newSpace(PERSONAL_SPACE, '', 'owner'), epoch: batch.tick, erased });
  // The device has been through this erasure, so its own writes are newer. They are kept, but nothing is offered
  // again: an older backup may have handed it erased records meanwhile.
  if (erased && erased <= (personal.erased ?? 0))
    return store.write('remote', async (batch) => {
      await purgeIn(store, batch, personal, 'replaced');
      afresh(batch);
    });
  for (const space of await listSpaces(store))
    if (space.id !== PERSONAL_SPACE) await purge(store, space, 'erased');
  // This comes last, so that a crash before it has the rest done again.
  await store.write('remote', async (batch) => {
    await purgeIn(store, batch, personal, 'erased');
    for (const log of [conflictLog, setAsideLog]) log.clear(batch);
    dropAudit(batch);
    afresh(batch);
  });
}
