import type { Statement } from '../../platform/platform.ts';
import { isVisible, type RowChange } from '../records/row.ts';
import type { SqlReader, SqlWriter } from '../sql.ts';
import type { Source } from './store-event.ts';

/** One change to a record on this device. It never holds the record's contents. */
export interface AuditEntry {
  /** Rises with each entry. */
  readonly id: number;
  readonly at: Date;
  readonly action: 'insert' | 'update' | 'delete';
  readonly source: 'local' | 'remote';
  readonly space: string;
  readonly collection: string;
  readonly recordId: string;
}

export function auditStatements(changes: readonly RowChange[], source: Source, now: number): Statement[] {
  const runs = changes.map(({ key, before, after }) => {
    const action = !isVisible(after) ? 'delete' : isVisible(before) ? 'update' : 'insert';
    return [now, action, source, key.space, key.collection, key.id];
  });
  const sql = 'INSERT INTO audit (at, action, source, space, collection, id) VALUES (?, ?, ?, ?, ?, ?)';
  return runs.length > 0 ? [{ sql, runs }] : [];
}

export async function readAudit(store: SqlReader, after: number, limit: number): Promise<AuditEntry[]> {
  const sql = 'SELECT n, at, action, source, space, collection, id FROM audit WHERE n > ? ORDER BY n LIMIT ?';
  return (await store.query(sql, after, limit)).map(
    ([id, at, action, source, space, collection, recordId]) =>
      ({ id, at: new Date(at as number), action, source, space, collection, recordId }) as AuditEntry,
  );
}

/** Gives how many entries it drops. */
export async function dropAuditBefore(store: SqlReader, batch: SqlWriter, cutoff: number): Promise<number> {
  const old = (await store.value('SELECT count(*) FROM audit WHERE at < ?', cutoff))!;
  if (old > 0) batch.run('DELETE FROM audit WHERE at < ?', cutoff);
  return old;
}

export function dropAudit(batch: SqlWriter): void {
  batch.run('DELETE FROM audit');
}
