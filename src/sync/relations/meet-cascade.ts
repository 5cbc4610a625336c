import { decodeFields } from '../../schema/encoding.ts';
import { valueAt } from '../../schema/field-paths.ts';
import { type Link, type OnDelete, parentIdsOf } from '../../schema/relations.ts';
import { sameValue, without } from '../../schema/values.ts';
import { copyOf } from '../../store/codec/copy.ts';
import { isLive, type LiveCopy } from '../../store/codec/record-codec.ts';
import type { Keys } from '../../store/codec/sealing.ts';
import type { Batch } from '../../store/commit/batch.ts';
import { closeConflict, logConflict } from '../../store/ledger/logs.ts';
import { dropSnapshots, snapshotsOf } from '../../store/ledger/snapshots.ts';
import type { Row } from '../../store/records/row.ts';
import { bindingParents, type Table } from '../../store/records/table.ts';
import { causeOf } from '../../store/write/trail.ts';

// What a cascade did to a child is nobody's edit of it, so the collection's strategy has no say. An edit that gives the child
// another parent prevails. Any other lasts just as long as the parent does.

/** The relations with that rule in which `edited` no longer names a parent that `base` did. */
function linksLeft(table: Table, rule: OnDelete, base: LiveCopy, edited: Row & LiveCopy, keys: Keys): Link[] {
  const { codec } = table;
  const links = bindingParents(table).flatMap(({ link }) => (link.onDelete === rule ? [link] : []));
  if (links.length === 0) return [];
  // Only a migration, which may have renamed the field, can need the keys.
  const [was, now] = [base, edited].map((copy) =>
    codec.migrates(copy) ? codec.read(edited.id, copy, keys).stored : decodeFields(copy.text),
  );
  return links.filter((link) => parentIdsOf(link, was!).some((id) => !parentIdsOf(link, now!).includes(id)));
}

/** Whether all that the row changes is to drop deleted parents, in a field that they have changed too. */
async function onlyClears(
  batch: Batch,
  table: Table,
  row: Row & LiveCopy,
  base: LiveCopy,
  theirs: LiveCopy,
  keys: Keys,
): Promise<boolean> {
  const [link, another] = linksLeft(table, 'clear', base, row, keys);
  if (!link || another) return false;
  const [was, mine, other] = [base, row, theirs].map((copy) => table.codec.read(row.id, copy, keys).stored);
  const [field] = link.by.keys as [string];
  if (link.by.keys.length > 1 || sameValue(valueAt(was!, [field]), valueAt(other!, [field]))) return false;
  const [had, has] = [parentIdsOf(link, was!), parentIdsOf(link, mine!)];
  if (has.some((id) => !had.includes(id)) || !sameValue(without(was!, [field]), without(mine!, [field])))
    return false;
  const dropped = had.filter((id) => !has.includes(id));
  const parents = await batch.rowsById(link.parent, dropped);
  return dropped.every((id) => parents.get(id)?.every((parent) => causeOf(parent)));
}

/** The row as it should be now, if a cascade made one of the two changes. */
export async function meetCascade(batch: Batch, row: Row, theirs: Row, keys: Keys): Promise<Row | undefined> {
  const { store } = batch;
  const table = store.tables.get(row.collection);
  if (!table || row.lost || theirs.aside !== null || bindingParents(table).length === 0) return undefined;
  const byCascade = (copy: Row): boolean => ['cascade', 'orphaned'].includes(causeOf(copy)!);
  const { base } = row;
  // A snapshot may hold an earlier edit, which must be merged.
  const yields =
    isLive(theirs) &&
    (byCascade(row) ||
      (isLive(row) &&
        isLive(base) &&
        row.held === null &&
        (await onlyClears(batch, table, row, base, theirs, keys)))) &&
    (await snapshotsOf(store, row)).length === 0;
  // The rule is applied again after the pull, if there is still cause.
  if (yields) return theirs;
  if (!byCascade(theirs) || !isLive(base)) return undefined;

  const moved = isLive(row) && row.held === null && linksLeft(table, 'cascade', base, row, keys).length > 0;
  if (moved && (await snapshotsOf(store, row)).length === 0)
    return {
      ...row,
      base: copyOf(theirs),
      rev: theirs.rev,
      seq: theirs.seq,
      version: theirs.version + 1,
      echo: false,
    };
  if (row.held !== null) await closeConflict(batch, row);
  else if (isLive(row)) logConflict(batch, row, 'resolved', { base, mine: row, theirs });
  dropSnapshots(batch, row);
  return theirs;
}
