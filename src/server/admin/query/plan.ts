import { HaversackError } from '../../../errors.ts';
import { isPlainObject } from '../../../schema/values.ts';
import { isLocal } from '../../../store/query/condition.ts';
import { checkOptions } from '../../../store/query/names.ts';
import { planQuery, type QueryPlan } from '../../../store/query/query-plan.ts';
import type { Table } from '../../../store/records/table.ts';

const OPTIONS = { find: ['where', 'orderBy', 'limit', 'after'], count: ['where'] };

function unsupported({ name }: Table, what: string, cure: string): never {
  throw new HaversackError('unsupported', `Query on "${name}": the server cannot ${what}. ${cure}`);
}

function noRelations(table: Table): never {
  unsupported(table, 'follow relations', 'Query each collection by its ids, with "in".');
}

/** Checks a query with the device's own planner. */
export function plan(table: Table, method: keyof typeof OPTIONS, query: unknown = {}): QueryPlan {
  if (isPlainObject(query)) {
    if (query.search !== undefined) unsupported(table, 'search', 'Filter with "contains".');
    if (query.include !== undefined) noRelations(table);
  }
  // As on a device, a page's query can be counted.
  checkOptions(table, 'a query', query, OPTIONS.find);
  const asked = Object.fromEntries(OPTIONS[method].map((option) => [option, query[option]]));
  // A copy, since the planner remembers the space of a record that a device in this process has read.
  if (isPlainObject(asked.after)) asked.after = { ...asked.after };
  const planned = planQuery(table, asked);
  if (!planned.conditions.every(isLocal) || planned.order.some(({ via }) => via.length > 0))
    noRelations(table);
  return planned;
}
