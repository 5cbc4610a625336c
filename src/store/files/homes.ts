import { type ErrorCode, HaversackError } from '../../errors.ts';
import type { SqlRow } from '../../platform/platform.ts';
import { LIST, type SqlReader, type SqlWriter } from '../sql.ts';
import type { Mentions } from './mentions.ts';

/**
 * A file in a space on the server, from the moment that a confirmed record there refers to it. So no file goes up
 * for a record that is rejected, or that moves before it syncs.
 *
 * - `assumed`: someone else's to upload, as far as this device knows.
 * - `due`: this device is to see that it gets there.
 * - `stored`: the server has said so, in the space's `epoch`.
 * - `refused`: it is due, and cannot go for the reason in `problem`.
 */
export interface Home {
  readonly space: string;
  readonly name: string;
  readonly file: string;
  readonly sealed: boolean;
  readonly state: 'assumed' | 'due' | 'stored' | 'refused';
  /** An edit on this device put it there. Otherwise the device only stands in for whoever did. */
  readonly own: boolean;
  /** It is to be downloaded without being asked for. */
  readonly wanted: boolean;
  readonly problem: HaversackError | undefined;
  /** Its size, if its bytes are on this device. */
  readonly size: number | null;
  /** One of the records that hold it. */
  readonly holder: { collection: string; id: string } | undefined;
}

const OWED = `state IN ('due', 'refused')`;
/** In `own`: its record has let go of it. It still goes up, for the logs of others, but a refusal is no error. */
const RELEASED = 2;

export const CREATE_HOMES: readonly string[] = [
  `CREATE TABLE IF NOT EXISTS file_homes (
    space TEXT NOT NULL, name TEXT NOT NULL, file TEXT NOT NULL, sealed INTEGER NOT NULL, state TEXT NOT NULL,
    own INTEGER NOT NULL, wanted INTEGER NOT NULL, logged INTEGER NOT NULL DEFAULT 0, problem TEXT,
    epoch INTEGER, asked_at INTEGER NOT NULL, unused_since INTEGER, PRIMARY KEY (space, name)) WITHOUT ROWID`,
  'CREATE INDEX IF NOT EXISTS file_homes_file ON file_homes (file)',
  `CREATE INDEX IF NOT EXISTS file_homes_owed ON file_homes (space) WHERE ${OWED}`,
  'CREATE INDEX IF NOT EXISTS file_homes_wanted ON file_homes (space) WHERE wanted',
];

const ONE = 'space = ? AND name = ?';
const LINKS = 'FROM file_links l WHERE l.name = file_homes.name AND l.space = file_homes.space';
const LINKED = `EXISTS (SELECT 1 ${LINKS})`;
const CONFIRMED = `EXISTS (SELECT 1 ${LINKS} AND l.confirmed)`;
const USED = `(logged OR ${LINKED})`;
const wholeSize = (file: string): string =>
  `(SELECT size FROM file_blobs b WHERE b.file = ${file} AND b.state = 'whole')`;
const SIZE = wholeSize('file_homes.file');
const HAS_TWIN = `EXISTS (SELECT 1 FROM file_homes t
  WHERE t.file = file_homes.file AND (t.space <> file_homes.space OR t.name <> file_homes.name))`;
const SELECT = `SELECT space, name, file, sealed, state, own, wanted, problem, ${SIZE},
  (SELECT json_array(collection, id) ${LINKS} ORDER BY confirmed DESC LIMIT 1) FROM file_homes`;

function toHome([space, name, file, sealed, state, own, wanted, problem, size, holder]: SqlRow): Home {
  const [collection, id] = JSON.parse((holder as string | null) ?? '[]') as string[];
  return {
    ...({ space, name, file, state, size } as Pick<Home, 'space' | 'name' | 'file' | 'state' | 'size'>),
    sealed: sealed === 1,
    own: own !== 0,
    wanted: wanted === 1,
    problem: problem
      ? new HaversackError(...(JSON.parse(problem as string) as [ErrorCode, string]))
      : undefined,
    holder: collection && id ? { collection, id } : undefined,
  };
}

