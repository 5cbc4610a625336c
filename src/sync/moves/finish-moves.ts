import type { Batch } from '../../store/commit/batch.ts';
import { moveBack } from '../../store/integrity/move-along.ts';
import { isVisible, type Row } from '../../store/records/row.ts';
import { refusalOf } from '../../store/refusal.ts';
import { isUnborn, unsentTombstone } from '../../store/write/leave-behind.ts';
import { DELETED, edit } from '../../store/write/local-edit.ts';
import { markedVersion } from '../../store/write/trail.ts';

/**
 * Deletes each moved record's original once the server has the copy, and shows it again if the copy
 * is gone: rejected, or in `purged`, a space that this batch removes.
 */
export async function finishMoves(batch: Batch, purged?: string): Promise<void> {
  const refused: [Row, target: string][] = [];
  for (const stored of await batch.store.records.moving()) {
    const original = stored.space === purged ? undefined : await batch.row(stored);
    if (!original?.movedTo || original.text === null) continue;
    const { movedTo } = original;
    const copy = movedTo === purged ? undefined : await batch.row({ ...original, space: movedTo });
    if (copy && copy.queued !== null) continue;
    // A tombstone that this device did not write was there before the move.
    if (copy !== undefined && (copy.text !== null || copy.own)) {
      const tombstone = edit(batch, original, original, DELETED);
      const version = markedVersion(batch.store, original, movedTo, tombstone.version);
      batch.put(tombstone, { ...tombstone, version, movedTo });
    } else {
      batch.put(original, {
        ...original,
        movedTo: null,
        group: original.queued === null ? null : original.group,
      });
      if (movedTo !== purged) refused.push([original, movedTo]);
    }
  }
  for (const [original, target] of refused) {
    const [table, row] = [batch.store.tables.get(original.collection), batch.latest(original)];
    if (!table?.children.length || !isVisible(row)) continue;
    // What cannot return, for want of a key or a right, stays where it went.
    await batch.attempt(() => moveBack(batch, table, row, target)).catch(refusalOf);
  }
}

/** A record that moved before its first sync needs no delete. The space must have no unanswered push, which might hold it. */
export async function dropUnborn(batch: Batch, space: string): Promise<void> {
  for (const row of await batch.store.records.moving()) {
    if (row.space === space && row.text === null && isUnborn(row))
      batch.put(row, unsentTombstone(batch, row, row.movedTo!));
  }
}
