import type { Workings } from '../../database/workings.ts';
import { messageOf } from '../../errors.ts';
import type { AggregatePlan } from '../../store/query/aggregate-plan.ts';
import { readTally } from '../../store/query/aggregate.ts';
import { chooseAccess, SELECTIVE } from '../../store/query/choose-index.ts';
import type { Condition } from '../../store/query/condition.ts';
import type { QueryPlan } from '../../store/query/query-plan.ts';
import { Reader } from '../../store/query/reader.ts';

export interface LiveQueryFacts {
  readonly title: string;
  /** How it finds its records, or why it fails. */
  readonly access: string;
  readonly indexed: boolean;
  readonly ms: number;
}

type Plan = QueryPlan | AggregatePlan;

const SIGNS: Record<string, string> = { eq: '=', ne: '≠', gt: '>', gte: '≥', lt: '<', lte: '≤' };

const all = (parts: readonly Condition[], word = 'and'): string => parts.map(inWords).join(` ${word} `);

function inWords(condition: Condition): string {
  if ('parts' in condition)
    return condition.parts.length === 1 ? all(condition.parts) : `(${all(condition.parts, condition.op)})`;
  if (condition.op === 'not') return `not ${inWords(condition.part)}`;
  if (condition.op === 'related')
    return `${condition.edge.name ?? condition.edge.target.name} has (${all(condition.conditions)})`;
  if (condition.op === 'beside') return `after a ${condition.reach.column.name}`;
  const operand =
    'keys' in condition
      ? [...condition.keys].slice(0, 5)
      : 'key' in condition
        ? condition.key
        : condition.folded;
  return `${condition.column.name} ${SIGNS[condition.op] ?? condition.op} ${JSON.stringify(operand)}`;
}

function titleOf(plan: Plan): string {
  const names = (list: readonly { column: { name: string } }[]): string =>
    list.map(({ column }) => column.name).join(', ');
  // Every order ends in the id and the space, which only break ties.
  const by =
    'order' in plan
      ? plan.order.filter(({ column }) => column.keys.length > 0 && column.kind !== 'id')
      : plan.groupBy;
  return [
    'order' in plan ? plan.table.name : `Figures of ${plan.table.name}`,
    plan.conditions.length > 0 && `where ${all(plan.conditions)}`,
    plan.search !== undefined && `matching ${plan.search}`,
    by.length > 0 && `by ${names(by)}`,
    'order' in plan && plan.limit !== undefined && `(first ${plan.limit})`,
  ]
    .filter(Boolean)
    .join(' ');
}

function accessOf(plan: Plan): Pick<LiveQueryFacts, 'access' | 'indexed'> {
  const first =
    'order' in plan ? plan.order[0] : plan.groupBy[0] && { ...plan.groupBy[0], descending: false };
  const { index, score } = chooseAccess(plan, first, 'order' in plan && plan.limit !== undefined);
  const columns = plan.table.indexes.find(({ name }) => name === index)?.columns.map(({ name }) => name);
  const name = columns
    ? `the index on ${columns.join(', ')}`
    : index
      ? 'the ids'
      : 'an index of words or items';
  if (score >= SELECTIVE) return { access: `Found by ${name}`, indexed: true };
  const filters = plan.conditions.length > 0;
  if (score > 0 && !filters) return { access: `In the order of ${name}`, indexed: true };
  return {
    access: `No index serves its ${filters ? 'conditions' : 'order'}, so it may read every record`,
    indexed: false,
  };
}

/** Runs each open live query once more, to time it. The slowest come first. */
export async function liveQueryFacts({ store, live }: Workings): Promise<LiveQueryFacts[]> {
  const facts: LiveQueryFacts[] = [];
  for (const plan of live.plans()) {
    const reader = new Reader(store, plan.table);
    const started = performance.now();
    const failure = await ('order' in plan ? reader.find(plan) : readTally(reader.source, plan, false)).then(
      () => undefined,
      (error: unknown) => ({ access: messageOf(error) }),
    );
    facts.push({ ms: performance.now() - started, title: titleOf(plan), ...accessOf(plan), ...failure });
  }
  return facts.sort((a, b) => b.ms - a.ms);
}
