import { causeOfTombstone } from '../../protocol/marks.ts';
import type { RecordKey } from '../../protocol/wire.ts';
import { appendCommit } from '../service/commits.ts';
import type { ServiceContext } from '../service/context.ts';
import { invalid, keyOf } from '../service/inputs.ts';
import { RUN_OF_TAG } from '../service/runs.ts';
import { dropKeys } from '../service/unique/key-tables.ts';
import type { Query, SqlParam } from '../sql/sql.ts';
import type { DryRun } from './admin-spaces.ts';

export interface PruneOptions extends DryRun {
  olderThanDays: number;
}

/** How many of each were dropped. */
export interface PruneReport {
  readonly tombstones: number;
  readonly commits: number;
  readonly receipts: number;
}

const DAY_MS = 24 * 60 * 60_000;
const SPACES_AT_ONCE = 500;
/** Writers to a space wait while this many of its tombstones are dropped. */
const TOMBSTONES_AT_ONCE = 5000;
/** A push's id starts with its sender. Those that name none cannot be told apart, so each user keeps several. */
const RECEIPTS_WITHOUT_SENDER = 20;

const RECEIPT_SEQ = `coalesce(seq, (outcome -> 'commit' ->> 'seq')::bigint, 0)`;
const SENDER = `substring(push_id from '^(.+)[.]')`;

/** A device resends only its last push, so that is the one whose receipt it may still need. */
const OLD_RECEIPTS = `haversack_receipts where space_id = $1 and (user_id, push_id) in (
  select user_id, push_id from (
    select user_id, push_id, ${RECEIPT_SEQ} as seq, ${SENDER} as sender,
      rank() over (partition by user_id, ${SENDER} order by ${RECEIPT_SEQ} desc) as place
    from haversack_receipts where space_id = $1
  ) ranked where seq < $2 and place > case when sender is null then ${RECEIPTS_WITHOUT_SENDER} else 1 end)`;

const OLD_COMMITS = `haversack_commits where space_id = $1 and seq <= $2 and seq in (
  select seq from (
    select seq, max(seq) over (partition by ${RUN_OF_TAG}) as last from haversack_commits where space_id = $1
  ) runs where seq < last)`;

/** The last commit that was made by `cutoff`. One that has no time is no later than the next that has. */
async function horizonOf(query: Query, key: string, cutoff: number, now: number): Promise<number> {
  const [row] = await query<{ seq: number }>(
    `select seq from haversack_commits where space_id = $1 and coalesce(at, $3) <= $2 order by seq desc limit 1`,
    [key, cutoff, now],
  );
  return row?.seq ?? 0;
}

/** Starts the clock for the commits of a server that kept no times. */
async function dateHead(query: Query, key: string, now: number): Promise<void> {
  await query(
    `update haversack_commits set at = $2 where space_id = $1 and at is null
      and seq = (select head_seq from haversack_spaces where space_id = $1)`,
    [key, now],
  );
}

type Tombstone = RecordKey & { seq: number; version: number };

/** Whole commits' tombstones, after one commit and up to another. */
function tombstonesIn(query: Query, key: string, after: number, horizon: number): Promise<Tombstone[]> {
  const within =
    'from haversack_records where space_id = $1 and seq > 0 and seq > $2 and seq <= $3 and data is null';
  return query<Tombstone>(
    `select collection, id, seq, version ${within}
      and seq <= (select max(seq) from (select seq ${within} order by seq limit ${TOMBSTONES_AT_ONCE}) page)
    order by seq`,
    [key, after, horizon],
  );
}

