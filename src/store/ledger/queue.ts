import type { RecordKey } from '../../protocol/wire.ts';
import type { Batch } from '../commit/batch.ts';
import type { StoreContext } from '../commit/store-context.ts';
import { nameOf, type Row } from '../records/row.ts';
import { LIST, type SqlReader } from '../sql.ts';
import type { SpaceEntry } from './space-table.ts';

/** Leaves room for this many commits between two priorities in the upload queue. */
const PRIORITY_STEP = 2 ** 40;

/** Before the highest priority's first commit. */
export const FRONT_OF_QUEUE = -100 * PRIORITY_STEP;

/** The back of the queue, among collections of the same priority. */
export function queuePlace(batch: Batch, collection: string): number {
  return batch.tick - (batch.store.tables.get(collection)?.codec.definition.priority ?? 0) * PRIORITY_STEP;
}

export interface PushBounds {
  /** Leaves out what was queued after this commit, so that steady writes cannot keep a run going. */
  readonly tick: number;
  readonly units: number;
  /** The records that cannot get through to the server, by `editName`. */
  readonly blocked: readonly string[];
  /** The space has no room, so a new record need not be tried, unless its transaction may make room. */
  readonly full: boolean;
}

/** Small enough to get through on a weak signal. A single unit may be larger. */
const PUSH_BYTES = 1024 * 1024;

function lostMustWait(space: SpaceEntry): boolean {
  return space.awaitingPull || space.awaitingOwner;
}

/** Names a record within one space, as of one edit. */
export function editName(copy: RecordKey & { version: number }): string {
  return `${nameOf(copy)}/${copy.version}`;
}

const editNameOf = (r: string): string => `${r}.collection || '/' || ${r}.id || '/' || ${r}.version`;

const sameRecord = (a: string, b: string): string =>
  `${a}.space = ${b}.space AND ${a}.collection = ${b}.collection AND ${a}.id = ${b}.id`;

const isWanted = (r: string): string => `EXISTS (SELECT 1 FROM wanted w WHERE ${sameRecord('w', r)})`;

/**
 * In SQL: whether the queued row `r` must not upload yet, nor any snapshot of it. It waits for its open conflict, for
 * the owner after a restore, for the key that seals it, or for the server's copy. A moved one sends only its delete.
 */
function heldBack(r: string, space: SpaceEntry): string {
  return `(${r}.held IS NOT NULL OR (${r}.lost AND ${+lostMustWait(space)})
    OR (${r}.aside IS NOT NULL AND ${r}.needs IS NOT NULL AND (${r}.own OR NOT ${r}.lost))
    OR (${r}.moved_to IS NOT NULL AND (${r}.size > 0 OR NOT (${r}.lost OR (${r}.rev IS NOT NULL AND ${r}.base IS NOT NULL))))
    OR ${isWanted(r)})`;
}

async function anyRow(
  store: SqlReader,
  space: string,
  keys: readonly RecordKey[],
  condition: string,
): Promise<boolean> {
  const sql = `SELECT 1 FROM json_each(?) k CROSS JOIN records r INDEXED BY records_key
    WHERE r.collection = k.value ->> 0 AND r.id = k.value ->> 1 AND r.space = ? AND ${condition} LIMIT 1`;
  return !!(await store.value(
    sql,
    JSON.stringify(keys.map(({ collection, id }) => [collection, id])),
    space,
  ));
}

export function anyHeldBack(
  store: SqlReader,
  space: SpaceEntry,
  keys: readonly RecordKey[],
): Promise<boolean> {
  return anyRow(store, space.id, keys, heldBack('r', space));
}

/** Whether the content that a push has for one of these records should no longer reach the server. */
export function anyWithheld(store: SqlReader, space: string, keys: readonly RecordKey[]): Promise<boolean> {
  return anyRow(store, space, keys, `(r.moved_to IS NOT NULL OR ${isWanted('r')})`);
}

/** Whether one of these edits, by `editName`, is still to be sent. */
export async function anyQueued(store: SqlReader, space: string, edits: readonly string[]): Promise<boolean> {
  const sql = `SELECT 1 FROM records r WHERE space = ? AND queued IS NOT NULL AND ${editNameOf('r')} IN ${LIST}
    UNION ALL SELECT 1 FROM snapshots s WHERE space = ? AND ${editNameOf('s')} IN ${LIST} LIMIT 1`;
  return !!(await store.value(sql, space, JSON.stringify(edits), space, JSON.stringify(edits)));
}

export async function hasQueue(store: SqlReader, space: string): Promise<boolean> {
  return !!(await store.value('SELECT 1 FROM records WHERE space = ? AND queued IS NOT NULL LIMIT 1', space));
}

/** The head of the queue: records alone, and groups whole. */
export async function headOfQueue(
  store: StoreContext,
  space: SpaceEntry,
  bounds: PushBounds,
): Promise<Row[][]> {
  const { transactionRecords, transactionBytes } = store.limits;
  const waits = (r: string): string =>
    `(${heldBack(r, space)} OR EXISTS (SELECT 1 FROM snapshots s WHERE ${sameRecord('s', r)})
      OR ${editNameOf(r)} IN ${LIST})`;
  const blocked = JSON.stringify(bounds.blocked);
  const head = (await store.query(
    `SELECT rid, grp, size FROM records r INDEXED BY records_queue
     WHERE space = ? AND queued IS NOT NULL AND (queued + 100 * ${PRIORITY_STEP}) % ${PRIORITY_STEP} <= ? AND NOT ${waits('r')}
       ${bounds.full ? 'AND (size = 0 OR base IS NOT NULL OR grp IS NOT NULL)' : ''}
       AND (grp IS NULL OR grp NOT IN (SELECT grp FROM records g INDEXED BY records_group WHERE grp IS NOT NULL AND ${waits('g')}))
     ORDER BY queued LIMIT ?`,
    space.id,
    bounds.tick,
    blocked,
    blocked,
    transactionRecords,
  )) as [rid: number, group: string | null, bytes: number][];

  const groups = JSON.stringify([...new Set(head.flatMap(([, group]) => group ?? []))]);
  const sql = `SELECT grp, count(*), total(size) FROM records WHERE grp IN ${LIST} AND grp IS NOT NULL GROUP BY grp`;
  const sizes = new Map(
    (await store.query(sql, groups)).map(([group, ...size]) => [group, size as [number, number]]),
  );

  const chosen = new Set<number | string>();
  let [records, bytes] = [0, 0];
  for (const [rid, group, size] of head) {
    if (chosen.has(group ?? rid)) continue;
    const [moreRecords, moreBytes] = sizes.get(group) ?? [1, size];
    records += moreRecords;
    bytes += moreBytes;
    const full = records > transactionRecords || bytes > Math.min(PUSH_BYTES, transactionBytes);
    if (chosen.size > 0 && (full || chosen.size >= bounds.units)) break;
    chosen.add(group ?? rid);
  }
  if (chosen.size === 0) return [];

  const list = (type: string): string => JSON.stringify([...chosen].filter((unit) => typeof unit === type));
  const clauses = `WHERE rid IN (SELECT value FROM json_each(?) UNION ALL SELECT rid FROM records WHERE grp IN ${LIST} AND grp IS NOT NULL)`;
  const units = new Map<unknown, Row[]>();
  for (const row of await store.records.select(
    `${clauses} ORDER BY queued, rid`,
    list('number'),
    list('string'),
  )) {
    const unit = units.get(row.group ?? row) ?? [];
    unit.push(row);
    units.set(row.group ?? row, unit);
  }
  return [...units.values()];
}
