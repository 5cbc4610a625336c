import { hexToBytes } from '@noble/hashes/utils.js';
import { HaversackError } from '../../errors.ts';
import { decodeFields } from '../../schema/encoding.ts';
import { parentIdsOf } from '../../schema/relations.ts';
import type { Fields } from '../../schema/values.ts';
import { keysBySpace } from '../commit/store-context.ts';
import type { Table } from '../records/table.ts';
import { type Found, toFound } from './found.ts';
import { comparator, hasLongText } from './query-match.ts';
import type { IncludePlan, RelatedPlan } from './query-plan.ts';
import { type Owners, Relation } from './relation.ts';
import { checkAllOwn } from './settle.ts';
import type { Source } from './source.ts';
import { readSyncFacts } from './sync-facts.ts';

/** The most related records that one query may load. */
export const MAX_INCLUDED = 250_000;

/** Adds to records what one query includes for them, a statement for each relation. */
export class Includer {
  private readonly source: Source;
  private room = MAX_INCLUDED;

  constructor(source: Source) {
    this.source = source;
  }

  async include(
    table: Table,
    found: readonly Found[],
    { records, counts, sync }: IncludePlan,
  ): Promise<void> {
    if (found.length === 0) return;
    const owners: Owners = { found };
    for (const plan of records) await this.includeRecords(plan, owners);
    if (counts) for (const each of found) each.facts = { _count: {} };
    for (const plan of counts ?? []) {
      const relation = new Relation(this.source, plan, owners);
      const numbers = await relation.counts();
      found.forEach(
        ({ facts }, at) => ((facts!._count as Fields)[plan.edge.name!] = numbers[relation.places[at]!]),
      );
    }
    if (!sync) return;
    const standings = await readSyncFacts(this.source, table, found);
    found.forEach((each, at) => (each.facts = { ...each.facts, _sync: standings[at] }));
  }

  private async includeRecords(plan: RelatedPlan, owners: Owners): Promise<void> {
    const { edge, order, limit, asListed } = plan;
    const relation = new Relation(this.source, plan, owners);
    await this.checkRoom(plan, relation);
    const sorted = edge.toMany && !asListed;
    let whole = asListed || (await relation.lacksValues());
    let lists = await this.decode(plan, await relation.records(whole));
    if (sorted && !whole && lists.some((list) => hasLongText(list, order))) {
      checkAllOwn(plan.table, order);
      lists = await this.decode(plan, await relation.records((whole = true)));
    }
    if (sorted && whole) lists = lists.map((list) => list.sort(comparator(order)).slice(0, limit));

    const included = new Set<Found>();
    owners.found.forEach((owner, at) => {
      let list = lists[relation.places[at]!]!;
      if (asListed && edge.toMany) {
        const byId = new Map(list.map((each) => [each.record.id, each]));
        list = parentIdsOf(edge.link, owner.record)
          .flatMap((id) => byId.get(id) ?? [])
          .slice(0, limit);
      }
      if (plan.include) for (const each of list) included.add(each);
      (owner.related ??= new Map()).set(edge.name!, edge.toMany ? list : (list[0] ?? null));
    });
    for (const list of lists) this.room -= list.length;
    if (plan.include) await this.include(plan.table, [...included], plan.include);
  }

  /** Counts first, unless the limit leaves no doubt. */
  private async checkRoom({ edge, limit = Infinity }: RelatedPlan, relation: Relation): Promise<void> {
    if (relation.size * (edge.toMany ? limit : 1) <= this.room) return;
    const total = (await relation.counts()).reduce((sum, count) => sum + Math.min(count, limit), 0);
    if (total <= this.room) return;
    const message = `A query may include ${MAX_INCLUDED} records, and "${edge.name}" takes it past that. Give it a limit, use _count, or read in pages.`;
    throw new HaversackError('too-large', message);
  }

  /** A record that several lists have is one object. */
  private async decode({ table: { codec }, edge }: RelatedPlan, lists: unknown[][]): Promise<Found[][]> {
    const { store } = this.source;
    const read = (id: string, space: string, data: unknown): Found =>
      toFound(
        space,
        id,
        typeof data === 'string' ? decodeFields(store.packer.unpack(hexToBytes(data))!) : (data as Fields),
      );
    const known = new Map<string, Found>();
    const readOnce: typeof read = (id, space, data) => {
      const name = `${space}/${id}`;
      return known.get(name) ?? known.set(name, read(id, space, data)).get(name)!;
    };
    // A child with one parent is in one list.
    const take = edge.up || edge.link.many ? readOnce : read;
    const decoded = lists.map((values) => {
      const list: Found[] = [];
      for (let at = 0; at < values.length; at += 3)
        list.push(take(values[at] as string, values[at + 1] as string, values[at + 2]));
      return list;
    });
    const keysOf = keysBySpace(store);
    for (const { space, record } of codec.sealed ? new Set(decoded.flat()) : []) {
      const keys = await keysOf(space);
      if (keys) codec.sealing.open(record.id, record, keys, 'never');
    }
    return decoded;
  }
}
