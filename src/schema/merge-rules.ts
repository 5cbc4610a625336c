import type { z } from 'zod';
import type { Kind } from './field-kinds.ts';
import { resolvePath } from './field-paths.ts';
import { type Fields, isPlainObject } from './values.ts';

/** How a value merges when both sides changed it. */
export type MergeRule = 'counter' | 'set' | 'list' | 'text';

/** The rule for a value, and those for the keys of it or of its items. */
export interface RuleTree {
  rule?: MergeRule;
  readonly within: Map<string, RuleTree>;
  /** There is a counter here or further in, so equal changes are still two. */
  counts: boolean;
}

/** What `assistedMerge` gives: a way to settle the fields that merging cannot. */
export interface MergeAssistant {
  readonly apply: boolean;
  readonly timeoutMs: number;
  /** The sides have no encrypted field. Gives values for `fields`, not yet checked, or throws. */
  suggest(question: {
    schema: z.ZodObject;
    fields: readonly string[];
    base: Fields | null;
    mine: Fields;
    theirs: Fields;
    signal: AbortSignal;
  }): Promise<Fields>;
}

interface Ruled {
  readonly schema: z.ZodObject;
  readonly merge?: Readonly<Record<string, MergeRule | undefined>>;
  readonly mergeText: readonly string[];
}

const HOLDS: Record<MergeRule, Kind> = { counter: 'number', set: 'list', list: 'list', text: 'text' };
const WORDS: Partial<Record<Kind, string>> = { number: 'a number', list: 'a list', text: 'text' };

const newTree = (): RuleTree => ({ within: new Map(), counts: false });
const trees = new WeakMap<Ruled, RuleTree>();

/** The rules of a definition that `checkMergeRules` has passed. */
export function ruleTreeOf(definition: Ruled): RuleTree {
  if (trees.has(definition)) return trees.get(definition)!;
  const root = newTree();
  const add = (keys: readonly string[], rule: MergeRule): void => {
    let node = root;
    for (const key of keys) {
      node.counts ||= rule === 'counter';
      node = node.within.get(key) ?? node.within.set(key, newTree()).get(key)!;
    }
    node.counts ||= rule === 'counter';
    node.rule = rule;
  };
  for (const field of definition.mergeText) add([field], 'text');
  for (const [name, rule] of Object.entries(definition.merge ?? {}))
    if (rule) add(resolvePath(definition.schema, name, true)!.keys, rule);
  trees.set(definition, root);
  return root;
}

/** Whether the collection may hold a count, by a rule or by its conflict function. */
export function addsUp(definition: Ruled & { readonly conflicts: unknown }): boolean {
  return typeof definition.conflicts === 'function' || ruleTreeOf(definition).counts;
}

export function checkMergeRules({ schema, merge = {} }: Ruled, fail: (problem: string) => never): void {
  if (!isPlainObject(merge)) fail(`merge gives each field its rule, as in { stock: 'counter' }.`);
  for (const [name, rule] of Object.entries(merge)) {
    if (rule === undefined) continue;
    if (!Object.keys(HOLDS).includes(rule))
      fail(`the merge rule of "${name}" must be 'counter', 'set', 'list' or 'text'.`);
    const path = name === 'id' ? undefined : resolvePath(schema, name, true);
    if (!path) fail(`merge names "${name}", which is not one of its fields.`);
    if (!path.kinds.has(HOLDS[rule]))
      fail(`"${name}" must hold ${WORDS[HOLDS[rule]]} to merge as a ${rule}.`);
    if (rule === 'list' && path.itemKinds.has('object') && !resolvePath(schema, `${name}.id`, true))
      fail(`the items of "${name}" need an id to merge as a list. Add one, or merge them as a set.`);
    for (let length = 1; length < path.keys.length; length++) {
      const outer = path.keys.slice(0, length).join('.');
      if (!resolvePath(schema, outer, true)?.kinds.has('object') && merge[outer] !== 'list')
        fail(`"${name}" is inside the items of "${outer}", which must merge as a list for that.`);
    }
  }
}
