import { HaversackError } from '../../errors.ts';
import type { Change, CommitRef } from '../../protocol/wire.ts';
import type { Query } from '../sql/sql.ts';
import type { Target } from './access.ts';
import type { ServiceContext } from './context.ts';
import { keyOf } from './inputs.ts';
import { bytesOf } from './record-data.ts';
import type { Stubs } from './records.ts';

export function hasQuota({ limits }: ServiceContext): boolean {
  return limits.spaceBytes < Infinity;
}

export function quotaExceeded({ limits }: ServiceContext): HaversackError {
  return new HaversackError(
    'quota-exceeded',
    `The space is full: it may hold ${limits.spaceBytes} bytes. Delete something from it, or raise the server's limits.spaceBytes. Unsent work is kept until then.`,
  );
}

/**
 * The sum is kept in the space's row, with the commit that it holds for. So it is right even if a server with no
 * quota, which does not keep it, has written since.
 */
async function recordBytes(query: Query, key: string): Promise<number> {
  const [kept] = await query<{ record_bytes: number }>(
    `select record_bytes from haversack_spaces s where space_id = $1 and counted_seq is not null
      and not exists (select 1 from haversack_records r where r.space_id = $1 and r.seq > 0 and r.seq > s.counted_seq)`,
    [key],
  );
  if (kept) return kept.record_bytes;
  const [counted] = await query<{ record_bytes: number }>(
    `update haversack_spaces set counted_seq = head_seq,
      record_bytes = (select coalesce(sum(bytes), 0) from haversack_records where space_id = $1)
    where space_id = $1 returning record_bytes`,
    [key],
  );
  return counted!.record_bytes;
}

/** Files in their grace period have room of their own, as much again, so that deleting one need not be waited out. */
async function fileBytes(query: Query, key: string, quota: number): Promise<number> {
  const [{ used, unused }] = (await query(
    `select coalesce(sum(size) filter (where unused_since is null), 0)::bigint as used,
      coalesce(sum(size) filter (where unused_since is not null), 0)::bigint as unused
    from haversack_files where space_id = $1 and state <> 'doomed'`,
    [key],
  )) as [{ used: number; unused: number }];
  return used + Math.max(0, unused - quota);
}

/** The caller holds the space's lock. It has just claimed a file, and gives that up if this throws. */
export async function requireRoom(context: ServiceContext, query: Query, { key }: Target): Promise<void> {
  const { spaceBytes } = context.limits;
  if ((await recordBytes(query, key)) + (await fileBytes(query, key, spaceBytes)) > spaceBytes)
    throw quotaExceeded(context);
}

export interface QuotaVerdict {
  /** The units that do not fit. */
  readonly waiting: readonly Change[][];
  store(commit: CommitRef, applied: readonly Change[]): Promise<void>;
}

/** What does not grow the space always fits, and makes room for the rest. That fits in order, up to the first that does not. */
export async function judgeQuota(
  context: ServiceContext,
  query: Query,
  { key }: Target,
  units: readonly Change[][],
  stubs: Stubs,
): Promise<QuotaVerdict | undefined> {
  if (!hasQuota(context) || units.length === 0) return undefined;
  const { spaceBytes } = context.limits;
  const growthOf = (changes: readonly Change[]): number =>
    changes.reduce((sum, change) => sum + bytesOf(change) - (stubs.get(keyOf(change))?.bytes ?? 0), 0);
  const stored = await recordBytes(query, key);
  const growing = units.filter((unit) => growthOf(unit) > 0);
  let total = stored + growthOf(units.flat()) - growthOf(growing.flat());
  if (growing.length > 0) total += await fileBytes(query, key, spaceBytes);
  return {
    waiting: growing.filter((unit) => (total += growthOf(unit)) > spaceBytes),
    async store(commit, applied) {
      await query('update haversack_spaces set record_bytes = $2, counted_seq = $3 where space_id = $1', [
        key,
        stored + growthOf(applied),
        commit.seq,
      ]);
    },
  };
}
