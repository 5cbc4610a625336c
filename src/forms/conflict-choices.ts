import { own, sameValue } from '../schema/values.ts';
import type { Fields } from '../schema/values.ts';

export type Side = 'mine' | 'theirs' | 'current' | 'suggestion';

/** A conflict's copies, and the record as it is now, which may have been merged or edited since. */
export interface Copies extends Record<Exclude<Side, 'suggestion'> | 'base', Fields | null> {
  /** See `Conflict`. */
  clashes?: readonly string[] | undefined;
  merged?: Fields | undefined;
  invalid?: readonly string[] | undefined;
  suggestion?: Fields | undefined;
  movedTo?: string | undefined;
  /** Whether the database has already settled it, so that the user is reviewing the result. */
  resolved: boolean;
}

export interface Choice {
  /** Absent when the record was deleted, and the choice is between the two wholes. */
  field?: string;
  sides: Side[];
  suggested: Side;
}

export function choicesOf({
  base,
  mine,
  theirs,
  current,
  resolved,
  clashes,
  merged,
  invalid,
  suggestion,
}: Copies): Choice[] {
  if (!mine && !theirs && current) return [];
  if (!mine || !theirs) {
    return [{ sides: ['mine', 'theirs'], suggested: !current === !mine ? 'mine' : 'theirs' }];
  }
  // It has been deleted since, and only a choice brings it back.
  if (resolved && !current) return [{ sides: ['mine', 'theirs', 'current'], suggested: 'current' }];
  const differ = (field: string, a: Fields, b: Fields): boolean => !sameValue(own(a, field), own(b, field));
  const disputed = (field: string): boolean => {
    if (!clashes || !merged) return differ(field, mine, theirs);
    // Any field that an invalid merge took from the other side may be the cause.
    return clashes.includes(field) || (!resolved && !!invalid && differ(field, mine, merged));
  };
  return Object.keys({ ...mine, ...theirs })
    .filter(disputed)
    .flatMap((field): Choice | [] => {
      if (suggestion && differ(field, suggestion, mine) && differ(field, suggestion, theirs))
        return { field, sides: ['mine', 'theirs', 'suggestion'], suggested: 'suggestion' };
      if (suggestion)
        return {
          field,
          sides: ['mine', 'theirs'],
          suggested: differ(field, suggestion, mine) ? 'theirs' : 'mine',
        };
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
    return copies[pick(first)] ? (copies.current ?? copies[pick(first)]!) : null;
  const chosen = choices.map((choice) => [choice.field, own(copies[pick(choice)]!, choice.field!)]);
  const start = (!copies.resolved && copies.merged) || (copies.current ?? copies.mine);
  const whole = { ...start, ...Object.fromEntries(chosen) } as Fields;
  return Object.fromEntries(Object.entries(whole).filter(([, value]) => value !== undefined));
}
