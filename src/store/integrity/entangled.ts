import { type UniqueKey, uniqueKeyOf } from '../../schema/unique-keys.ts';
import type { Batch } from '../commit/batch.ts';
import { fieldsOf, holdersOf } from '../query/row-lookup.ts';
import { isVisible, placeOf, type Row, type RowChange } from '../records/row.ts';
import { bindingChildren, bindingParents } from '../records/table.ts';
import { byTable } from './local-rules.ts';
import { newOrphans } from './orphans.ts';

/**
 * The places of those inserts and updates that `underRules` or a group has anything to say about, given the rows that
 * `batch` sees. The others can be left out of its sight, as long as they share no unique key among themselves.
 * `anyOpen` is whether a conflict is open, whose end may bring children back.
 */
export async function entangledAmong(
  batch: Batch,
  all: readonly RowChange[],
  anyOpen: boolean,
): Promise<Set<string>> {
  const places = new Set<string>();
  for (const [table, changes] of byTable(batch, all)) {
    const { definition } = table.codec;
    const isParent = bindingChildren(table).length > 0;
    const mayComeBack = anyOpen && bindingParents(table).length > 0;
    for (const { key, before } of changes) {
      if (before && (before.group || before.held || mayComeBack || (isParent && before.text === null)))
        places.add(placeOf(key));
    }
    for (const { child } of await newOrphans(batch, table, changes)) places.add(placeOf(child));

    for (const fields of definition.unique ?? []) {
      const keyOf = (row: Row | undefined): UniqueKey | undefined =>
        isVisible(row) ? uniqueKeyOf(definition, fields, fieldsOf(row)) : undefined;
      const takers: [place: string, key: UniqueKey][] = [];
      for (const { key, before, after } of changes) {
        const [had, has] = [keyOf(before), keyOf(after)];
        // The server may know it by yet another key, which decides the order of uploads.
        if ((had && had.text !== has?.text) || before?.base?.text) places.add(placeOf(key));
        else if (has && !had) takers.push([placeOf(key), has]);
      }
      const holders = await holdersOf(
        batch,
        table,
        takers.map(([, key]) => key),
      );
      for (const [place, { text }] of takers) if (holders.get(text)?.length) places.add(place);
    }
  }
  return places;
}
