import { HaversackError } from '../../errors.ts';
import { encodeString, revive } from '../../schema/encoding.ts';
import { parentIdsOf } from '../../schema/relations.ts';
import { ID, visibleIn } from '../records/column.ts';
import { type Condition, namesOneOf } from './condition.ts';
import type { Settled } from './doubts.ts';
import type { Found } from './found.ts';
import type { RelatedPlan } from './query-plan.ts';
import { asId, QuerySql } from './query-sql.ts';
import { lacksValues, needsSettling, settle } from './settle.ts';
import type { Source } from './source.ts';

/** Those to find related records for. `link` is what names the other side, or this one. */
const OWNERS = `WITH owner AS MATERIALIZED
  (SELECT value ->> 0 AS link, value ->> 1 AS space, value ->> 2 AS id FROM json_each(?))`;
/** The same for parents that are alone with their ids. Every child that names one is its own, whatever the space. */
const LONE_OWNERS = `WITH owner AS NOT MATERIALIZED (SELECT value AS link FROM json_each(?))`;
/** A record as three members of a JSON list. A compressed one comes in hex. */
const ITEM = `concat(json_quote(r.id), ',"', r.space, '",', iif(r.body IS NULL, r.data, json_quote(hex(r.body))))`;

/** Whether another space has a record with an owner's id. The first count reads the index alone. */
function anyTwins(collection: string): string {
  const count = (which: string): string =>
    `(SELECT count(*) FROM records INDEXED BY records_key WHERE ${which} AND id = ${asId('owner.link')})`;
  return `EXISTS (SELECT 1 FROM owner WHERE CASE WHEN ${count(`collection IS '${collection}'`)} > 1
    THEN ${count(visibleIn(collection))} > 1 END)`;
}

type Owner = readonly [link: string | readonly string[] | null, space: string, id?: string];

/** What it takes for a record to be related to one of `owners`. */
export function relatedTo({ edge }: RelatedPlan, owners: readonly Found[]): Condition {
  if (!edge.up)
    return namesOneOf(
      edge,
      owners.map(({ record }) => record.id),
    );
  return {
    op: 'in',
    column: ID,
    keys: new Set(owners.flatMap(({ record }) => parentIdsOf(edge.link, record))),
  };
}

function ownerOf({ edge }: RelatedPlan, { space, record }: Found): Owner {
  if (!edge.up) return [encodeString(record.id), space, record.id];
  const links = parentIdsOf(edge.link, record).map(encodeString);
  return [edge.toMany ? links : (links[0] ?? null), space];
}

/** Records to find related ones for, each once. */
export interface Owners {
  readonly found: readonly Found[];
  /** Whether one of them shares its id with a record of another space. The first statement for their children finds out. */
  twins?: boolean;
}

/** One relation of many records, in one statement. */
export class Relation {
  /** For each record, the place of its answer. Those that name the same parents share one. */
  readonly places: number[];
  private readonly distinct: Owner[] = [];
  private readonly source: Source;
  private readonly plan: RelatedPlan;
  private readonly owners: Owners;
  private settled: Settled | undefined;

  constructor(source: Source, plan: RelatedPlan, owners: Owners) {
    this.source = source;
    this.plan = plan;
    this.owners = owners;
    const known = new Map<string, number>();
    this.places = owners.found.map((each) => {
      const owner = ownerOf(plan, each);
      if (!plan.edge.up) return this.distinct.push(owner) - 1;
      const name = JSON.stringify(owner);
      return known.get(name) ?? known.set(name, this.distinct.push(owner) - 1).get(name)!;
    });
  }

  /** How many answers there are. */
  get size(): number {
    return this.distinct.length;
  }

  async counts(): Promise<number[]> {
    const text = await this.forEachOwner((sql) => `SELECT count(*) ${this.filter(sql)}`);
    return JSON.parse(text) as number[];
  }

  /** Each record as its id, its space and its fields, or their compressed text in hex. If `whole`, in no order and with no limit. */
  async records(whole: boolean): Promise<unknown[][]> {
    const text = await this.forEachOwner((sql) => this.list(sql, whole));
    try {
      const lists = JSON.parse(text) as unknown[][];
      for (const list of text.includes('~') ? lists : [])
        for (let at = 2; at < list.length; at += 3) list[at] = revive(list[at]);
      return lists;
    } catch (cause) {
      const message = `A "${this.plan.table.name}" record is damaged. Run db.check(), then db.repair().`;
      throw new HaversackError('corrupt', message, { cause });
    }
  }

  lacksValues(): Promise<boolean> {
    return lacksValues(this.source, this.narrowed(), this.plan.order, false);
  }

  private narrowed(): RelatedPlan {
    return { ...this.plan, conditions: [...this.plan.conditions, relatedTo(this.plan, this.owners.found)] };
  }

  private list(sql: QuerySql, whole: boolean): string {
    const { order, limit, edge } = this.plan;
    const filter = this.filter(sql);
    const page = whole || !edge.toMany ? '' : `ORDER BY ${sql.order(order, 'r.')} ${sql.limit(limit)}`;
    // Only row ids are sorted for a limit, so that a record which falls outside it is never read.
    const [item, kept] =
      page && limit !== undefined
        ? [`(SELECT ${ITEM} FROM records r WHERE r.rid = kept)`, 'r.rid']
        : ['kept', ITEM];
    // SQLite keeps a subquery's order for any aggregate but count, min and max.
    return `SELECT concat('[', group_concat(${item}), ']') FROM (SELECT ${kept} AS kept ${filter} ${page})`;
  }

  private filter(sql: QuerySql): string {
    const { edge, conditions, order } = this.plan;
    if (!edge.up)
      return sql.children(
        edge,
        this.plan,
        'r.',
        this.owners.twins ? 'owner.' : undefined,
        'owner.link',
        order[0],
      );
    const links = edge.toMany ? 'json_each(owner.link)' : 'owner.link';
    return sql.parents(edge, conditions, 'r.', links, 'owner.space');
  }

  /** The answers as a JSON list. */
  private async forEachOwner(query: (sql: QuerySql) => string): Promise<string> {
    const { plan, owners, distinct } = this;
    if (needsSettling(plan)) this.settled ??= await settle(this.source, this.narrowed());
    const sql = new QuerySql(this.settled);
    const all = `SELECT group_concat((${query(sql)})) FROM owner`;
    const ask = async (statement: string, list: unknown): Promise<string | null> =>
      (await this.source.select(statement, [JSON.stringify(list), ...sql.params]))[0]![0] as string | null;
    if (plan.edge.up || owners.twins) return `[${await ask(`${OWNERS} ${all}`, distinct)}]`;

    const checked =
      owners.twins === false ? all : `SELECT iif(${anyTwins(plan.edge.link.parent)}, NULL, (${all}))`;
    const text = await ask(
      `${LONE_OWNERS} ${checked}`,
      distinct.map(([link]) => link),
    );
    owners.twins = text === null;
    return owners.twins ? this.forEachOwner(query) : `[${text}]`;
  }
}
