import type { RecordKey } from '../../protocol/wire.ts';
import { BY_KEY } from '../records/row-codec.ts';
import type { RowKey } from '../records/row.ts';
import type { SqlReader, SqlWriter } from '../sql.ts';

// Records to fetch again by id. The server's copy of each has yet to be taken in, so its row does not upload.

/** A page of them, in the order of their keys. With `queuedOnly`, those that hold up unsent work. */
export async function readWanted(
  store: SqlReader,
  space: string,
  after: RecordKey | undefined,
  limit: number,
  queuedOnly: boolean,
): Promise<RecordKey[]> {
  const queued = `EXISTS (SELECT 1 FROM records r WHERE r.collection = w.collection AND r.id = w.id AND r.space = w.space AND r.queued IS NOT NULL)`;
  const rows = await store.query(
    `SELECT collection, id FROM wanted w WHERE space = ? AND (collection, id) > (?, ?) AND ${queuedOnly ? queued : 1}
     ORDER BY collection, id LIMIT ${limit}`,
    space,
    after?.collection ?? '',
    after?.id ?? '',
  );
  return rows.map(([collection, id]) => ({ collection, id }) as RecordKey);
}

export async function anyWanted(store: SqlReader): Promise<boolean> {
  return !!(await store.value('SELECT 1 FROM wanted LIMIT 1'));
}

export function want(batch: SqlWriter, { space, collection, id }: RowKey): void {
  batch.run('INSERT OR IGNORE INTO wanted VALUES (?, ?, ?)', space, collection, id);
}

export function dropWanted(batch: SqlWriter, space: string, keys: readonly RecordKey[]): void {
  const runs = keys.map(({ collection, id }) => [collection, id, space]);
  batch.runEach(`DELETE FROM wanted WHERE ${BY_KEY}`, runs);
}

export function dropSpaceWanted(batch: SqlWriter, space: string): void {
  batch.run('DELETE FROM wanted WHERE space = ?', space);
}

/** Wants the live records that came from commits up to `seq`, and with `lostToo` those that a restore has lost. */
export function wantAllThrough(batch: SqlWriter, space: string, seq: number, lostToo: boolean): void {
  batch.run(
    `INSERT OR IGNORE INTO wanted SELECT space, collection, id FROM records
     WHERE space = ? AND (size > 0 OR base IS NOT NULL) AND (seq BETWEEN 1 AND ? OR (lost AND ?))`,
    space,
    seq,
    +lostToo,
  );
}
