import type { SqlValue, Statement } from '../../platform/platform.ts';
import { decodeFields } from '../../schema/encoding.ts';
import { BY_KEY, type RowCodec } from './row-codec.ts';
import { INSERT_ROWS, insertRun, type Run, updateRun } from './row-sql.ts';
import { isVisible, type Row, type RowChange, viewOf } from './row.ts';
import type { Table } from './table.ts';

const RID = `(SELECT rid FROM records WHERE ${BY_KEY})`;

/** Gathers runs of the same SQL into one statement. */
class Runs {
  readonly statements: { sql: string; runs: SqlValue[][] }[] = [];

  add(run: Run): void {
    const statement = this.statements.find(({ sql }) => sql === run[0]);
    if (statement) statement.runs.push(run[1]);
    else this.statements.push({ sql: run[0], runs: [run[1]] });
  }
}

/** Whether the app would see a difference. */
export function changesView({ before, after }: RowChange): boolean {
  return viewOf(before) !== viewOf(after) || isVisible(before) !== isVisible(after);
}

/**
 * The SQL that applies changes to their rows and to the word indexes. With `rebuild`, rows are
 * written whole, to empty word indexes.
 */
export function rowStatements(
  codec: RowCodec,
  tables: ReadonlyMap<string, Table>,
  changes: Iterable<RowChange>,
  rebuild: boolean,
  inserts: 'singly' | 'together' = 'together',
): Statement[] {
  // A search entry is found through its row, so it goes before the row goes and comes after it comes.
  const unindex = new Runs();
  const write = new Runs();
  const index = new Runs();
  const fresh: Row[] = [];
  for (const change of changes) {
    const { before, after } = change;
    const { collection, id, space } = change.key;
    const content = rebuild || before?.text !== after?.text || changesView(change);
    if (!after) {
      write.add([`DELETE FROM records WHERE ${BY_KEY}`, [collection, id, space]]);
    } else if (!before) {
      if (fresh.push(after) === INSERT_ROWS || inserts === 'singly')
        write.add(insertRun(codec, fresh.splice(0)));
    } else {
      const run = updateRun(codec, before, after, content);
      if (run) write.add(run);
    }

    const table = content ? tables.get(collection) : undefined;
    if (!table?.wordIndexes.length) continue;
    const [old, now] = [rebuild ? undefined : before, after].map((row) =>
      isVisible(row) ? decodeFields(viewOf(row)) : undefined,
    );
    for (const { name, words } of table.wordIndexes) {
      const [was, is] = [old ? words(old) : '', now ? words(now) : ''];
      if (was === is) continue;
      if (was) unindex.add([`DELETE FROM ${name} WHERE rowid = ${RID}`, [collection, id, space]]);
      if (is)
        index.add([`INSERT INTO ${name} (rowid, words) VALUES (${RID}, ?)`, [collection, id, space, is]]);
    }
  }
  for (const row of fresh) write.add(insertRun(codec, [row]));
  return unindex.statements.concat(write.statements, index.statements);
}
