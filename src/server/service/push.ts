import { HaversackError } from '../../errors.ts';
import { DEFAULT_LIMITS } from '../../protocol/limits.ts';
import type { Change, PushAnswer, PushInput, UnitResult } from '../../protocol/wire.ts';
import type { ServerLimits } from '../limits.ts';
import type { Query } from '../sql/sql.ts';
import { lockSpace, type Target, targetOf } from './access.ts';
import { authorizeUnits } from './authorize-units.ts';
import { commitChanges } from './commit-changes.ts';
import type { Rejection, ServiceContext } from './context.ts';
import { checkTag, checkUnits, invalid, keyOf } from './inputs.ts';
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

function isStale(change: Change, stubs: Stubs): boolean {
  const stub = stubs.get(keyOf(change));
  return stub !== undefined && stub.rev !== change.base;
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
  stubs: Stubs,
): Promise<Outcome> {
  const verdicts = new Map<Change[], Verdict>(
    units.map((unit, index) => [
      unit,
      faults[index] ?? (unit.some((change) => isStale(change, stubs)) ? 'conflict' : 'applied'),
    ]),
  );
  const acceptable = (): Change[][] => units.filter((unit) => verdicts.get(unit) === 'applied');
  const refuse = (refused: ReadonlyMap<Change[], Rejection>): void =>
    refused.forEach((rejection, unit) => verdicts.set(unit, rejection));
  refuse(await authorizeUnits(context, query, target, acceptable(), stubs));
  const keys = await judgeKeys(context, query, target, acceptable());
  if (keys) refuse(keys.refused);

  const changes = acceptable().flat();
  if (changes.length === 0) return { commit: null, verdicts: [...verdicts.values()] };
  const { commit, at } = await commitChanges(context, query, target, changes);
  await keys?.store(commit);
  return { commit, at, verdicts: [...verdicts.values()] };
}

/** Adds the server's copies to the conflicts, within one page for the whole answer. */
async function toResults(
  context: ServiceContext,
  query: Query,
  target: Target,
  units: readonly Change[][],
  { verdicts, at }: Outcome,
  stubs: Stubs,
): Promise<UnitResult[]> {
  const stale = units
    .filter((_, index) => verdicts[index] === 'conflict')
    .flatMap((unit) => unit.filter((change) => isStale(change, stubs)));
  const { found } = await readPage(query, target, stale, stubs, context.limits);
  return verdicts.map((verdict, index): UnitResult => {
    if (verdict === 'applied') return { status: 'applied', at };
    if (verdict !== 'conflict') return verdict;
    return { status: 'conflict', current: units[index]!.flatMap((change) => found.get(keyOf(change)) ?? []) };
  });
}

/** Undefined if it only got on with the space's unique keys, and has to be tried again. */
async function attempt(
  context: ServiceContext,
  query: Query,
  announce: Announce,
  target: Target,
  { pushId, units }: PushInput,
): Promise<PushAnswer | undefined> {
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
    if (role !== 'viewer' && !(await catchUpKeys(context, query, target, head, changes))) return undefined;
  }
  const screen = async (): Promise<(Rejection | undefined)[]> =>
    outcome ? [] : role === 'viewer' ? units.map(() => READ_ONLY) : screenUnits(context, units);
  // The records are checked while the database looks them up.
  const [stubs, faults] = await Promise.all([readStubs(query, target, changes), screen()]);

  if (!outcome) {
    outcome = await apply(context, query, target, units, faults, stubs);
    head = outcome.commit ?? head;
    await writeReceipt(query, target, pushId, outcome);
  }

  const { commit } = outcome;
  // Also on a resend: the instance that applied the push may have died before it told anyone.
  if (commit) await announce(commit.tag);
  return { standing, head, commit, results: await toResults(context, query, target, units, outcome, stubs) };
}

export async function push(context: ServiceContext, userId: string, input: PushInput): Promise<PushAnswer> {
  const target = targetOf(userId, input.space);
  checkTag(input.pushId, 'pushId');
  checkUnits(input.units);

  for (;;) {
    const answer = await writeSpace(context, target, (query, announce) =>
      attempt(context, query, announce, target, input),
    );
    if (answer) return answer;
  }
}
