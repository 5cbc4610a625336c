import { Container, sameMember } from '../schema/container.ts';
import { isFileRef } from '../schema/file-field.ts';
import type { RuleTree } from '../schema/merge-rules.ts';
import type { Part } from '../schema/parts.ts';
import { leftBehind } from '../schema/union-schema.ts';
import { type Fields, has, isPlainObject, own, sameValue, setOwn } from '../schema/values.ts';
import { mergeCounter } from './counter.ts';
import { idsAreUnshared, itemsOf, mergeOrder } from './list.ts';
import { mergeSet } from './set.ts';
import { mergeText } from './text.ts';

export interface MergeOptions {
  readonly rules?: RuleTree | undefined;
  readonly schema?: Part;
  /** The base with its defaults filled in. Where both sides filled a gap, they started from that. */
  readonly shownBase?: Fields | undefined;
  /** Has the values to take where these fields clash, in place of mine. */
  readonly chosen?: Fields | undefined;
}

export interface Merged {
  readonly fields: Fields;
  /** The fields in which an edit of one side is not in the result. */
  readonly clashes: string[];
}

/** One value on every side, and what is known of it. */
interface Spot {
  readonly base: unknown;
  readonly shown: unknown;
  readonly mine: unknown;
  readonly theirs: unknown;
  readonly part: Part;
  readonly rules: RuleTree | undefined;
  /** Both sides made the record or item that it is in. Then there are no differences to add up. */
  readonly isNew: boolean;
  readonly chosen: { readonly value: unknown } | undefined;
}

const listOf = (value: unknown): unknown[] | undefined =>
  Array.isArray(value) ? value : value == null ? [] : undefined;

/** A file is one value: its name, type and size go with its bytes. */
const areTwoFiles = (a: Fields, b: Fields): boolean => a.id !== b.id && (isFileRef(a) || isFileRef(b));

class Merger {
  clashed = false;

  value(spot: Spot): unknown {
    const { base, mine, theirs, part, rules, isNew, chosen } = spot;
    if (sameValue(mine, base)) return theirs;
    if (sameValue(theirs, base) || ((isNew || !rules?.counts) && sameValue(theirs, mine))) return mine;
    if (
      isPlainObject(mine) &&
      isPlainObject(theirs) &&
      !areTwoFiles(mine, theirs) &&
      sameMember(part, mine, theirs)
    )
      return this.object(spot);
    const merged = this.byRule(spot);
    if (merged !== undefined) return merged;
    if (sameValue(theirs, mine)) return mine;
    this.clashed = true;
    return chosen ? chosen.value : mine;
  }

  /** `each` is told of every key after it is merged. */
  object(spot: Spot, each?: (key: string) => void): Fields {
    const [mine, theirs] = [spot.mine, spot.theirs] as [Fields, Fields];
    // Two members of a union do not mix, since a field of one may mean nothing in the other.
    const alike = (value: unknown): Fields | undefined =>
      isPlainObject(value) && (each || sameMember(spot.part, value, mine)) ? value : undefined;
    const [base = {}, shown = {}, chosen] = [spot.base, spot.shown, spot.chosen?.value].map(alike);
    const isNew = spot.isNew || (isPlainObject(spot.base) && base !== spot.base);
    const object = new Container(spot.part, mine);
    const fields: Fields = {};
    for (const key of new Set([...Object.keys(theirs), ...Object.keys(mine)])) {
      const [m, t] = [own(mine, key), own(theirs, key)];
      const value = this.value({
        base: own(!has(base, key) && m !== undefined && t !== undefined ? shown : base, key),
        shown: own(shown, key),
        mine: m,
        theirs: t,
        part: object.partAt(key),
        rules: spot.rules?.within.get(key),
        isNew,
        chosen: chosen && (!each || has(chosen, key)) ? { value: own(chosen, key) } : undefined,
      });
      if (value !== undefined) setOwn(fields, key, value);
      each?.(key);
    }
    return fields;
  }

  /** Undefined if there is no rule, or the values do not fit it. */
  private byRule(spot: Spot): unknown {
    const { base, mine, theirs, rules, isNew } = spot;
    const rule = rules?.rule;
    if (rule === 'text' && typeof mine === 'string' && typeof theirs === 'string')
      return mergeText(typeof base === 'string' ? base : '', mine, theirs);
    if (rule === 'counter' && typeof mine === 'number' && typeof theirs === 'number' && !isNew)
      return mergeCounter(typeof base === 'number' ? base : 0, mine, theirs);
    const [had = [], my, their] = [base, mine, theirs].map(listOf);
    if (!my || !their || !(Array.isArray(mine) || Array.isArray(theirs))) return undefined;
    if (rule === 'set') return mergeSet(had, my, their);
    return rule === 'list' ? this.list(spot, had, my, their) : undefined;
  }

  private list(spot: Spot, had: unknown[], my: unknown[], their: unknown[]): unknown[] | undefined {
    const [base, mine, theirs] = [itemsOf(had), itemsOf(my), itemsOf(their)];
    if (idsAreUnshared(base, mine, theirs)) return undefined;
    const shown = itemsOf(listOf(spot.shown) ?? []);
    const chosen = spot.chosen && itemsOf(listOf(spot.chosen.value) ?? []);
    const { order, clashes } = mergeOrder(base, mine, theirs, chosen);
    this.clashed ||= clashes;
    const part = new Container(spot.part, my).partAt(0);
    const rules = { within: spot.rules!.within, counts: spot.rules!.counts };
    return order.map((name) => {
      if (!mine.has(name) || !theirs.has(name)) return (mine.has(name) ? mine : theirs).get(name);
      return this.value({
        base: base.get(name),
        shown: shown.get(name),
        mine: mine.get(name),
        theirs: theirs.get(name),
        part,
        rules,
        isNew: spot.isNew || !base.has(name),
        chosen: chosen?.has(name) ? { value: chosen.get(name) } : undefined,
      });
    });
  }
}

/**
 * Field by field, into nested objects, and by its rule where a value has one. Where both changed a value that
 * cannot merge, mine wins. With no base, both sides made the record.
 */
export function mergeFields(
  base: Fields | null,
  mine: Fields,
  theirs: Fields,
  options: MergeOptions = {},
): Merged {
  const { rules, schema: part, shownBase: shown, chosen } = options;
  const merger = new Merger();
  const clashes: string[] = [];
  const spot = {
    base,
    shown,
    mine,
    theirs,
    part,
    rules,
    isNew: base === null,
    chosen: chosen && { value: chosen },
  };
  const fields = merger.object(spot, (key) => {
    if (merger.clashed) clashes.push(key);
    merger.clashed = false;
  });
  // A collection that is a union: what only the losing side's member has cannot stay.
  for (const side of part && !sameMember(part, mine, theirs) ? [mine, theirs] : []) {
    for (const key of leftBehind(part!, side, fields)) {
      if (!has(fields, key) || has(side === mine ? theirs : mine, key)) continue;
      if (!sameValue(fields[key], own(base ?? {}, key)) && !clashes.includes(key)) clashes.push(key);
      delete fields[key];
    }
  }
  return { fields, clashes };
}

/** For `chosen`: `side` prevails in every clash, in a field that it lacks too. */
export function favouring(side: Fields, other: Fields): Fields {
  return Object.fromEntries(Object.keys({ ...other, ...side }).map((key) => [key, own(side, key)]));
}
