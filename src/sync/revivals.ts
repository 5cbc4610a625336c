import type { PushAnswer } from '../protocol/wire.ts';
import type { Batch } from '../store/commit/batch.ts';
import { logConflict } from '../store/ledger/logs.ts';
import { type StoredPush, unansweredPushId } from '../store/ledger/pushes.ts';
import type { SpaceEntry } from '../store/ledger/space-table.ts';
import { isVisible } from '../store/records/row.ts';

/**
 * A new record beats a tombstone without a word. But one whose push had no answer may be the very record that was
 * deleted: a restore can lose the receipt, while another device gives the record back. So that is logged.
 */
export async function logRevivals(
  batch: Batch,
  space: SpaceEntry,
  push: StoredPush,
  { results }: PushAnswer,
): Promise<void> {
  const met = results.flatMap((result) => (result.status === 'conflict' ? result.current : []));
  const tombstones = met.filter(({ data, seq }) => data === null && seq > space.cursor);
  if (tombstones.length === 0 || (await unansweredPushId(batch.store, space.id)) !== push.id) return;
  for (const [index, row] of (await batch.rows(space.id, tombstones)).entries()) {
    const { version, schema } = tombstones[index]!;
    if (isVisible(row) && row.queued !== null && !row.lost && !row.base?.text)
      logConflict(
        batch,
        row,
        'resolved',
        { base: null, mine: row, theirs: { text: null, version, schema } },
        { unshared: true },
      );
  }
}
