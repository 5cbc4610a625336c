import { LIST, type SqlReader, type SqlWriter } from '../sql.ts';

/**
 * A file's bytes on this device.
 *
 * - `partial`: a download that is under way. With no `file`, something that was found in the folder.
 * - `whole`: all of it was there, and matched its hashes.
 * - `damaged`: it no longer does. It stays until a good copy has come, since it may be the only one.
 * - `gone`: it is being removed.
 */
export interface Blob {
  readonly slot: string;
  readonly file: string;
  readonly state: 'partial' | 'whole' | 'damaged' | 'gone';
  readonly size: number;
  readonly manifest: Uint8Array;
}

export const CREATE_BLOBS: readonly string[] = [
  `CREATE TABLE IF NOT EXISTS file_blobs (
    slot TEXT PRIMARY KEY, file TEXT, state TEXT NOT NULL, size INTEGER, unused_since INTEGER, manifest BLOB)`,
  'CREATE INDEX IF NOT EXISTS file_blobs_file ON file_blobs (file)',
];

export async function findBlob(
  sql: SqlReader,
  file: string,
  state: Blob['state'],
): Promise<Blob | undefined> {
  const [row] = await sql.query(
    'SELECT slot, size, manifest FROM file_blobs WHERE file = ? AND state = ?',
    file,
    state,
  );
  return row && ({ file, state, slot: row[0], size: row[1], manifest: row[2] } as Blob);
}

export function writeBlob(batch: SqlWriter, { slot, file, state, size, manifest }: Blob): void {
  batch.run(
    'INSERT OR REPLACE INTO file_blobs VALUES (?, ?, ?, ?, NULL, ?)',
    slot,
    file,
    state,
    size,
    manifest,
  );
}

/** False if the slot has been given up since it was read. */
export async function isKept(sql: SqlReader, slot: string): Promise<boolean> {
  return !!(await sql.value(`SELECT 1 FROM file_blobs WHERE slot = ? AND state <> 'gone'`, slot));
}

export function markDamaged(batch: SqlWriter, slot: string): void {
  batch.run(`UPDATE file_blobs SET state = 'damaged' WHERE slot = ? AND state = 'whole'`, slot);
}

/** Gives up every copy of a file, but for the one in `keep`. */
export function markGone(batch: SqlWriter, file: string, keep = ''): void {
  batch.run(`UPDATE file_blobs SET state = 'gone' WHERE file = ? AND slot <> ?`, file, keep);
}

export async function goneSlots(sql: SqlReader): Promise<string[]> {
  return (await sql.query(`SELECT slot FROM file_blobs WHERE state = 'gone'`)).map(
    ([slot]) => slot as string,
  );
}

export function dropSlots(batch: SqlWriter, slots: readonly string[]): void {
  batch.run(`DELETE FROM file_blobs WHERE state = 'gone' AND slot IN ${LIST}`, JSON.stringify(slots));
}

/** What a crash left in the folder gets a grace period too: it may be an `add` that another tab is in the middle of. */
export function adoptSlots(batch: SqlWriter, slots: readonly string[]): void {
  batch.run(
    `INSERT OR IGNORE INTO file_blobs (slot, state) SELECT value, 'partial' FROM json_each(?)`,
    JSON.stringify(slots),
  );
}

export function markBlobsUsed(batch: SqlWriter, files: readonly string[]): void {
  const sql = `UPDATE file_blobs SET unused_since = NULL WHERE unused_since IS NOT NULL AND file IN ${LIST}`;
  if (files.length > 0) batch.run(sql, JSON.stringify(files));
}

/** Ends the grace period of a space's files, so that the next clean-up takes those which nothing else holds. */
export function expireBlobsOf(batch: SqlWriter, space: string): void {
  batch.run(
    'UPDATE file_blobs SET unused_since = ? WHERE file IN (SELECT file FROM file_homes WHERE space = ?)',
    Number.MIN_SAFE_INTEGER,
    space,
  );
}

export interface Unlinked {
  readonly slot: string;
  readonly file: string | null;
  readonly unusedSince: number | null;
}

const NEEDED = `(EXISTS (SELECT 1 FROM file_links l WHERE l.file = file_blobs.file)
  OR EXISTS (SELECT 1 FROM file_homes h WHERE h.file = file_blobs.file AND h.state IN ('due', 'refused')))`;

/** Those that no row is known to refer to, and that no space is owed. */
export async function unlinkedBlobs(sql: SqlReader): Promise<Unlinked[]> {
  const rows = await sql.query(
    `SELECT slot, file, unused_since FROM file_blobs WHERE state <> 'gone' AND NOT ${NEEDED}`,
  );
  return rows.map(([slot, file, unusedSince]) => ({ slot, file, unusedSince }) as Unlinked);
}

/** Every slot but the `unused` ones is in use. */
export function ageBlobs(
  batch: SqlWriter,
  unused: readonly string[],
  expired: readonly string[],
  now: number,
): void {
  const list = JSON.stringify(unused);
  batch.run(
    `UPDATE file_blobs SET unused_since = NULL WHERE unused_since IS NOT NULL AND slot NOT IN ${LIST}`,
    list,
  );
  batch.run(
    `UPDATE file_blobs SET unused_since = ? WHERE coalesce(unused_since > ?, 1) AND slot IN ${LIST}`,
    now,
    now,
    list,
  );
  batch.run(`UPDATE file_blobs SET state = 'gone' WHERE slot IN ${LIST}`, JSON.stringify(expired));
}
