import { HaversackError } from '../../errors.ts';
import { DEFAULT_LIMITS } from '../../protocol/limits.ts';
import type {
  Change,
  Protocol,
  Pruning,
  PushAnswer,
  PushInput,
  ServerRecord,
  UnitResult,
} from '../../protocol/wire.ts';
import type { ServerLimits } from '../limits.ts';
import type { Query } from '../sql/sql.ts';
import { lockSpace, type Target, targetOf } from './access.ts';
import { authorizeUnits } from './authorize-units.ts';
import { commitChanges } from './commit-changes.ts';
import type { Rejection, ServiceContext } from './context.ts';
import { checkTag, checkUnits, invalid, keyOf } from './inputs.ts';
import { judgeQuota, quotaExceeded } from './quota.ts';
import { type Outcome, readReceipt, type Verdict, writeReceipt } from './receipts.ts';
import { bytesOf, screenUnits } from './record-data.ts';
import { readPage, readStubs, type Stubs } from './records.ts';
import { catchUpKeys } from './unique/catch-up.ts';
import { judgeKeys } from './unique/judge-keys.ts';
import { type Announce, writeSpace } from './write-space.ts';

const READ_ONLY: Rejection = {
  status: 'rejected',
  code: 'forbidden',
  message: 'You are a viewer of this space. Ask its owner for an invitation as an editor.',
};

/** What the space holds of a push's records. */
interface Held {
  readonly stubs: Stubs;
  /** For a device that speaks protocol 1, which may have missed a delete: the commit that stands for pruned tombstones. */
  readonly pruned: Pruning | null;
}

function isStale(change: Change, { stubs, pruned }: Held): boolean {
  const stub = stubs.get(keyOf(change));
  if (stub) return stub.rev !== change.base;
  return !!pruned && change.data !== null && change.base !== null && change.base !== pruned.tag;
}

/** Its version lets a record through that was made anew on the tombstone. */
function prunedTombstone({ collection, id, version, schema }: Change, { seq, tag }: Pruning): ServerRecord {
  return { collection, id, data: null, version: Math.max(0, version - 1), schema, seq, rev: tag };
}

export function checkSize(
  changes: readonly Change[],
  { transactionRecords, transactionBytes }: ServerLimits,
): void {
  const bytes = changes.reduce((sum, change) => sum + bytesOf(change), 0);
  if (changes.length <= transactionRecords && bytes <= transactionBytes) return;
  // A withdrawn push has as many empty units as the device's own limit let it send, and cannot be halved.
  if (changes.length <= DEFAULT_LIMITS.transactionRecords && changes.every(({ data }) => data === '')) return;
  throw new HaversackError(
    'too-large',
    `This push has ${changes.length} records and ${bytes} bytes. Send at most ${transactionRecords} records and ${transactionBytes} bytes at a time.`,
  );
}

/** Judges the units, and commits those that apply. */
async function apply(
  context: ServiceContext,
  query: Query,
  target: Target,
  units: readonly Change[][],
  faults: readonly (Rejection | undefined)[],
  held: Held,
): Promise<Outcome> {
  const { stubs } = held;
  const verdicts = new Map<Change[], Verdict>(
    units.map((unit, index) => [
      unit,
      faults[index] ?? (unit.some((change) => isStale(change, held)) ? 'conflict' : 'applied'),
    ]),
  );
  const acceptable = (): Change[][] => units.filter((unit) => verdicts.get(unit) === 'applied');
  const refuse = (refused: ReadonlyMap<Change[], Rejection>): void =>
    refused.forEach((rejection, unit) => verdicts.set(unit, rejection));
  refuse(await authorizeUnits(context, query, target, acceptable(), stubs));
  const quota = await judgeQuota(context, query, target, acceptable(), stubs);
  for (const unit of quota?.waiting ?? []) verdicts.set(unit, 'waiting');
  const keys = await judgeKeys(context, query, target, acceptable());
  if (keys) refuse(keys.refused);

  const changes = acceptable().flat();
  if (changes.length === 0) return { commit: null, verdicts: [...verdicts.values()] };
  const { commit, at } = await commitChanges(context, query, target, changes);
  await keys?.store(commit);
  await quota?.store(commit, changes);
  return { commit, at, verdicts: [...verdicts.values()] };
}

