import { MAX_LOOKUPS } from '../../protocol/limits.ts';
import type { Protocol, PullAnswer, PullInput, ServerRecord } from '../../protocol/wire.ts';
import type { ServerLimits } from '../limits.ts';
import type { Query, SqlParam } from '../sql/sql.ts';
import { readAccess, refuseAsTooOld, type Target, targetOf } from './access.ts';
import type { ServiceContext } from './context.ts';
import { noteFirstPull, startOfFirstPull } from './first-pulls.ts';
import { checkCollection, checkLength } from './inputs.ts';
import { RECORD_COLUMNS, type RecordRow, toServerRecord } from './record-row.ts';

// `seq > 0` selects the index by commit number, and `|| ''` keeps the planner from leaving it for
// the primary key, which would sort a whole collection for each page.
const WANTED = `from haversack_records where space_id = $1 and seq > 0 and seq > $2
  and ($3::text is null or collection || '' = $3)
  and seq > coalesce(($5::bigint[])[array_position($4::text[], collection)], 0)`;

interface CommitSize {
  seq: number;
  records: number;
  bytes: number;
}

/** The last commit of the page, or undefined if all of them fit. */
function endOfPage(commits: readonly CommitSize[], limits: ServerLimits): number | undefined {
  let records = 0;
  let bytes = 0;
  for (const [index, commit] of commits.entries()) {
    records += commit.records;
    bytes += commit.bytes;
    if (records > limits.pageRecords || bytes > limits.pageBytes) return (commits[index - 1] ?? commit).seq;
  }
  return undefined;
}

type Filter = Pick<PullInput, 'after' | 'only' | 'skip'>;

function paramsOf(target: Target, { after, only, skip }: Filter): SqlParam[] {
  const skipped = skip ?? [];
  return [target.key, after, only ?? null, skipped.map((s) => s.collection), skipped.map((s) => s.through)];
}

/** A page of whole commits, and the number of its last. That is `last`, the head's, if no record is left. */
export async function readChanges(
  query: Query,
  target: Target,
  filter: Filter,
  last: number,
  limits: ServerLimits,
): Promise<{ records: ServerRecord[]; cursor: number }> {
  const params = paramsOf(target, filter);
  // Sizes come first, so that no more than a page is ever loaded. One record past the limit
  // shows that a commit was cut short.
  const sizes = await query<CommitSize>(
    `select seq, count(*) as records, sum(bytes) as bytes
    from (select seq, bytes ${WANTED} order by seq limit $6) ahead group by seq order by seq`,
    [...params, limits.pageRecords + 1],
  );
  if (sizes.length === 0) return { records: [], cursor: last };
  const cursor = endOfPage(sizes, limits) ?? last;
  const rows = await query<RecordRow>(
    `select ${RECORD_COLUMNS} ${WANTED} and seq <= $6 order by seq, collection, id`,
    [...params, cursor],
  );
  return { records: rows.map(toServerRecord), cursor };
}

export async function pull(
  context: ServiceContext,
  userId: string,
  input: PullInput,
  protocol: Protocol,
): Promise<PullAnswer> {
  const { after, only = null } = input;
  const skip = input.skip ?? [];
  const target = targetOf(userId, input.space, protocol);
  if (only !== null) checkCollection(only);
  checkLength(skip, 'skip', MAX_LOOKUPS);
  for (const { collection } of skip) checkCollection(collection);

  let began: number | undefined;
  const answer = await context.sql.transaction('read', async (query): Promise<PullAnswer> => {
    const { standing, head, pruned } = await readAccess(query, target);
    const empty = { standing, head, records: [], more: false, remaining: input.count ? 0 : null };
    if (standing !== 'ok') return { ...empty, cursor: after, remaining: null };
    const last = head?.seq ?? 0;
    if (after >= last) return { ...empty, cursor: last };

    const { records, cursor } = await readChanges(query, target, input, last, context.limits);
    const more = cursor < last;
    const through = pruned?.through ?? 0;
    if (protocol === 1 && (more || after < through)) {
      began = await startOfFirstPull(query, target, after, last);
      if (Math.max(after, began ?? 0) < through) refuseAsTooOld();
    }
    let remaining = input.count ? records.length : null;
    if (input.count && more) {
      const [total] = await query<{ count: number }>(
        `select count(*) as count ${WANTED}`,
        paramsOf(target, input),
      );
      remaining = total!.count;
    }
    return { standing, head, records, cursor, more, remaining };
  });
  if (answer.more && began !== undefined)
    await context.sql.transaction('write', (query) => noteFirstPull(query, target, answer.cursor, began!));
  return answer;
}
