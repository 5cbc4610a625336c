import { parentIdsOf } from '../../schema/relations.ts';
import type { Batch } from '../commit/batch.ts';
import { childrenNaming, fieldsOf, type VisibleRow } from '../query/row-lookup.ts';
import { isVisible, type Row, type RowChange } from '../records/row.ts';
import { bindingParents, type Edge, type Table } from '../records/table.ts';
import { causeOf } from '../write/trail.ts';

/** A child, and the tombstone of a parent that it names. */
export interface Orphan {
  readonly edge: Edge;
  readonly child: VisibleRow;
  readonly parent: Row;
}

/** A record that is set aside, or waits for a key, is not deleted. */
const isThere = ({ text, movedTo }: Row): boolean => text !== null && movedTo === null;

/**
 * The children that `tombstones` leave behind. A child of another space is one only if no record with that id is
 * left for it to mean. With `ownSpace`, one of the tombstone's own space is in any case.
 */
export async function orphansOf(
  batch: Batch,
  edge: Edge,
  tombstones: readonly Row[],
  ownSpace: boolean,
): Promise<Orphan[]> {
  const children = await childrenNaming(
    batch,
    edge,
    tombstones.map(({ id }) => id),
  );
  if (children.size === 0) return [];
  const sameId = await batch.rowsById(edge.link.parent, [...children.keys()]);
  return tombstones.flatMap((parent) => {
    const another = sameId.get(parent.id)?.some(isThere);
    return (children.get(parent.id) ?? [])
      .filter(({ space }) => !another || (ownSpace && space === parent.space))
      .map((child) => ({ edge, child, parent }));
  });
}

/** The changes that make a child name a parent which is known to be deleted. */
export async function newOrphans(
  batch: Batch,
  table: Table,
  changes: readonly RowChange[],
): Promise<Orphan[]> {
  const orphans: Orphan[] = [];
  for (const edge of bindingParents(table)) {
    const idsOf = (row: Row | undefined): string[] =>
      isVisible(row) ? parentIdsOf(edge.link, fieldsOf(row)) : [];
    const links = changes.flatMap(({ before, after }) => {
      const had = new Set(idsOf(before));
      return idsOf(after).flatMap((id) => (had.has(id) ? [] : [{ id, child: after as VisibleRow }]));
    });
    if (links.length === 0) continue;
    const parents = await batch.rowsById(edge.link.parent, [...new Set(links.map(({ id }) => id))]);
    for (const { id, child } of links) {
      const rows = parents.get(id) ?? [];
      const deleted = rows.some(isThere) ? [] : rows.filter((row) => causeOf(row));
      const parent = deleted.find(({ space }) => space === child.space) ?? deleted[0];
      if (parent) orphans.push({ edge, child, parent });
    }
  }
  return orphans;
}
