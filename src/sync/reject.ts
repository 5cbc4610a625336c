import { HaversackError } from '../errors.ts';
import { SHARED_LOG } from '../protocol/limits.ts';
import type { RejectionCode } from '../protocol/wire.ts';
import { type Content, type Copy, plainContent } from '../store/codec/copy.ts';
import type { Batch } from '../store/commit/batch.ts';
import { asMine, closeConflict, conflictLog, keyOnly, rejectionLog } from '../store/ledger/logs.ts';
import { dropSnapshots, snapshotNumbered, snapshotsOf } from '../store/ledger/snapshots.ts';
import { confirmedRow, hasUnsentEdit, nameOf, type Row, viewOf } from '../store/records/row.ts';

export interface Refusal {
  readonly code: RejectionCode;
  readonly message: string;
}

/** Keeps a row's unsent work in the rejection log. Rows of one `family` are retried together. */
export async function logRejection(
  batch: Batch,
  row: Row,
  family: string,
  { code, message }: Refusal,
): Promise<void> {
  // The entry is still in this device's own log.
  if (row.collection === SHARED_LOG) return;
  const id = batch.store.random.uuid();
  // An open conflict has moved the row's base on, though its edit was made on the one before.
  const open = row.held === null ? undefined : await conflictLog.get(batch.store, row.held);
  rejectionLog.put(batch, {
    id,
    key: keyOnly(row),
    at: batch.now,
    family,
    code,
    message,
    base: open ? open.base : row.base,
    mine: asMine(batch, row, row),
  });
  batch.rejected.push({ key: row, error: new HaversackError(code, message) });
  await closeConflict(batch, row);
}

/** The content of a row that is no longer queued. Defaults that it could not share are not tried again. */
export async function asServerHas(batch: Batch, row: Row, copy: Copy): Promise<Content> {
  const { store } = batch;
  const codec = store.tables.get(row.collection)?.codec;
  const content =
    codec?.admit(row.id, copy, await store.keys(row.space), { previous: viewOf(row) }) ?? plainContent(copy);
  if (content.aside !== row.aside) batch.topics.add('set-aside');
  return content.needs === 'upload' && !hasUnsentEdit(row) ? { ...content, needs: null } : content;
}

/** Moves the rows' unsent work to the rejection log, and shows the server's copies again. */
export async function reject(batch: Batch, rows: readonly Row[], refusal: Refusal): Promise<void> {
  const family = batch.store.random.token();
  for (const row of rows) {
    // It has moved since it was sent, and its edits with it.
    if (row.movedTo !== null && row.text !== null) continue;
    if (hasUnsentEdit(row)) await logRejection(batch, row, family, refusal);
    dropSnapshots(batch, row);
    if (!row.base || row.rev === null) batch.drop(row);
    else
      batch.put(row, confirmedRow(row, await asServerHas(batch, row, row.base), row.rev, row.seq, batch.now));
  }
}

/** `rows`, and those of every later transaction that built on them: without the first, those would apply in part. */
export async function withDependants(batch: Batch, rows: readonly Row[]): Promise<Row[]> {
  const { store } = batch;
  const found = new Map(rows.map((row) => [nameOf(row), row]));
  const visited = new Set<number | string>();
  const add = (more: (Row | undefined)[]): void => more.forEach((row) => row && found.set(nameOf(row), row));
  // A Map's iterator also visits what is added on the way.
  for (const row of found.values()) {
    if (row.group !== null && !visited.has(row.group)) {
      visited.add(row.group);
      add(await store.records.inGroup(row.group));
    }
    for (const { n } of await snapshotsOf(store, row)) {
      if (visited.has(n)) continue;
      visited.add(n);
      add(await batch.rows(row.space, await snapshotNumbered(store, row.space, n)));
    }
  }
  return [...found.values()];
}
