import type { Change, CommitRef } from '../../../protocol/wire.ts';
import type { Query } from '../../sql/sql.ts';
import type { Target } from '../access.ts';
import { inHistory } from '../commits.ts';
import type { ServiceContext } from '../context.ts';
import { readChanges } from '../pull.ts';
import { type KeyRule, rulesFor } from './key-rules.ts';
import { KeyTables, readMarks } from './key-tables.ts';
import { readKeys } from './read-keys.ts';

/** Two schemas can serve side by side for a while. The keys of one that has not been used for this long are dropped. */
const KEPT_MS = 7 * 24 * 60 * 60_000;

/** Takes in one page of the records above `mark`. True if that was the last. */
async function advance(
  context: ServiceContext,
  query: Query,
  target: Target,
  head: CommitRef,
  rule: KeyRule,
  mark: CommitRef | undefined,
): Promise<boolean> {
  const tables = new KeyTables(query, target.key, rule.name);
  // After a restore that left these tables as they were, the mark is of a history that is gone.
  const trusted = mark && (await inHistory(query, target, [mark]))[0];
  if (!trusted) await tables.clear();
  const filter = { after: trusted ? mark.seq : 0, only: rule.collection };
  const { records, cursor } = await readChanges(query, target, filter, head.seq, context.limits);
  await tables.write(await readKeys(context, tables, rule, records));
  const done = cursor === head.seq;
  await tables.mark(done ? head : { seq: cursor, tag: records.at(-1)!.rev }, context.now());
  return done;
}

/**
 * Brings the keys of the collections in `changes` up to the space's head. They lag behind when `unique` is new,
 * and when a server with another schema has written. False if more is left than one page: the caller then
 * commits, so that the work is kept and other writers get their turn, and calls again.
 */
export async function catchUpKeys(
  context: ServiceContext,
  query: Query,
  target: Target,
  head: CommitRef | null,
  changes: readonly Change[],
): Promise<boolean> {
  const rules = rulesFor(context.keyRules, changes);
  if (rules.length === 0) return true;
  const marks = await readMarks(query, target.key);
  const ours = new Set(Array.from(context.keyRules!.values(), ({ name }) => name));
  for (const { rule, used_at } of marks) {
    const abandoned = !ours.has(rule) && context.now() - used_at > KEPT_MS;
    if (abandoned || !head) await new KeyTables(query, target.key, rule).clear();
  }
  if (!head) return true;
  for (const rule of rules) {
    const mark = marks.find((candidate) => candidate.rule === rule.name);
    if (mark?.tag !== head.tag && !(await advance(context, query, target, head, rule, mark))) return false;
  }
  return true;
}
