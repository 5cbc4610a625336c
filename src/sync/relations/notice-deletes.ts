import { parentIdsOf } from '../../schema/relations.ts';
import { type Copy, copyOf } from '../../store/codec/copy.ts';
import { isLive } from '../../store/codec/record-codec.ts';
import type { Batch } from '../../store/commit/batch.ts';
import { bringBackFollowers, revivedBy } from '../../store/integrity/bring-back.ts';
import { mayBeRefused } from '../../store/integrity/cascade.ts';
import { byTable } from '../../store/integrity/local-rules.ts';
import { newOrphans } from '../../store/integrity/orphans.ts';
import { noteDeletions } from '../../store/ledger/deletions.ts';
import { type Follower, noteContest, noteFollowers } from '../../store/ledger/followers.ts';
import { keyOnly, logConflict } from '../../store/ledger/logs.ts';
import { fieldsOf } from '../../store/query/row-lookup.ts';
import { hasUnsentEdit, isVisible, placeOf, type Row, type RowChange } from '../../store/records/row.ts';
import { bindingChildren, bindingParents, type Edge, type Table } from '../../store/records/table.ts';
import { causeOf } from '../../store/write/trail.ts';

/** Under 'merge' a delete always wins, unless a child refuses it, or it was a cascade's and the record has another parent now. */
function mayOutliveDelete(table: Table): boolean {
  return (
    table.codec.definition.conflicts !== 'merge' || mayBeRefused(table) || bindingParents(table).length > 0
  );
}

/** Keeps the children that another device's cascade takes, in case this one saves their parent. */
function noteLostChildren(batch: Batch, table: Table, changes: readonly RowChange[]): void {
  const edges = bindingParents(table);
  const cascades = edges.filter(({ link }) => link.onDelete === 'cascade');
  const keepsCopies = cascades.some(({ target }) => mayOutliveDelete(target));
  const clears = edges.filter(({ link, target }) => link.onDelete === 'clear' && mayOutliveDelete(target));
  const followers: Follower[] = [];
  for (const { key, before, after } of changes) {
    if (!isVisible(before) || !after) continue;
    const follow = ({ link }: Edge, kept: readonly string[], was?: Copy): void => {
      for (const id of parentIdsOf(link, fieldsOf(before)).filter((each) => !kept.includes(each))) {
        const parent = { space: key.space, collection: link.parent, id };
        followers.push({ key: keyOnly(key), parent, link: link.name, heard: after.seq, was });
      }
    };
    if (isVisible(after) && after.seq > before.seq)
      for (const edge of clears) follow(edge, parentIdsOf(edge.link, fieldsOf(after)));
    const cause = after.queued === null ? causeOf(after) : undefined;
    if (cause === 'cascade' && keepsCopies) for (const edge of cascades) follow(edge, [], copyOf(before));
    // Its author is told. An unsent edit was logged when it was merged.
    if (cause === 'orphaned' && before.own && !hasUnsentEdit(before))
      logConflict(batch, key, 'resolved', { base: null, mine: before, theirs: after }, { unshared: true });
  }
  noteFollowers(batch, followers);
}

/** For a row with an unsent edit, before it is merged. If that keeps a parent from being deleted, its children come back. */
export function noticeContest(batch: Batch, row: Row, theirs: Row): void {
  const table = batch.store.tables.get(row.collection);
  if (table && bindingChildren(table).length > 0 && theirs.text === null && isLive(row) && isLive(row.base))
    noteContest(batch, { key: row, seq: theirs.seq });
}

/** Notes the deleted parents whose children the server's answer may have left behind. `settleOrphans` deals with them. */
export async function noticeDeletes(batch: Batch): Promise<void> {
  const { store } = batch;
  // The rule may have left the schema since the delete was made.
  await bringBackFollowers(batch, revivedBy(batch.changes));
  if (![...store.tables.values()].some((table) => bindingChildren(table).length > 0)) return;
  // Deleting a child again whose delete was rejected would never end.
  const rejected = new Set(batch.rejected.map(({ key }) => placeOf(key)));

  for (const [table, changes] of byTable(batch, batch.changes)) {
    if (bindingChildren(table).length > 0) {
      const keeps = mayBeRefused(table);
      const deletes = changes.filter(({ before, after }) => before?.text !== null && causeOf(after));
      noteDeletions(
        batch,
        deletes.map(({ key, before }) => ({
          key,
          seen: isLive(before),
          final: rejected.has(placeOf(key)),
          was: keeps && isLive(before) ? copyOf(before) : undefined,
        })),
        'REPLACE',
      );
    }
    if (bindingParents(table).length === 0) continue;
    noteLostChildren(batch, table, changes);
    const orphans = await newOrphans(
      batch,
      table,
      changes.filter(({ key }) => !rejected.has(placeOf(key))),
    );
    noteDeletions(
      batch,
      orphans.map(({ parent }) => ({ key: parent })),
      'IGNORE',
    );
  }
}
