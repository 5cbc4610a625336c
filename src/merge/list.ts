import { isPlainObject, sameValue, without } from '../schema/values.ts';
import { valueName } from './value-name.ts';

// Each item has a place in the base's order. A side leaves most in theirs; one that it added or moved goes into the
// gap after the last that it left. So a move is never a removal and an insert, which would double the item.

export type Items = Map<string, unknown>;

/** By id, or by value. Items that share either are told apart by which came first. */
export function itemsOf(list: readonly unknown[]): Items {
  const seen = new Map<string, number>();
  return new Map(
    list.map((item) => {
      const name = isPlainObject(item) && item.id != null ? `id ${valueName(item.id)}` : valueName(item);
      const nth = seen.get(name) ?? 0;
      seen.set(name, nth + 1);
      return [`${nth} ${name}`, item];
    }),
  );
}

/**
 * Whether the sides have the base's items under other ids, as when each device makes ids up in a default or a
 * migration. Merging such lists would double every item.
 */
export function idsAreUnshared(base: Items, mine: Items, theirs: Items): boolean {
  const gone = [...base].flatMap(([name, item]) =>
    mine.has(name) || theirs.has(name) || !isPlainObject(item) ? [] : [item],
  );
  if (gone.length === 0 || mine.size === 0 || theirs.size === 0) return false;
  const added = [...mine, ...theirs].flatMap(([name, item]) =>
    !base.has(name) && isPlainObject(item) && item.id != null ? [item] : [],
  );
  if (gone.some(({ id }) => id == null)) return added.length > 0;
  if (gone.length < base.size) return false;
  const contents = new Set(gone.map((item) => valueName(without(item, ['id']))));
  contents.delete(valueName({}));
  return added.some((item) => contents.has(valueName(without(item, ['id']))));
}

/** The longest run of rising numbers, not necessarily adjacent. */
function longestRising(numbers: readonly number[]): Set<number> {
  const ends: number[] = [];
  const before = new Map<number, number | undefined>();
  for (const number of numbers) {
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (ends[middle]! < number) low = middle + 1;
      else high = middle;
    }
    before.set(number, ends[low - 1]);
    ends[low] = number;
  }
  const run = new Set<number>();
  for (let number = ends.pop(); number !== undefined; number = before.get(number)) run.add(number);
  return run;
}

/** The items that a side added or moved, each with the place that it follows. -1 is the start. */
function placedBy(side: Items, places: ReadonlyMap<string, number>): Map<string, number> {
  const left = longestRising([...side.keys()].flatMap((name) => places.get(name) ?? []));
  const placed = new Map<string, number>();
  let gap = -1;
  for (const name of side.keys()) {
    const place = places.get(name);
    if (place !== undefined && left.has(place)) gap = place;
    else placed.set(name, gap);
  }
  return placed;
}

export interface MergedList {
  /** The names of the items that stay, in order. */
  readonly order: string[];
  /** One side removed an item that the other edited, or both moved one to different places. The removal, or mine, wins. */
  readonly clashes: boolean;
}

/** Where they clash, an item stays if `chosen` has it, and takes their place if `chosen` has it there. */
export function mergeOrder(base: Items, mine: Items, theirs: Items, chosen?: Items): MergedList {
  const names = [...base.keys()];
  const places = new Map(names.map((name, place) => [name, place]));
  const [my, their] = [placedBy(mine, places), placedBy(theirs, places)];
  const wished = chosen && placedBy(chosen, places);
  const movedApart = (name: string): boolean =>
    my.has(name) && their.has(name) && my.get(name) !== their.get(name);
  const goesTheirWay = (name: string): boolean =>
    !my.has(name) || (movedApart(name) && wished?.get(name) === their.get(name));
  const gaps: string[][] = [[], ...names.map((name) => (my.has(name) || their.has(name) ? [] : [name]))];
  for (const [name, gap] of their) if (goesTheirWay(name)) gaps[gap + 1]!.push(name);
  for (const [name, gap] of my) if (!goesTheirWay(name)) gaps[gap + 1]!.push(name);

  const removed = (name: string): boolean => base.has(name) && !(mine.has(name) && theirs.has(name));
  const edited = (side: Items, name: string): boolean =>
    side.has(name) && !sameValue(side.get(name), base.get(name));
  const disputed = (name: string): boolean => edited(mine, name) || edited(theirs, name);
  const clashes = names.some((name) => (removed(name) ? disputed(name) : movedApart(name)));
  const stays = (name: string): boolean => !removed(name) || (!!chosen?.has(name) && disputed(name));
  return { order: gaps.flat().filter(stays), clashes };
}
