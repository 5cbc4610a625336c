import type { SqlValue } from '../../platform/platform.ts';
import type { Change } from '../../protocol/wire.ts';
import type { Copy } from '../codec/copy.ts';
import type { Batch } from '../commit/batch.ts';
import type { PackedReader } from '../commit/store-context.ts';
import { BY_KEY } from '../records/row-codec.ts';
import type { RowKey } from '../records/row.ts';
import type { SqlReader, SqlWriter } from '../sql.ts';

/** A record as it was when its group of transactions was sealed. Snapshot `n` uploads before `n + 1`. */
export interface SnapshotEntry extends RowKey, Copy {
  readonly n: number;
}

/** Chosen by the SQL that follows `WHERE`; oldest first. */
async function readSnapshots(
  store: PackedReader,
  condition: string,
  ...params: SqlValue[]
): Promise<SnapshotEntry[]> {
  const sql = `SELECT space, collection, id, n, version, schema, text FROM snapshots WHERE ${condition} ORDER BY n, rowid`;
  return (await store.query(sql, ...params)).map(
    ([space, collection, id, n, version, schema, text]) =>
      ({ space, collection, id, n, version, schema, text: store.packer.unpack(text) }) as SnapshotEntry,
  );
}

export function snapshotsOf(
  store: PackedReader,
  { collection, id, space }: RowKey,
): Promise<SnapshotEntry[]> {
  return readSnapshots(store, BY_KEY, collection, id, space);
}

export function snapshotsIn(store: PackedReader, space: string): Promise<SnapshotEntry[]> {
  return readSnapshots(store, 'space = ?', space);
}

/** The space's first snapshot after number `n`. Empty if there is none. */
export function snapshotAfter(store: PackedReader, space: string, n: number): Promise<SnapshotEntry[]> {
  const next = 'SELECT min(n) FROM snapshots WHERE space = ? AND n > ?';
  return readSnapshots(store, `space = ? AND n = (${next})`, space, space, n);
}

export function snapshotNumbered(store: PackedReader, space: string, n: number): Promise<SnapshotEntry[]> {
  return readSnapshots(store, 'space = ? AND n = ?', space, n);
}

export async function lastSnapshotNumber(store: SqlReader): Promise<number> {
  return (await store.value('SELECT coalesce(max(n), 0) FROM snapshots'))!;
}

export function writeSnapshot(
  batch: Batch,
  { space, collection, id, n, version, schema, text }: SnapshotEntry,
): void {
  const sql = 'INSERT OR REPLACE INTO snapshots VALUES (?, ?, ?, ?, ?, ?, ?)';
  batch.run(sql, space, collection, id, n, version, schema, batch.store.packer.pack(text));
}

export function dropSnapshot(batch: Batch, { collection, id, space, n }: SnapshotEntry): void {
  batch.run(`DELETE FROM snapshots WHERE ${BY_KEY} AND n = ?`, collection, id, space, n);
}

/** Removes a record from its snapshots. */
export function dropSnapshots(batch: SqlWriter, { collection, id, space }: RowKey): void {
  batch.run(`DELETE FROM snapshots WHERE ${BY_KEY}`, collection, id, space);
}

/** Removes each record from its snapshots up to the version that the server has applied. */
export async function dropAppliedSnapshots(
  batch: Batch,
  space: string,
  applied: readonly Change[],
): Promise<void> {
  if (!(await batch.store.value('SELECT 1 FROM snapshots WHERE space = ? LIMIT 1', space))) return;
  const runs = applied.map(({ collection, id, version }) => [collection, id, space, version]);
  batch.runEach(`DELETE FROM snapshots WHERE ${BY_KEY} AND version <= ?`, runs);
}

export function dropSpaceSnapshots(batch: SqlWriter, space: string): void {
  batch.run('DELETE FROM snapshots WHERE space = ?', space);
}