async function select(sql: SqlReader, clauses: string, ...params: (string | number)[]): Promise<Home[]> {
  return (await sql.query(`${SELECT} ${clauses}`, ...params)).map(toHome);
}

/** Those most likely to have it first. */
export function homesOf(sql: SqlReader, file: string): Promise<Home[]> {
  return select(
    sql,
    `WHERE file = ? ORDER BY state <> 'stored', state <> 'assumed', sealed, space, name`,
    file,
  );
}

export function owedHomes(sql: SqlReader, space: string): Promise<Home[]> {
  return select(sql, `INDEXED BY file_homes_owed WHERE space = ? AND ${OWED} ORDER BY name`, space);
}

export function wantedHomes(sql: SqlReader, space: string): Promise<Home[]> {
  return select(
    sql,
    `INDEXED BY file_homes_wanted WHERE space = ? AND wanted AND ${USED} ORDER BY name`,
    space,
  );
}

/**
 * Those to ask after again: the ones that this device could give or give back, and the ones that only its logs refer
 * to, which the server would otherwise collect.
 */
export function staleHomes(
  sql: SqlReader,
  space: string,
  epoch: number,
  now: number,
  ageMs: number,
): Promise<Home[]> {
  return select(
    sql,
    `WHERE space = ? AND (epoch IS NOT ? OR abs(asked_at - ?) > ? OR state = 'assumed') AND ${USED}
       AND (logged OR ${SIZE} IS NOT NULL OR ${HAS_TWIN}) ORDER BY name`,
    space,
    epoch,
    now,
    ageMs,
  );
}

export async function holdsAnyOf(sql: SqlReader, space: string): Promise<boolean> {
  return !!(await sql.value(
    `SELECT 1 FROM file_homes WHERE space = ? AND ${SIZE} IS NOT NULL LIMIT 1`,
    space,
  ));
}

export type NewHome = Pick<Home, 'space' | 'name' | 'file' | 'sealed' | 'own' | 'wanted'>;

/** A mention may follow years without one, so a file that was stored is asked after again. */
export function addHomes(batch: SqlWriter, homes: readonly NewHome[], now: number): void {
  batch.runEach(
    `INSERT INTO file_homes (space, name, file, sealed, own, wanted, asked_at, state)
     SELECT space, name, file, sealed, own, wanted AND size IS NULL, at, iif(own OR size IS NOT NULL, 'due', 'assumed')
     FROM (SELECT *, ${wholeSize('n.file')} AS size
       FROM (SELECT ? AS space, ? AS name, ? AS file, ? AS sealed, ? AS own, ? AS wanted, ? AS at) n) WHERE 1
     ON CONFLICT DO UPDATE SET unused_since = NULL, own = own OR excluded.own, wanted = wanted OR excluded.wanted,
       state = iif(excluded.state = 'due', 'due', state), problem = iif(excluded.state = 'due', NULL, problem)`,
    homes.map(({ space, name, file, sealed, own, wanted }) => [
      space,
      name,
      file,
      +sealed,
      +own,
      +wanted,
      now,
    ]),
  );
}

/** For logged files of which the device knows nothing else, as when an app without files wrote the entry. */
export function assumeHomes(batch: SqlWriter, space: string, mentions: Mentions, now: number): void {
  batch.runEach(
    `INSERT OR IGNORE INTO file_homes (space, name, file, sealed, own, wanted, asked_at, state)
     SELECT space, name, file, sealed, 0, 0, at, 'assumed'
     FROM (SELECT ? AS space, ? AS name, ? AS file, ? AS sealed, ? AS at) n
     WHERE ${wholeSize('n.file')} IS NULL AND space IN (SELECT id FROM spaces)
       AND NOT EXISTS (SELECT 1 FROM file_homes h WHERE h.file = n.file)`,
    [...mentions].flatMap(([name, { file, sealed }]) => (file ? [[space, name, file, +sealed, now]] : [])),
  );
}

