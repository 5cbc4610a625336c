import { HaversackError } from '../errors.ts';
import type { RejectionCode } from '../protocol/wire.ts';
import { isLive } from '../store/codec/record-codec.ts';
import type { Batch } from '../store/commit/batch.ts';
import type { Store } from '../store/commit/store.ts';
import { groupAsOne, keepGroupsSmall, whyNotAtomic } from '../store/ledger/groups.ts';
import { type RejectionEntry, rejectionLog } from '../store/ledger/logs.ts';
import { assertWritable } from '../store/ledger/space-table.ts';
import { isVisible } from '../store/records/row.ts';
import { DELETED, edit, isUnmet } from '../store/write/local-edit.ts';
import { currentRow } from '../store/write/trail.ts';
import { replay } from '../sync/merge/replay.ts';
import type { Consultation, Resolvers } from '../sync/merge/resolvers.ts';
import type { DirectAccess } from './access.ts';
import type { SpaceOption } from './collection.ts';
import { type AnyRecord, recordOf, requireTable } from './logged-record.ts';
import { type WatchableList, watchableList } from './watch-list.ts';

/** A change that the server refused. The collection shows the server's copy again; the user's is here. */
export interface Rejection {
  readonly id: string;
  readonly collection: string;
  readonly recordId: string;
  readonly space: string;
  /** Null if the change was a delete. */
  readonly record: AnyRecord | null;
  readonly code: RejectionCode;
  readonly message: string;
  readonly at: Date;
}

export interface Rejections extends WatchableList<Rejection> {
  /** Makes the change again, with the rest of its transaction. Pass `space` to save it elsewhere. */
  retry(id: string, options?: SpaceOption): Promise<void>;
  /** Forgets the change for good. */
  discard(id: string): Promise<void>;
}

async function describe(
  store: Store,
  { id, key, mine, code, message, at }: RejectionEntry,
): Promise<Rejection> {
  const record = await recordOf(store, key, mine);
  return {
    id,
    collection: key.collection,
    recordId: key.id,
    space: key.space,
    record,
    code,
    message,
    at: new Date(at),
  };
}

/** Repeats the refused edit on the record as it is now, so that later changes to other fields stay. */
async function redo(
  batch: Batch,
  { key, base, mine }: RejectionEntry,
  space: string,
  consultation: Consultation,
): Promise<void> {
  const { store } = batch;
  const { codec } = requireTable(store, key.collection);
  // A delete finds nothing in a space that the user has lost, and must not pass for done.
  await assertWritable(store, space);
  // In another space, a record with the same id is not the one that the user deleted.
  if (mine.text === null && space !== key.space) return;
  const row = space === key.space ? await currentRow(batch, key) : await batch.row({ ...key, space });
  if (row && row.space !== space) await assertWritable(store, row.space);
  // Clean-up may have dropped the record. The server then still has the copy that this was made on.
  const presumed = (row?.space ?? space) === key.space ? base : null;
  if (!isLive(mine)) {
    if (isVisible(row) || (isUnmet(row) && isLive(presumed)))
      edit(batch, row ?? key, row, DELETED, { presumed });
    return;
  }
  if (isVisible(row)) {
    if (await replay(batch, row, { space: key.space, from: base, to: mine }, 'change', consultation)) return;
    consultation.assertAnswered();
    const message = `The conflict function of "${key.collection}" has not answered for record "${key.id}". Nothing was changed; try again.`;
    throw new HaversackError('offline', message);
  }
  const opened = codec.read(key.id, mine, await store.keys(key.space));
  if (space !== key.space) codec.sealing.checkOpened(key.id, opened.stored);
  const checked = codec.opened(key.id, opened.stored, opened.secrets, opened.seen);
  edit(batch, { ...key, space }, row, codec.write(key.id, checked, await store.keys(space)), { presumed });
}

async function retry(
  access: DirectAccess,
  batch: Batch,
  id: string,
  space: string | undefined,
  consultation: Consultation,
): Promise<void> {
  const entry = await rejectionLog.get(batch.store, id);
  if (!entry)
    throw new HaversackError(
      'not-found',
      `There is no rejection "${id}". It may have been retried or discarded.`,
    );
  await access.ruled(batch, async () => {
    for (const member of await rejectionLog.list(batch.store, entry.family)) {
      await redo(batch, member, space ?? member.key.space, consultation);
      rejectionLog.remove(batch, member.id);
    }
  });
  consultation.assertAnswered();
  // Chained transactions that were refused together may be more than one push can hold.
  await (whyNotAtomic(batch) ? keepGroupsSmall(batch) : groupAsOne(batch));
}

export function createRejections(access: DirectAccess, resolvers: Resolvers): Rejections {
  const { store } = access;
  const load = async (): Promise<Rejection[]> =>
    Promise.all((await rejectionLog.list(store)).map((entry) => describe(store, entry)));
  return {
    ...watchableList(store, 'rejections', load),
    retry: (id, options) =>
      resolvers.consult((consultation) =>
        access.commit((batch) => retry(access, batch, id, options?.space, consultation), false),
      ),
    discard: (id) => store.write('remote', (batch) => rejectionLog.remove(batch, id)),
  };
}