/** It is a commit, so that a device hears of it before it does anything else in the space. Gives how many it dropped. */
async function dropTombstones(
  context: ServiceContext,
  query: Query,
  key: string,
  old: readonly Tombstone[],
): Promise<number> {
  await query('select 1 from haversack_spaces where space_id = $1 for update', [key]);
  const [{ count, through }] = (await query(
    `with dropped as (
      delete from haversack_records where space_id = $1 and seq > 0 and seq between $2 and $3 and data is null
        and collection || '/' || id = any($4::text[]) returning seq
    ) select count(*) as count, max(seq) as through from dropped`,
    [key, old[0]!.seq, old.at(-1)!.seq, old.map(keyOf)],
  )) as [{ count: number; through: number }];
  if (count === 0) return 0;
  const { seq, tag } = await appendCommit(context, query, { key });
  await query(
    `update haversack_spaces set pruned_seq = $2, pruned_tag = $3, pruned_through = greatest(pruned_through, $4),
      counted_seq = case when counted_seq >= $4 then counted_seq end
    where space_id = $1`,
    [key, seq, tag, through],
  );
  await query('delete from haversack_first_pulls where space_id = $1 and began_seq < $2', [key, through]);
  await dropKeys(query, key, through);
  return count;
}

async function pruneSpace(
  context: ServiceContext,
  { key, through }: { key: string; through: number },
  cutoff: number,
  now: number,
  dryRun: boolean,
): Promise<PruneReport> {
  const { sql } = context;
  const horizon = await sql.transaction(dryRun ? 'read' : 'write', async (query) => {
    if (dryRun) return horizonOf(query, key, cutoff, now);
    await dateHead(query, key, now);
    const seq = await horizonOf(query, key, cutoff, now);
    await query('update haversack_spaces set horizon_seq = $2 where space_id = $1 and horizon_seq < $2', [
      key,
      seq,
    ]);
    return seq;
  });
  let tombstones = 0;
  for (let after = through; after < horizon;) {
    const page = await sql.transaction('read', (query) => tombstonesIn(query, key, after, horizon));
    // A move's stays, so that a late edit can follow the record, and its children are not taken for orphans.
    const old = page.filter((tombstone) => causeOfTombstone(tombstone) !== undefined);
    if (dryRun || old.length === 0) tombstones += old.length;
    else tombstones += await sql.transaction('write', (query) => dropTombstones(context, query, key, old));
    after = page.length < TOMBSTONES_AT_ONCE ? horizon : page.at(-1)!.seq;
  }
  const drop = async (rows: string, params: SqlParam[]): Promise<number> => {
    if (horizon === 0) return 0;
    const text = dryRun
      ? `select count(*) as count from ${rows}`
      : `with dropped as (delete from ${rows} returning 1) select count(*) as count from dropped`;
    const [row] = await sql.transaction(dryRun ? 'read' : 'write', (query) =>
      query<{ count: number }>(text, params),
    );
    return row!.count;
  };
  return {
    tombstones,
    commits: await drop(OLD_COMMITS, [key, horizon - 1]),
    receipts: await drop(OLD_RECEIPTS, [key, horizon]),
  };
}

/** Goes through the spaces one at a time. After a failure, calling it again finishes the work. */
export async function prune(context: ServiceContext, options: PruneOptions): Promise<PruneReport> {
  const days = options?.olderThanDays;
  if (!Number.isFinite(days) || days < 0) invalid('olderThanDays must be a number of days, from 0.');
  const now = Math.floor(context.now());
  const cutoff = Math.max(-1, Math.floor(now - days * DAY_MS));
  const report = { tombstones: 0, commits: 0, receipts: 0 };
  for (let after = ''; ;) {
    const spaces = await context.sql.transaction('read', (query) =>
      query<{ key: string; through: number }>(
        `select space_id as key, coalesce(pruned_through, 0) as through from haversack_spaces
        where space_id > $1 order by space_id limit ${SPACES_AT_ONCE}`,
        [after],
      ),
    );
    for (const space of spaces) {
      const dropped = await pruneSpace(context, space, cutoff, now, !!options.dryRun);
      for (const kind of ['tombstones', 'commits', 'receipts'] as const) report[kind] += dropped[kind];
    }
    if (spaces.length < SPACES_AT_ONCE) return report;
    after = spaces.at(-1)!.key;
  }
}
