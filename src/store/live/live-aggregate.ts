import { callSafely } from '../../platform/emitter.ts';
import { copyValue, type Fields, sameValue } from '../../schema/values.ts';
import type { AggregatePlan } from '../query/aggregate-plan.ts';
import { MAX_GROUPS, readTally } from '../query/aggregate.ts';
import { isLocal } from '../query/condition.ts';
import type { Source } from '../query/source.ts';
import type { Group, Tally } from '../query/tally.ts';
import { changesAny, type Hit, type Interest, interestsBeyond, linkColumns, startOf } from './interest.ts';
import { type Host, Live, type Observer } from './live.ts';

/** A group's entry, and the copy of it that the app has. */
interface Shown {
  readonly entry: Fields;
  readonly copy: Fields;
}

/** A watched aggregate. A write changes its figures in place, at a cost that does not depend on the collection's size. */
export class LiveAggregate extends Live<Tally> {
  readonly collections: ReadonlySet<string>;
  readonly plan: AggregatePlan;
  private readonly source: Source;
  private readonly observer: Observer<Fields[]>;
  private readonly beyond: Interest[];
  private shown = new Map<Group, Shown>();

  constructor(host: Host, plan: AggregatePlan, source: Source, observer: Observer<Fields[]>) {
    super(host, observer.error);
    this.plan = plan;
    this.source = source;
    this.observer = observer;
    this.beyond = interestsBeyond(plan, [...plan.groupBy, ...plan.fields]);
    this.collections = new Set([plan, ...this.beyond].map(({ table }) => table.name));
  }

  protected interests(): Interest[] {
    const { table, conditions, groupBy, fields, search } = this.plan;
    const columns = [...[...groupBy, ...fields].map(startOf), ...linkColumns(conditions)];
    const follow = (all: readonly Hit[], tick: number): boolean => {
      if (search !== undefined) return true;
      const hits = all.filter((hit) => changesAny(hit, columns));
      return hits.length > 0 && (this.beyond.length > 0 || !this.patch(hits, tick));
    };
    return [{ table, conditions: conditions.filter(isLocal), follow }, ...this.beyond];
  }

  protected fetch(): Promise<Tally> {
    return readTally(this.source, this.plan, true);
  }

  protected accept(fresh: Tally): void {
    const first = this.result === undefined;
    const known = new Map(Array.from(this.shown, ([{ keys }, shown]) => [JSON.stringify(keys), shown]));
    this.result = fresh;
    this.publish((group) => this.show(group, known.get(JSON.stringify(group.keys))), first);
  }

  /** False if only SQL can tell the new figures. */
  private patch(hits: readonly Hit[], tick: number): boolean {
    const tally = this.result!;
    // The query may have read a commit before it was announced.
    if (tick <= tally.tick) return true;
    const touched = new Set<Group>();
    for (const { before, after } of hits) {
      const groups = tally.replace(before, after);
      if (!groups || tally.size > MAX_GROUPS) return false;
      for (const group of groups) touched.add(group);
    }
    const { shown } = this;
    this.publish(
      (group) => (touched.has(group) ? this.show(group, shown.get(group)) : shown.get(group)!),
      false,
    );
    return true;
  }

  private show(group: Group, before: Shown | undefined): Shown {
    const entry = this.result!.entryOf(group);
    return before && sameValue(before.entry, entry) ? before : { entry, copy: copyValue(entry) };
  }

  private publish(show: (group: Group) => Shown, always: boolean): void {
    const before = [...this.shown.values()];
    this.shown = new Map(this.result!.inOrder().map((group) => [group, show(group)]));
    const now = [...this.shown.values()];
    const same = (shown: Shown, at: number): boolean =>
      shown === before[at] || sameValue(shown.entry, before[at]!.entry);
    if (always || now.length !== before.length || !now.every(same))
      callSafely(
        this.observer.next,
        now.map(({ copy }) => copy),
      );
  }
}
