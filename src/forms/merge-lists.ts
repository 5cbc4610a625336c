import { isPlainObject, own, sameValue } from '../schema/values.ts';
import { isGroup, isUnchanged } from './form-values.ts';

/** An item's own `id`, which is what tells it from the others however it is edited or moved. */
export function idOf(item: unknown): string | number | undefined {
  const id = isPlainObject(item) ? own(item, 'id') : undefined;
  return typeof id === 'string' || typeof id === 'number' ? id : undefined;
}

/** For each item of `edited`, its place in `before`, or -1 for a new one. */
export function origins(before: readonly unknown[], edited: readonly unknown[]): number[] {
  const free = new Set(before.keys());
  const take = (index: number | undefined): number =>
    index !== undefined && free.delete(index) ? index : -1;
  const same = (a: unknown, b: unknown): boolean =>
    idOf(a) === undefined ? isUnchanged(a, b) : idOf(a) === idOf(b);
  const found = edited.map((item) => take([...free].find((index) => same(before[index], item))));
  // Without ids, an unknown item that stands where a missing one stood is that item, edited.
  for (const [index, item] of edited.entries()) {
    const place = index === 0 ? 0 : found[index - 1]! + 1;
    const follows = index === 0 || found[index - 1]! >= 0;
    if (found[index] === -1 && follows && idOf(item) === undefined && idOf(before[place]) === undefined)
      found[index] = take(place);
  }
  return found;
}

/** Whether a value has parts that two people can change apart: an object, or a list of them. */
export function hasParts(value: unknown): boolean {
  return isPlainObject(value) || (Array.isArray(value) && value.every(isPlainObject));
}

/** Their value, with each part that the user has changed laid over it. */
export function mergeValues(before: unknown, theirs: unknown, mine: unknown): unknown {
  if (isUnchanged(before, mine)) return theirs;
  const copies = [before ?? [], theirs ?? [], mine];
  if (copies.every((copy) => Array.isArray(copy) && hasParts(copy)))
    return mergeLists(...(copies as Parameters<typeof mergeLists>));
  if (!isGroup(before) || !isGroup(theirs) || !isGroup(mine)) return mine;
  return Object.fromEntries(
    Object.keys({ ...theirs, ...mine }).map((key) => [
      key,
      mergeValues(own(before, key), own(theirs, key), own(mine, key)),
    ]),
  );
}

/** Brings what others did to a list into the list that is being edited. No typing is replaced or removed. */
export function mergeLists(
  before: readonly unknown[],
  theirs: readonly unknown[],
  mine: readonly unknown[],
): unknown[] {
  const [theirOrigins, myOrigins] = [origins(before, theirs), origins(before, mine)];
  // `at` is the item's place in their list.
  let rows = mine.flatMap((item, index) => {
    const origin = myOrigins[index]!;
    const isTwin = (other: unknown, place: number): boolean =>
      theirOrigins[place] === -1 &&
      (idOf(item) === undefined ? sameValue(other, item) : idOf(other) === idOf(item));
    if (origin === -1) return { item, at: theirs.findIndex(isTwin) };
    const at = theirOrigins.indexOf(origin);
    if (at >= 0) return { item: mergeValues(before[origin], theirs[at], item), at };
    return isUnchanged(before[origin], item) ? [] : { item, at };
  });

  const kept = myOrigins.filter((origin) => origin >= 0);
  if (kept.every((origin, index) => index === 0 || origin > kept[index - 1]!)) {
    const inTheirOrder = rows.filter(({ at }) => at >= 0).sort((a, b) => a.at - b.at);
    rows = rows.map((row) => (row.at >= 0 ? inTheirOrder.shift()! : row));
  }

  let after = -1;
  for (const [at, item] of theirs.entries()) {
    const place = rows.findIndex((row) => row.at === at);
    if (place >= 0) after = place;
    else if (theirOrigins[at] === -1) rows.splice(++after, 0, { item, at });
  }
  return rows.map(({ item }) => item);
}

/** The paths to set so that `shown` becomes `next`. While the rows stay the same, only their fields are set. */
export function listChanges(shown: unknown, next: unknown, path: string): [string, unknown][] {
  if (isUnchanged(shown, next)) return [];
  const sameRows =
    Array.isArray(shown) &&
    Array.isArray(next) &&
    shown.length === next.length &&
    shown.every((item, index) => isPlainObject(item) && idOf(item) === idOf(next[index]));
  if (!sameRows && !(isGroup(shown) && isGroup(next))) return [[path, next]];
  const [from, to] = [shown, next] as [Record<string, unknown>, Record<string, unknown>];
  return Object.keys({ ...from, ...to }).flatMap((key) =>
    listChanges(own(from, key), own(to, key), `${path}.${key}`),
  );
}
