import type { Cause } from '../../protocol/marks.ts';
import { decodeFields } from '../../schema/encoding.ts';
import { uniqueKeysOf } from '../../schema/unique-keys.ts';
import type { Batch } from '../commit/batch.ts';
import { FRONT_OF_QUEUE } from '../ledger/queue.ts';
import { fieldsOf } from '../query/row-lookup.ts';
import { isVisible, type Row } from '../records/row.ts';
import { bindingChildren, bindingParents, type Table } from '../records/table.ts';
import { withCause } from '../write/trail.ts';

// Work that is larger than a push uploads in pages, and other devices see what lies between them. So it goes in an order
// in which each page makes sense. The queue counts in commits; a fraction orders the rows of one.

/** A parent's delete goes after its children's changes, whatever their priority. */
export function markDelete(batch: Batch, tombstone: Row, cause: Cause, depth: number): Row {
  const isParent = bindingChildren(batch.store.tables.get(tombstone.collection)!).length > 0;
  const queued = isParent ? batch.tick + 1 / (depth + 2) : tombstone.queued;
  const marked = { ...withCause(batch.store, tombstone, cause), queued };
  batch.put(tombstone, marked);
  return marked;
}

/** The more collections lie above one, the later it goes. */
const LEVELS = 16;

/** A parent that takes a deleted one's place, or moves, goes before any child. */
export function sendFirst(batch: Batch, row: Row): Row {
  const above = new Set([batch.store.tables.get(row.collection)!]);
  if (bindingChildren([...above][0]!).length === 0) return row;
  for (const table of above) for (const { target } of bindingParents(table)) above.add(target);
  const first = { ...row, queued: FRONT_OF_QUEUE + Math.min(above.size, LEVELS - 1) / LEVELS };
  batch.put(row, first);
  return first;
}

/** A record that takes a unique key goes after the one that has it on the server. */
export function sendFreersFirst(batch: Batch, { codec }: Table, rows: readonly Row[]): void {
  const { definition } = codec;
  if (!definition.unique || rows.length < 2) return;
  const holders = new Map<string, Row>();
  for (const row of rows)
    for (const { text } of row.base?.text ? uniqueKeysOf(definition, decodeFields(row.base.text)) : [])
      holders.set(row.space + text, row);
  const freersOf = (row: Row): Row[] =>
    (isVisible(row) ? uniqueKeysOf(definition, fieldsOf(row)) : [])
      .flatMap(({ text }) => holders.get(row.space + text) ?? [])
      .filter((holder) => holder !== row);

  const order = new Set<Row>();
  const met = new Set<Row>();
  const stack = rows.filter((row) => freersOf(row).length > 0);
  for (let row; (row = stack[stack.length - 1]);) {
    if (met.has(row)) order.add(stack.pop()!);
    else stack.push(...(met.add(row), freersOf(row).filter((freer) => !met.has(freer))));
  }
  [...order].forEach((row, at) =>
    batch.put(row, { ...row, queued: batch.tick + (at + 1) / (order.size + 1) }),
  );
}
