import type { SqlReader } from './sql.ts';

// Lists that only the Inspector reads.

export interface UnsentRow {
  readonly collection: string;
  readonly id: string;
  readonly space: string;
  readonly change: 'new' | 'changed' | 'deleted' | 'moved';
  readonly inConflict: boolean;
}

/** Within each space, in the order of the queue. */
export async function listUnsent(sql: SqlReader, limit: number): Promise<UnsentRow[]> {
  const rows = await sql.query(
    `SELECT collection, id, space, held IS NOT NULL,
       CASE WHEN moved_to IS NOT NULL THEN 'moved' WHEN size = 0 THEN 'deleted' WHEN rev IS NULL THEN 'new' ELSE 'changed' END
     FROM records WHERE queued IS NOT NULL ORDER BY space, queued LIMIT ?`,
    limit,
  );
  return rows.map(
    ([collection, id, space, held, change]) =>
      ({ collection, id, space, change, inConflict: held === 1 }) as UnsentRow,
  );
}

export interface HeldFile {
  readonly collection: string;
  readonly id: string;
  readonly space: string;
  /** The server's name for it. */
  readonly name: string;
  /** Null if none of it is on the device. */
  readonly state: 'whole' | 'partial' | 'damaged' | null;
  readonly size: number | null;
  /** Why the server refused it. */
  readonly problem: string | null;
}

/** Only for a database whose schema has files. */
export async function listHeldFiles(sql: SqlReader, limit: number): Promise<HeldFile[]> {
  const rows = await sql.query(
    `SELECT l.collection, l.id, l.space, l.name, b.state, b.size, h.problem FROM file_links l
     LEFT JOIN file_blobs b ON b.slot = (SELECT slot FROM file_blobs WHERE file = l.file AND state <> 'gone' ORDER BY state DESC)
     LEFT JOIN file_homes h ON h.space = l.space AND h.name = l.name LIMIT ?`,
    limit,
  );
  return rows.map(
    ([collection, id, space, name, state, size, problem]) =>
      ({ collection, id, space, name, state, size, problem }) as HeldFile,
  );
}
