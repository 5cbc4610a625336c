import { ERASED_USER } from '../../protocol/users.ts';
import type { CommitRef } from '../../protocol/wire.ts';
import type { Query } from '../sql/sql.ts';
import type { Target } from './access.ts';
import type { Rejection } from './context.ts';

export type Verdict = 'applied' | 'conflict' | 'waiting' | Rejection;

const ERASED: Rejection = {
  status: 'rejected',
  code: 'forbidden',
  message: 'This change was made before the account was erased, and was erased with it.',
};

/** What a push did: enough to answer it again, and no record's data. */
export interface Outcome {
  commit: CommitRef | null;
  /** The time of the commit's stamps. The receipts of a server that kept none lack it. */
  at?: number | undefined;
  verdicts: Verdict[];
}

/** Most units apply, so only the others are listed, by position. */
interface StoredOutcome {
  version: 1;
  commit: CommitRef | null;
  at?: number | undefined;
  units: number;
  unapplied: Record<number, Verdict>;
}

export async function readReceipt(
  query: Query,
  target: Target,
  pushId: string,
): Promise<Outcome | undefined> {
  const [row] = await query<{ user_id: string; outcome: StoredOutcome }>(
    `select user_id, outcome from haversack_receipts
    where space_id = $1 and user_id in ($2, '${ERASED_USER}') and push_id = $3`,
    [target.key, target.userId, pushId],
  );
  if (!row) return undefined;
  const { commit, at, units, unapplied } = row.outcome;
  if (row.user_id !== target.userId)
    return { commit: null, verdicts: Array.from({ length: units }, () => ERASED) };
  return { commit, at, verdicts: Array.from({ length: units }, (_, index) => unapplied[index] ?? 'applied') };
}

export async function writeReceipt(
  query: Query,
  target: Target,
  pushId: string,
  { commit, at, verdicts }: Outcome,
  head: CommitRef | null,
): Promise<void> {
  const unapplied = Object.fromEntries(
    [...verdicts.entries()].filter(([, verdict]) => verdict !== 'applied'),
  );
  const stored: StoredOutcome = { version: 1, commit, at, units: verdicts.length, unapplied };
  await query(
    'insert into haversack_receipts (space_id, user_id, push_id, outcome, seq) values ($1, $2, $3, $4::text::json, $5)',
    [target.key, target.userId, pushId, JSON.stringify(stored), head?.seq ?? 0],
  );
}

/** Keeps of a user's receipts only what stops one of those pushes from applying again. */
export async function eraseReceipts(query: Query, { key }: Target, userId: string): Promise<void> {
  await query(
    `with erased as (delete from haversack_receipts where space_id = $1 and user_id = $2 returning push_id, outcome, seq)
    insert into haversack_receipts (space_id, user_id, push_id, outcome, seq)
    select $1, $3, push_id, json_build_object('version', 1, 'units', outcome -> 'units'), seq from erased
    on conflict do nothing`,
    [key, userId, ERASED_USER],
  );
}
