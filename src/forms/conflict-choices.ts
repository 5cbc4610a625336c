import { own, sameValue } from '../schema/values.ts';
import type { Fields } from '../schema/values.ts';

export type Side = 'mine' | 'theirs' | 'current';

/** A conflict's copies, and the record as it is now, which may have been merged or edited since. */
export interface Copies extends Record<Side | 'base', Fields | null> {
  /** Whether the database has already settled it, so that the user is reviewing the result. */
  resolved: boolean;
}

export interface Choice {
  /** Absent when one side deleted the record, and the choice is between the two wholes. */
  field?: string;
  sides: Side[];
  suggested: Side;
}

export function choicesOf({ base, mine, theirs, current, resolved }: Copies): Choice[] {
  if (!mine || !theirs) {
    return [{ sides: ['mine', 'theirs'], suggested: !current === !mine ? 'mine' : 'theirs' }];
  }
  const differing = Object.keys({ ...mine, ...theirs }).filter(
    (field) => !sameValue(own(mine, field), own(theirs, field)),
  );
  return differing.flatMap((field): Choice | [] => {
    const isNow = (copy: Fields): boolean => sameValue(own(copy, field), own(current ?? mine, field));
    if (!isNow(mine) && !isNow(theirs))
      return { field, sides: ['mine', 'theirs', 'current'], suggested: 'current' };
    const untouchedBy = (copy: Fields): boolean =>
      base !== null && sameValue(own(base, field), own(copy, field));
    // Only one side changed it, and that change was kept: there is nothing to ask.
    if (resolved && current && untouchedBy(isNow(mine) ? theirs : mine)) return [];
    // An open conflict shows my copy whole, so a field that only they changed has yet to be taken.
    const takeTheirs = isNow(theirs) || (!resolved && untouchedBy(mine));
    return { field, sides: ['mine', 'theirs'], suggested: takeTheirs ? 'theirs' : 'mine' };
  });
}

/** Starts from the record as it is now, so that a later edit of another field is not undone. */
export function applyChoices(
  copies: Copies,
  choices: readonly Choice[],
  pick: (choice: Choice) => Side,
): Fields | null {
  const [first] = choices;
  if (first && first.field === undefined)
    return copies[pick(first)] && (copies.current ?? copies[pick(first)]);
  const chosen = choices.map((choice) => [choice.field, own(copies[pick(choice)]!, choice.field!)]);
  const whole = { ...(copies.current ?? copies.mine), ...Object.fromEntries(chosen) } as Fields;
  return Object.fromEntries(Object.entries(whole).filter(([, value]) => value !== undefined));
}
