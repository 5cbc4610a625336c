import type { RuleTree } from '../schema/merge-rules.ts';
import type { Part } from '../schema/parts.ts';
import { withGapsFilled } from '../schema/defaults.ts';
import { type Fields, isPlainObject, own, sameValue, setOwn } from '../schema/values.ts';
import type { Reading } from '../schema/write-back.ts';
import { mergeFields } from './merge-fields.ts';

/** A counter that a change began, and that has moved on since, began at zero. */
function withZeros(rules: RuleTree | undefined, before: unknown, after: unknown, now: unknown): unknown {
  if (!rules?.counts || sameValue(after, now)) return before;
  if (rules.rule === 'counter') return typeof after === 'number' ? (before ?? 0) : before;
  if (!isPlainObject(before) || !isPlainObject(after) || !isPlainObject(now)) return before;
  const filled = { ...before };
  for (const [key, inner] of rules.within) {
    const value = withZeros(inner, own(before, key), own(after, key), own(now, key));
    if (value !== undefined) setOwn(filled, key, value);
  }
  return filled;
}

/** `now`, with the change from `before` to `after` made backwards. Where that clashes with a later edit, the later one stays. */
export function revertFields(
  before: Reading<Fields>,
  after: Fields,
  now: Fields,
  options: { readonly rules: RuleTree; readonly schema: Part },
): Fields {
  // A change to a default began at that default, which counts where only that change is to go.
  const start = { ...before.stored };
  for (const [key, value] of Object.entries(withGapsFilled(before.stored, before.seen))) {
    const left = own(after, key);
    if (!sameValue(left, own(start, key)) && !sameValue(left, own(now, key))) setOwn(start, key, value);
  }
  const goal = withZeros(options.rules, start, after, now) as Fields;
  return mergeFields(after, now, goal, { ...options, chosen: now }).fields;
}