/** Adds the server's copies to the conflicts, within one page for the whole answer. */
async function toResults(
  context: ServiceContext,
  query: Query,
  target: Target,
  units: readonly Change[][],
  { verdicts, at }: Outcome,
  held: Held,
): Promise<UnitResult[]> {
  const { stubs, pruned } = held;
  const stale = units
    .filter((_, index) => verdicts[index] === 'conflict')
    .flatMap((unit) => unit.filter((change) => isStale(change, held)));
  const { found } = await readPage(query, target, stale, stubs, context.limits);
  for (const change of stale)
    if (!stubs.has(keyOf(change))) found.set(keyOf(change), prunedTombstone(change, pruned!));
  return verdicts.map((verdict, index): UnitResult => {
    if (verdict === 'applied') return { status: 'applied', at };
    if (verdict === 'waiting') {
      // To a device that speaks protocol 1, a conflict with no copies leaves the unit queued.
      if (target.protocol === 1) return { status: 'conflict', current: [] };
      return { status: 'waiting', code: 'quota-exceeded', message: quotaExceeded(context).message };
    }
    if (verdict !== 'conflict') return verdict;
    return { status: 'conflict', current: units[index]!.flatMap((change) => found.get(keyOf(change)) ?? []) };
  });
}

/** `again` if it only got on with the space's unique keys. `full` if protocol 1 has no other way to say so. */
async function attempt(
  context: ServiceContext,
  query: Query,
  announce: Announce,
  target: Target,
  { pushId, units }: PushInput,
): Promise<PushAnswer | 'again' | 'full'> {
  const access = await lockSpace(query, target);
  const { standing, role } = access;
  let { head } = access;
  if (standing !== 'ok') return { standing, head, commit: null, results: [] };

  // The receipt comes before size and role: either may have changed since the push was applied.
  let outcome = await readReceipt(query, target, pushId);
  if (outcome && outcome.verdicts.length !== units.length) {
    invalid('This pushId was used for a different push. Give each push a random id.');
  }
  const changes = units.flat();
  if (!outcome) {
    checkSize(changes, context.limits);
    if (role !== 'viewer' && !(await catchUpKeys(context, query, target, head, changes))) return 'again';
  }
  const screen = async (): Promise<(Rejection | undefined)[]> =>
    outcome ? [] : role === 'viewer' ? units.map(() => READ_ONLY) : screenUnits(context, units);
  // The records are checked while the database looks them up.
  const [stubs, faults] = await Promise.all([readStubs(query, target, changes), screen()]);
  const held = { stubs, pruned: target.protocol === 1 ? access.pruned : null };

  if (!outcome) {
    outcome = await apply(context, query, target, units, faults, held);
    head = outcome.commit ?? head;
    await writeReceipt(query, target, pushId, outcome, head);
    // The device would push again at once. It resends this push later, hears the receipt, and makes up a new one.
    if (
      target.protocol === 1 &&
      units.length > 0 &&
      outcome.verdicts.every((verdict) => verdict === 'waiting')
    )
      return 'full';
  }

  const { commit } = outcome;
  // Also on a resend: the instance that applied the push may have died before it told anyone.
  if (commit) await announce(commit.tag);
  return { standing, head, commit, results: await toResults(context, query, target, units, outcome, held) };
}

export async function push(
  context: ServiceContext,
  userId: string,
  input: PushInput,
  protocol: Protocol,
): Promise<PushAnswer> {
  const target = targetOf(userId, input.space, protocol);
  checkTag(input.pushId, 'pushId');
  checkUnits(input.units);

  for (;;) {
    const answer = await writeSpace(context, target, (query, announce) =>
      attempt(context, query, announce, target, input),
    );
    if (answer === 'full') throw quotaExceeded(context);
    if (answer !== 'again') return answer;
  }
}
