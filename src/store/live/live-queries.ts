import { type Fields, without } from '../../schema/values.ts';
import type { StoreEvent } from '../commit/store-event.ts';
import type { Store } from '../commit/store.ts';
import type { AggregatePlan } from '../query/aggregate-plan.ts';
import { type Found, toFound } from '../query/found.ts';
import type { QueryPlan } from '../query/query-plan.ts';
import { Reader } from '../query/reader.ts';
import { Source } from '../query/source.ts';
import { isVisible, type Row, type RowChange, viewOf } from '../records/row.ts';
import type { Table } from '../records/table.ts';
import type { Hit, Interest } from './interest.ts';
import { LiveAggregate } from './live-aggregate.ts';
import { LiveRecords } from './live-records.ts';
import type { Host, Live, Observer } from './live.ts';
import { Watchers } from './watchers.ts';

interface Listener extends Interest {
  readonly live: Live<unknown>;
}

/** Keeps every watched query current, waking only those that a commit can change. */
export class LiveQueries implements Host {
  readonly blind = new Set<Live<unknown>>();
  private readonly store: Store;
  private readonly all = new Set<Live<unknown>>();
  private readonly watchers = new Map<string, Watchers<Listener>>();

  constructor(store: Store) {
    this.store = store;
    store.events.on((event) => void (this.all.size > 0 && this.follow(event)));
  }

  /** Returns a function that stops it. */
  watch(plan: QueryPlan, withLazy: boolean, observer: Observer<readonly Found[]>): () => void {
    return this.start(new LiveRecords(this, plan, new Reader(this.store, plan.table), withLazy, observer));
  }

  watchAggregate(plan: AggregatePlan, observer: Observer<Fields[]>): () => void {
    return this.start(new LiveAggregate(this, plan, new Source(this.store, plan.table), observer));
  }

  /** Of the queries that are open. */
  plans(): (QueryPlan | AggregatePlan)[] {
    return Array.from(this.all, ({ plan }) => plan);
  }

  stopAll(): void {
    for (const live of this.all) live.stop();
    this.all.clear();
  }

  listen(live: Live<unknown>, interests: readonly Interest[]): () => void {
    const removers = interests.map((interest) => {
      const { name } = interest.table;
      const watchers = this.watchers.get(name) ?? this.watchers.set(name, new Watchers()).get(name)!;
      return watchers.add({ ...interest, live });
    });
    return () => removers.forEach((remove) => remove());
  }

  private start(live: Live<unknown>): () => void {
    this.all.add(live);
    live.start();
    return () => {
      live.stop();
      this.all.delete(live);
    };
  }

  private follow({ changes, syncChanges, collections, resynced = [], tick }: StoreEvent): void {
    const concerns = (live: Live<unknown>): boolean =>
      !collections ||
      collections.some((name) => live.collections.has(name)) ||
      resynced.some((name) => live.syncOf.has(name));
    const stale = new Set([...(changes ? this.blind : this.all)].filter(concerns));
    const hits = new Map<Listener, Hit[]>();
    for (const change of changes ?? []) this.collect(change, hits, false);
    for (const change of changes ? syncChanges : []) this.collect(change, hits, true);
    const twins: [Listener, Hit[]][] = [];
    for (const [listener, list] of hits) {
      const { live } = listener;
      // An earlier query's listener may have stopped this one.
      if (stale.has(live) || !this.all.has(live)) continue;
      if (listener.hears === 'twins') twins.push([listener, list]);
      else if (!live.current || listener.follow(list, tick)) stale.add(live);
    }
    for (const live of stale) live.refresh();
    this.followTwins(twins.filter(([{ live }]) => !stale.has(live)));
  }

  /** One lookup for each collection tells whether the queries that follow its relations must run again. */
  private followTwins(twins: readonly [Listener, Hit[]][]): void {
    for (const table of new Set(twins.map(([listener]) => listener.table))) {
      const ofTable = twins.filter(([listener]) => listener.table === table);
      const refresh = (): void => ofTable.forEach(([{ live }]) => live.refresh());
      const keys = new Map(ofTable.flatMap(([, hits]) => hits.map((hit) => [`${hit.space}/${hit.id}`, hit])));
      this.store.records.anyTwin(table.name, [...keys.values()]).then((any) => any && refresh(), refresh);
    }
  }

  private collect({ key, before, after }: RowChange, hits: Map<Listener, Hit[]>, onlySync: boolean): void {
    const watchers = this.watchers.get(key.collection);
    if (!watchers?.size || (onlySync && watchers.hearingSync === 0)) return;
    const table = this.store.tables.get(key.collection)!;
    const stays = isVisible(before) && isVisible(after);
    for (const side of onlySync ? (['after'] as const) : (['before', 'after'] as const)) {
      const found = listed(table, side === 'before' ? before : after);
      for (const listener of watchers.matching(found)) {
        if (onlySync ? listener.hears !== 'sync' : listener.hears === 'twins' && stays) continue;
        const list = hits.get(listener) ?? hits.set(listener, []).get(listener)!;
        let hit = list[list.length - 1];
        if (hit?.id !== key.id || hit.space !== key.space)
          list.push((hit = { space: key.space, id: key.id }));
        hit[side] = found;
      }
    }
  }
}

/** The row as a list shows it. Encrypted fields stay sealed; no condition can name them. */
function listed({ codec }: Table, row: Row | undefined): Found | undefined {
  if (!isVisible(row)) return undefined;
  const fields = codec.show(row.id, viewOf(row), undefined);
  const { lazy } = codec.definition;
  return toFound(row.space, row.id, lazy.length > 0 ? without(fields, lazy) : fields);
}
