import { favouring, mergeFields, type MergeOptions } from '../merge/merge-fields.ts';
import type { RuleTree } from '../schema/merge-rules.ts';
import { type Fields, own } from '../schema/values.ts';
import type { Copies } from './conflict-choices.ts';

/** Choosing between two counts adds nothing up. */
function withoutCounters({ rule, within }: RuleTree): RuleTree {
  const inner = new Map([...within].map(([key, tree]) => [key, withoutCounters(tree)]));
  return { ...(rule && rule !== 'counter' && { rule }), within: inner, counts: false };
}

/**
 * Puts in place of each side the record that choosing it gives: both sides merged, with that one where they clash,
 * and with what has been edited since. So a choice about one item of a list drops no other.
 */
export function withOutcomes(copies: Copies, options: Pick<MergeOptions, 'rules' | 'schema'>): Copies {
  const { base, mine, theirs, current, resolved, clashes, invalid } = copies;
  // An edit that could not follow a move met what looks like a delete.
  if (copies.movedTo !== undefined && mine && !theirs) return { ...copies, theirs: current };
  if (!clashes || !mine || !theirs) return copies;
  const leaning = (side: Fields, other: Fields): Fields =>
    mergeFields(base, mine, theirs, { ...options, chosen: favouring(side, other) }).fields;
  const [my, their] = [leaning(mine, theirs), leaning(theirs, mine)];
  if (!resolved) {
    // What merges into an invalid value is a choice between the two values themselves.
    const faulty = invalid?.length === 0 ? Object.keys(my) : (invalid ?? []);
    const unmerged = (side: Fields): Fields =>
      Object.fromEntries(faulty.map((field) => [field, own(side, field)]));
    const kept = { ...my, ...unmerged(mine) };
    return { ...copies, mine: kept, theirs: { ...their, ...unmerged(theirs) }, current: kept };
  }
  const rules = options.rules && withoutCounters(options.rules);
  const today = (side: Fields, other: Fields): Fields =>
    current
      ? mergeFields(other, side, current, { ...options, rules, chosen: favouring(side, other) }).fields
      : side;
  return { ...copies, mine: today(my, their), theirs: today(their, my) };
}
