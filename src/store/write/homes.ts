import { PERSONAL_SPACE } from '../../protocol/space-id.ts';
import { parentIdsOf } from '../../schema/relations.ts';
import type { Fields } from '../../schema/values.ts';
import type { Batch } from '../commit/batch.ts';
import { theOne } from '../query/found.ts';
import { holdsRecord, type Table } from '../records/table.ts';

interface NewRecord {
  readonly id: string;
  readonly fields: Fields;
}

/** The space for each new record that was given none: its parent's, or else the user's own. */
export async function homesOf(batch: Batch, table: Table, records: readonly NewRecord[]): Promise<string[]> {
  return (await parentSpacesOf(batch, table, records)).map((space) => space ?? PERSONAL_SPACE);
}

/**
 * The space of each record's parent, if the device has one. A parent that it cascades from comes first. A list of
 * parents, such as tags, does not count, lest it publish a private record.
 */
export async function parentSpacesOf(
  batch: Batch,
  table: Table,
  records: readonly NewRecord[],
): Promise<(string | undefined)[]> {
  const toOne = table.parents.filter(({ toMany }) => !toMany);
  const edges = [true, false].flatMap((first) =>
    toOne.filter(({ link }) => (link.onDelete === 'cascade') === first),
  );
  const homes: (string | undefined)[] = records.map(() => undefined);
  /** For a record whose parent is among these very records: the parent's place. */
  const leaders = new Map<number, number>();
  const places = new Map(
    edges.some(({ target }) => target === table) ? records.map(({ id }, at) => [id, at]) : [],
  );

  for (const { link, target } of edges) {
    const named = records.map(({ fields }, at) =>
      homes[at] || leaders.has(at) ? undefined : parentIdsOf(link, fields)[0],
    );
    const parents = await batch.rowsById(target.name, [...new Set(named.filter((id) => id !== undefined))]);
    for (const [at, id] of named.entries()) {
      if (id === undefined) continue;
      const rows = parents.get(id)?.filter((row) => holdsRecord(target, row)) ?? [];
      homes[at] = (rows.find(({ space }) => space === PERSONAL_SPACE) ?? theOne(target, id, rows))?.space;
      if (!homes[at] && target === table && places.has(id)) leaders.set(at, places.get(id)!);
    }
  }
  return records.map((_, start) => {
    const chain = new Set([start]);
    for (const at of chain) if (!homes[at] && leaders.has(at)) chain.add(leaders.get(at)!);
    const home = homes[[...chain].pop()!];
    // So that a long chain is walked once.
    for (const at of chain) {
      homes[at] = home;
      leaders.delete(at);
    }
    return home;
  });
}
