import type { Change, CommitRef } from '../../protocol/wire.ts';
import type { Batch } from '../commit/batch.ts';
import { BY_KEY } from '../records/row-codec.ts';
import type { SqlReader, SqlWriter } from '../sql.ts';

// The commits that a space's rows came from, which a recovery compares with the server's.

/** The newest that are numbered below `below`, newest first. */
export async function commitsBelow(
  store: SqlReader,
  space: string,
  below: number,
  limit: number,
): Promise<CommitRef[]> {
  const sql =
    'SELECT DISTINCT seq, rev FROM records WHERE space = ? AND seq > 0 AND seq < ? ORDER BY seq DESC LIMIT ?';
  return (await store.query(sql, space, below, limit)).map(([seq, tag]) => ({ seq, tag }) as CommitRef);
}

/** Queues the rows from commits after `seq` as lost. True if the space then has any lost row. */
export async function markLost(batch: Batch, space: string, seq: number): Promise<boolean> {
  batch.run(
    `UPDATE records SET lost = 1, queued = coalesce(queued, ?), rev = NULL, seq = 0,
       base = NULL, base_version = NULL, base_schema = NULL
     WHERE space = ? AND seq > ?`,
    batch.tick,
    space,
    seq,
  );
  batch.sweeping = true;
  return anyLost(batch.store, space, seq);
}

/** Whether a row is lost, or comes from a commit after `seq`. */
export async function anyLost(
  store: SqlReader,
  space: string,
  seq = Number.MAX_SAFE_INTEGER,
): Promise<boolean> {
  return !!(await store.value(
    'SELECT 1 FROM records WHERE space = ? AND (seq > ? OR lost) LIMIT 1',
    space,
    seq,
  ));
}

/** Has new records that the server may have had treated as those that it had and lost. */
export function markMaybeLost(batch: SqlWriter, space: string, sent: readonly Change[]): void {
  const runs = sent.map(({ collection, id }) => [collection, id, space]);
  batch.runEach(`UPDATE records SET lost = 1 WHERE ${BY_KEY} AND queued IS NOT NULL AND rev IS NULL`, runs);
}

/** See `echo` in `Row`. */
export function markEchoes(batch: SqlWriter, space: string, sent: readonly Change[]): void {
  const runs = sent.map(({ collection, id, version }) => [collection, id, space, version]);
  batch.runEach(`UPDATE records SET echo = 1 WHERE ${BY_KEY} AND version = ?`, runs);
}