type Named = Pick<Home, 'space' | 'name'>;

/** Of those that no row refers to any more, gives up on the refused ones, and with `moved` on the due ones too. */
export function releaseHomes(batch: SqlWriter, homes: readonly (Named & { moved: boolean })[]): void {
  batch.runEach(
    `UPDATE file_homes SET state = 'assumed', own = 0, problem = NULL
     WHERE ${ONE} AND (state = 'refused' OR (state = 'due' AND ?)) AND NOT ${LINKED}`,
    homes.map(({ space, name, moved }) => [space, name, +moved]),
  );
  batch.runEach(
    `UPDATE file_homes SET own = ${RELEASED} WHERE ${ONE} AND own AND state = 'due' AND NOT ${LINKED}`,
    homes.map(({ space, name }) => [space, name]),
  );
}

/** Has the device see to these, unless the server has said lately that it has them. */
export function doubtHomes(batch: SqlWriter, homes: readonly Named[], now: number, ageMs: number): void {
  batch.runEach(
    `UPDATE file_homes SET own = 0, state = 'due'
     WHERE ${ONE} AND (state = 'assumed' OR (state = 'stored' AND abs(asked_at - ?) > ?))`,
    homes.map(({ space, name }) => [space, name, now, ageMs]),
  );
}

/** The server stores no files. So those that are due count as unsent if a record holds them, and else no longer. */
export function noteNoStore(batch: SqlWriter): void {
  batch.run(`UPDATE file_homes SET own = 1 WHERE state = 'due' AND ${LINKED} AND ${SIZE} IS NOT NULL`);
  batch.run(`UPDATE file_homes SET own = 0 WHERE state = 'due' AND own = ${RELEASED}`);
}

/** Whether it is for this device's own edit to get the file there. One with no home is in no confirmed record yet. */
export async function isOwed(sql: SqlReader, { space, name }: Named): Promise<boolean> {
  return (await sql.value(`SELECT own AND ${OWED} FROM file_homes WHERE ${ONE}`, space, name)) !== 0;
}

/** Whether a file that is owed elsewhere has yet to be fetched from this space, as after a move. */
export async function isSourceOfOwed(sql: SqlReader, space: string): Promise<boolean> {
  return !!(await sql.value(
    `SELECT 1 FROM file_homes WHERE space <> ? AND state = 'due' AND own AND ${SIZE} IS NULL
       AND EXISTS (SELECT 1 FROM file_homes t WHERE t.file = file_homes.file AND t.space = ?)`,
    space,
    space,
  ));
}

export interface Heard {
  readonly space: string;
  readonly epoch: number;
  readonly now: number;
  readonly stored: readonly string[];
  readonly absent: readonly string[];
  /** A viewer cannot stand in for anyone. */
  readonly canWrite: boolean;
}

export function noteHeard(batch: SqlWriter, { space, epoch, now, stored, absent, canWrite }: Heard): void {
  const among = `space = ? AND name IN ${LIST}`;
  batch.run(
    `UPDATE file_homes SET epoch = ?, asked_at = ?, state = 'stored', problem = NULL WHERE ${among}`,
    epoch,
    now,
    space,
    JSON.stringify(stored),
  );
  batch.run(
    `UPDATE file_homes SET epoch = ?, asked_at = ?, state = CASE
       WHEN NOT (own OR ?) THEN 'assumed'
       WHEN ${OWED} THEN state
       WHEN ${USED} AND (${SIZE} IS NOT NULL OR ${HAS_TWIN}) THEN 'due'
       ELSE 'assumed' END
     WHERE ${among}`,
    epoch,
    now,
    +canWrite,
    space,
    JSON.stringify(absent),
  );
}

