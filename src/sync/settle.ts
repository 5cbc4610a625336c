import type { Change, CommitRef, PushAnswer, Stamps, UnitResult } from '../protocol/wire.ts';
import type { Batch } from '../store/commit/batch.ts';
import { rebaseFollower } from '../store/ledger/followers.ts';
import { dropPush, type StoredPush, unansweredPushId } from '../store/ledger/pushes.ts';
import { queuePlace } from '../store/ledger/queue.ts';
import { dropAppliedSnapshots } from '../store/ledger/snapshots.ts';
import { hasUnsentEdit, type Row } from '../store/records/row.ts';
import { unpackStamps } from '../store/records/stamps.ts';
import { asServerHas, reject, withDependants } from './reject.ts';
import { waitForHolders } from './relations/wait-for-holders.ts';

/** The stamps that the server has given the change, which it does not send back. */
function stampsOf(
  { store }: Batch,
  { stamps, base, rev }: Row,
  sent: Change,
  at: number | undefined,
): string | null {
  if (at === undefined || sent.data === null) return null;
  const updated: Stamps = [at, store.userId!];
  if (rev === null || base === null || base.text === null) return JSON.stringify(updated);
  if (sent.version === base.version) return stamps;
  const { createdAt, createdBy } = unpackStamps(stamps);
  return JSON.stringify([...updated, createdAt, createdBy]);
}

async function confirmed(
  batch: Batch,
  row: Row,
  sent: Change,
  commit: CommitRef,
  requeue: boolean,
): Promise<Row> {
  const settled = { ...row, rev: commit.tag, seq: commit.seq, lost: false, echo: false };
  const copy = { text: sent.data, version: sent.version, schema: sent.schema };
  const sharedDefaults = row.needs === 'upload' && !hasUnsentEdit(row);
  if (row.version !== sent.version || (row.text !== sent.data && !sharedDefaults)) {
    // The record was edited after it was sent. What was sent is the base of that edit.
    if (row.text === null && sent.data !== null) await rebaseFollower(batch, row, row.base, copy);
    return { ...settled, base: copy, queued: requeue ? queuePlace(batch, row.collection) : row.queued };
  }
  const done = {
    ...settled,
    queued: null,
    base: null,
    group: null,
    movedTo: row.text === null ? null : row.movedTo,
  };
  return sharedDefaults || row.needs === 'check'
    ? { ...done, ...(await asServerHas(batch, row, copy)) }
    : done;
}

/** Records the answer to a push. Conflicts are left as they are, for the server's copies to be merged into. */
export async function settle(
  batch: Batch,
  space: string,
  push: StoredPush,
  { results, commit }: Pick<PushAnswer, 'results' | 'commit'>,
): Promise<void> {
  const { store } = batch;
  // Another process on the same file may have settled it first.
  if ((await unansweredPushId(store, space)) !== push.id) return;
  dropPush(batch, space);

  const allRows = await batch.rows(space, push.units.flat());
  const applied: Change[] = [];
  const refused: {
    pairs: { row: Row; sent: Change }[];
    result: Extract<UnitResult, { status: 'rejected' }>;
  }[] = [];
  let offset = 0;
  for (const [index, unit] of push.units.entries()) {
    const result = results[index];
    const pairs = unit.flatMap((sent) => {
      const row = allRows[offset++];
      return row && row.queued !== null ? [{ row, sent }] : [];
    });
    if (result?.status === 'applied' && commit) {
      for (const { row, sent } of pairs) {
        if (row.seq < commit.seq)
          batch.put(row, {
            ...(await confirmed(batch, row, sent, commit, push.snapshot === null)),
            stamps: stampsOf(batch, row, sent, result.at),
          });
        applied.push(sent);
      }
    } else if (result?.status === 'rejected') {
      refused.push({ pairs, result });
    }
  }
  for (const { pairs, result } of refused) {
    const rows = pairs.flatMap(({ row }) => batch.latest(row) ?? []);
    if (push.snapshot === null && (await waitForHolders(batch, rows, result.holders ?? []))) continue;
    // An edit made since may be what the server wants, so that gets its own try.
    if (push.snapshot !== null) await reject(batch, await withDependants(batch, rows), result);
    else if (pairs.every(({ row, sent }) => row.version === sent.version)) await reject(batch, rows, result);
  }
  await dropAppliedSnapshots(batch, space, applied);
}
