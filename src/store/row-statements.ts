import type { SqlValue, Statement } from '../platform/platform.ts';
import { decodeFields } from '../schema/encoding.ts';
import { BY_KEY, INSERT_ROW, UPDATE_ROW, UPDATE_ROW_STATE } from './row-codec.ts';
import { isVisible, type Row, type RowChange } from './row.ts';
import { indexText } from './search-text.ts';
import type { Store } from './store.ts';

const RID = `(SELECT rid FROM records WHERE ${BY_KEY})`;

/** Gathers runs of the same SQL into one statement. */
class Runs {
  private readonly bySql = new Map<string, SqlValue[][]>();

  add(sql: string, params: SqlValue[]): void {
    const runs = this.bySql.get(sql);
    if (runs) runs.push(params);
    else this.bySql.set(sql, [params]);
  }

  statements(): Statement[] {
    return Array.from(this.bySql, ([sql, runs]) => ({ sql, runs }));
  }
}

export function changesContent({ before, after }: RowChange): boolean {
  return before?.text !== after?.text || isVisible(before) !== isVisible(after);
}

/**
 * The SQL that applies changes to their rows and to the search indexes. With `rebuild`, rows are
 * written whole, to an empty search index.
 */
export function rowStatements(store: Store, changes: Iterable<RowChange>, rebuild: boolean): Statement[] {
  // A search entry is found through its row, so it goes before the row goes and comes after it comes.
  const [unindex, write, index] = [new Runs(), new Runs(), new Runs()];
  for (const change of changes) {
    const { before, after } = change;
    const { collection, id, space } = change.key;
    const content = rebuild || changesContent(change);
    if (!after) write.add(`DELETE FROM records WHERE ${BY_KEY}`, [collection, id, space]);
    else
      write.add(
        !before ? INSERT_ROW : content ? UPDATE_ROW : UPDATE_ROW_STATE,
        store.rows.params(after, content || !before),
      );

    const table = content ? store.tables.get(collection) : undefined;
    if (!table?.searchTable) continue;
    const words = (row: Row | undefined): string =>
      isVisible(row) ? indexText(decodeFields(row.text), table.codec.definition.search) : '';
    const [was, is] = [rebuild ? '' : words(before), words(after)];
    if (was === is) continue;
    if (was) unindex.add(`DELETE FROM ${table.searchTable} WHERE rowid = ${RID}`, [collection, id, space]);
    if (is)
      index.add(`INSERT INTO ${table.searchTable} (rowid, words) VALUES (${RID}, ?)`, [
        collection,
        id,
        space,
        is,
      ]);
  }
  return [...unindex.statements(), ...write.statements(), ...index.statements()];
}