/** Without a problem, or for another's file, the device stops trying. */
export function giveUp(batch: SqlWriter, { space, name }: Named, problem?: HaversackError): void {
  const text = problem ? JSON.stringify([problem.code, problem.message]) : null;
  // Its record was moved here by another device, and this one still has the only copy.
  if (problem?.code === 'too-large')
    batch.run(
      `UPDATE file_homes SET own = 1 WHERE ${ONE} AND ${OWED} AND ${LINKED}
         AND NOT EXISTS (SELECT 1 FROM file_homes t WHERE t.file = file_homes.file AND t.state = 'stored')`,
      space,
      name,
    );
  batch.run(
    `UPDATE file_homes SET state = iif(own = 1 AND ? IS NOT NULL, 'refused', 'assumed'), problem = iif(own = 1, ?, NULL)
     WHERE ${ONE} AND ${OWED}`,
    text,
    text,
    space,
    name,
  );
}

/** Until the server has been asked, which the next plan does. */
export function noteFetched(batch: SqlWriter, { space, name }: Named): void {
  batch.run(
    `UPDATE file_homes SET state = 'stored', epoch = NULL WHERE ${ONE} AND state = 'assumed'`,
    space,
    name,
  );
}

export async function firstProblem(sql: SqlReader): Promise<HaversackError | undefined> {
  return (await select(sql, `INDEXED BY file_homes_owed WHERE ${OWED} AND problem IS NOT NULL LIMIT 1`))[0]
    ?.problem;
}

export function stopWanting(batch: SqlWriter, file: string): void {
  batch.run('UPDATE file_homes SET wanted = 0 WHERE file = ?', file);
}

/** Marks those that the logs refer to. One that no row does is downloaded, since the server cannot see the logs. */
export function noteLogged(batch: SqlWriter, names: readonly string[]): void {
  const list = JSON.stringify(names);
  batch.run(`UPDATE file_homes SET logged = NOT logged WHERE logged <> (name IN ${LIST})`, list);
  batch.run(
    `UPDATE file_homes SET wanted = 1 WHERE logged AND NOT wanted AND NOT ${LINKED} AND ${SIZE} IS NULL`,
  );
}

/** Starts or stops each one's grace period, and drops those whose period began by `cutoff`. */
export function ageHomes(batch: SqlWriter, now: number, cutoff: number): void {
  const needed = `(${USED} OR ${OWED})`;
  batch.run(`UPDATE file_homes SET unused_since = NULL WHERE unused_since IS NOT NULL AND ${needed}`);
  batch.run('DELETE FROM file_homes WHERE unused_since <= ?', cutoff);
  batch.run(
    `UPDATE file_homes SET unused_since = ? WHERE coalesce(unused_since > ?, 1) AND NOT ${needed}`,
    now,
    now,
  );
}

export function dropSpaceHomes(batch: SqlWriter, space: string): void {
  batch.run('DELETE FROM file_homes WHERE space = ?', space);
}

/** The files that this device's own edits have yet to get to the server. */
export const UNSENT_FILES = `SELECT file FROM file_homes INDEXED BY file_homes_owed WHERE ${OWED} AND own
  UNION SELECT file FROM file_links l INDEXED BY file_links_unsent WHERE NOT confirmed AND file IS NOT NULL AND NOT EXISTS
    (SELECT 1 FROM file_homes h JOIN file_links c USING (name, space)
     WHERE h.space = l.space AND h.name = l.name AND h.state = 'stored' AND c.confirmed)`;

export async function countUnsentFiles(sql: SqlReader): Promise<number> {
  return (await sql.value(`SELECT count(*) FROM (${UNSENT_FILES})`))!;
}

export async function isUnsent(sql: SqlReader, file: string): Promise<boolean> {
  return !!(await sql.value(`SELECT 1 FROM (${UNSENT_FILES}) WHERE file = ?`, file));
}

/** Whether a confirmed record holds the file in a space where the server has it, and no upload of it is left. */
export async function isSafeOnServer(sql: SqlReader, file: string): Promise<boolean> {
  const sqlText = `SELECT max(state = 'stored' AND ${CONFIRMED}) AND NOT max(${OWED}) FROM file_homes WHERE file = ?`;
  return !!(await sql.value(sqlText, file)) && !(await isUnsent(sql, file));
}
