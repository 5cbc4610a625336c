import { type Condition, isLocal } from '../query/condition.ts';
import { type Found, isList, whereIs } from '../query/found.ts';
import { comparator } from '../query/query-match.ts';
import type { IncludePlan, QueryPlan, RelatedPlan } from '../query/query-plan.ts';
import { relatedTo } from '../query/relation.ts';
import { parentIdsOf } from '../../schema/relations.ts';
import { ID } from '../records/column.ts';
import type { Table } from '../records/table.ts';
import { type Interest, interestIn, interestInTwins } from './interest.ts';

function amongThem(found: readonly Found[]): Condition {
  return { op: 'in', column: ID, keys: new Set(found.map(({ record }) => record.id)) };
}

/** The plan, and those of all that it includes. */
export function plansWithin(plan: QueryPlan): QueryPlan[] {
  const { records = [], counts = [] } = plan.include ?? {};
  return [plan, ...[...records, ...counts].flatMap(plansWithin)];
}

/** Whether a record sorts after the end of a full page, and so has no place in it. */
export function isPastEnd({ order, limit }: QueryPlan, page: readonly Found[], found: Found): boolean {
  if (page.length !== limit || order.some(({ via }) => via.length > 0)) return false;
  return limit === 0 || comparator(order)(found, page[limit - 1]!) > 0;
}

function interestInRecords(plan: RelatedPlan, owners: readonly Found[], shown: readonly Found[]): Interest {
  const { edge, table } = plan;
  const places = new Set(shown.map(whereIs));
  const pages = new Map<string, (readonly Found[])[]>();
  for (const { record, related } of edge.up ? [] : owners)
    pages.set(record.id, [...(pages.get(record.id) ?? []), related!.get(edge.name!) as Found[]]);
  const mayEnter = (found: Found): boolean =>
    edge.up ||
    parentIdsOf(edge.link, found.record).some((id) =>
      pages.get(id)?.some((page) => !isPastEnd(plan, page, found)),
    );
  return {
    table,
    conditions: [relatedTo(plan, owners), ...plan.conditions.filter(isLocal)],
    follow: (hits) =>
      hits.some(({ space, id, after }) => places.has(`${space}/${id}`) || (!!after && mayEnter(after))),
  };
}

/** In what was included for these very records, and in what would be. */
export function includedInterests(
  table: Table,
  found: readonly Found[],
  include: IncludePlan | undefined,
): Interest[] {
  if (!include || found.length === 0) return [];
  const { records, counts = [], sync } = include;
  const ofRecords = records.flatMap((plan) => {
    const lists = found.map(({ related }) => related!.get(plan.edge.name!));
    const shown = [...new Set(lists.flatMap((list) => (isList(list) ? list : list ? [list] : [])))];
    return [interestInRecords(plan, found, shown), ...includedInterests(plan.table, shown, plan.include)];
  });
  const ofCounts = counts.map((plan) =>
    interestIn(
      { table: plan.table, conditions: [relatedTo(plan, found), ...plan.conditions] },
      plan.edge.up ? [] : [plan.edge.by],
    ),
  );
  const ofTwins = [...records, ...counts].map((plan) =>
    interestInTwins(table, plan.edge, [plan.edge.up ? relatedTo(plan, found) : amongThem(found)]),
  );
  const ofSync: Interest[] = sync
    ? [{ table, conditions: [amongThem(found)], hears: 'sync', follow: () => true }]
    : [];
  return [...ofRecords, ...ofCounts, ...ofTwins, ...ofSync];
}
