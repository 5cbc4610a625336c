import { callSafely } from '../../platform/emitter.ts';
import { isLocal } from '../query/condition.ts';
import { type Found, whereIs } from '../query/found.ts';
import { comparator } from '../query/query-match.ts';
import type { QueryPlan } from '../query/query-plan.ts';
import type { Reader } from '../query/reader.ts';
import { Handouts, keepIdentity } from './identity.ts';
import { includedInterests, isPastEnd, plansWithin } from './included-interests.ts';
import { type Hit, type Interest, interestsBeyond } from './interest.ts';
import { type Host, Live, type Observer } from './live.ts';

/** A watched list of records. */
export class LiveRecords extends Live<readonly Found[]> {
  readonly collections: ReadonlySet<string>;
  readonly plan: QueryPlan;
  private readonly reader: Reader;
  private readonly withLazy: boolean;
  private readonly observer: Observer<readonly Found[]>;
  private readonly beyond: Interest[];
  /** Whether a changed row alone tells how the result changes. */
  private readonly patchable: boolean;
  private readonly handouts = new Handouts();

  constructor(
    host: Host,
    plan: QueryPlan,
    reader: Reader,
    withLazy: boolean,
    observer: Observer<readonly Found[]>,
  ) {
    super(host, observer.error);
    const { table, include, search } = plan;
    const plans = plansWithin(plan);
    this.plan = plan;
    this.reader = reader;
    this.withLazy = withLazy;
    this.observer = observer;
    this.beyond = plans.flatMap((each) => interestsBeyond(each, each.order));
    this.collections = new Set([...plans, ...this.beyond].map((each) => each.table.name));
    for (const each of plans) if (each.include?.sync) this.syncOf.add(each.table.name);
    const whole = !table.codec.sealed && !(withLazy && table.codec.definition.lazy.length > 0);
    this.patchable = whole && search === undefined && !include && this.beyond.length === 0;
    if (include) this.interestsIn = (found) => includedInterests(table, found, include);
  }

  protected interests(): Interest[] {
    const { table, conditions } = this.plan;
    return [
      { table, conditions: conditions.filter(isLocal), follow: (hits) => this.follow(hits) },
      ...this.beyond,
    ];
  }

  protected fetch(): Promise<Found[]> {
    return this.reader.find(this.plan, this.withLazy);
  }

  protected accept(fresh: readonly Found[]): void {
    this.publish(keepIdentity(fresh, this.result ?? []));
  }

  private follow(hits: readonly Hit[]): boolean {
    const { plan } = this;
    const result = this.result!;
    const ids = new Set(hits.map(({ id }) => id));
    const places = new Set(hits.map(({ space, id }) => `${space}/${id}`));
    const isHit = (found: Found): boolean => ids.has(found.record.id) && places.has(whereIs(found));
    const arrivals = hits.flatMap(({ after }) => (after && !isPastEnd(plan, result, after) ? [after] : []));
    const leavers = result.filter(isHit);
    if (arrivals.length + leavers.length === 0) return false;
    if (!this.patchable) return true;

    const { order, limit = Infinity } = plan;
    const compare = comparator(order);
    const stayers = result.filter((found) => !isHit(found));
    const next = mergeSorted(stayers, keepIdentity(arrivals, leavers).sort(compare), compare);
    // Past the end of a full page lie records that we have not loaded.
    if (result.length === limit && next.length < limit) return true;
    this.publish(next.length > limit ? next.slice(0, limit) : next);
    return false;
  }

  private publish(next: readonly Found[]): void {
    const { result } = this;
    if (result?.length === next.length && next.every((found, index) => found === result[index])) return;
    this.result = next;
    callSafely(
      this.observer.next,
      next.map((found) => this.handouts.of(found)),
    );
  }
}

/** Finds each of the few its place among the many by bisection. */
function mergeSorted(many: Found[], few: Found[], compare: (a: Found, b: Found) => number): Found[] {
  const merged: Found[] = [];
  let taken = 0;
  for (const item of few) {
    let [low, high] = [taken, many.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (compare(many[middle]!, item) < 0) low = middle + 1;
      else high = middle;
    }
    while (taken < low) merged.push(many[taken++]!);
    merged.push(item);
  }
  while (taken < many.length) merged.push(many[taken++]!);
  return merged;
}
