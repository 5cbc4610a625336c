import { PERSONAL_SPACE } from '../../../protocol/space-id.ts';
import type { RecordCopy } from '../../../protocol/wire.ts';
import type { Schema } from '../../../schema/define-schema.ts';
import { stepsAfter } from '../../../schema/migrate.ts';
import type { Found } from '../../../store/query/found.ts';
import { comparator, matches } from '../../../store/query/query-match.ts';
import type { QueryPlan } from '../../../store/query/query-plan.ts';
import type { ServiceContext } from '../../service/context.ts';
import type { Draft } from '../draft.ts';
import { type SeenRecord, visibleIn } from '../see-copy.ts';
import { FilterSql } from './filter-sql.ts';

export type Search = Pick<QueryPlan, 'table' | 'conditions' | 'order' | 'limit'>;

/** A row that may match. */
interface Candidate {
  id: string;
  bytes: number;
  /** Postgres knew its place in the order. */
  placed: boolean;
}

const SPARE_CANDIDATES = 20;
const MOST_CANDIDATES = 100_000;
const RECORDS_AT_ONCE = 500;

function* inLoads(candidates: readonly Candidate[], maxBytes: number): Generator<Candidate[]> {
  let load: Candidate[] = [];
  let bytes = 0;
  for (const candidate of candidates) {
    if (load.length > 0 && (load.length === RECORDS_AT_ONCE || bytes + candidate.bytes > maxBytes)) {
      yield load;
      [load, bytes] = [[], 0];
    }
    load.push(candidate);
    bytes += candidate.bytes;
  }
  if (load.length > 0) yield load;
}

/** Runs one query. Postgres picks and sorts the candidates, and the device's own code has the last word on each. */
export class Finder {
  private readonly context: ServiceContext;
  private readonly draft: Draft;
  private readonly search: Search;
  private readonly sql: FilterSql;
  private readonly written: RecordCopy[];
  /** Records of an earlier schema version still have a migration to go through. */
  private readonly migratedAt: number;

  constructor(context: ServiceContext, schema: Schema, draft: Draft, search: Search) {
    this.context = context;
    this.draft = draft;
    this.search = search;
    this.sql = new FilterSql(draft.target.key, search.table);
    this.written = draft.writtenTo(search.table.name);
    this.migratedAt = stepsAfter(schema, search.table.name, 0).at(-1)?.[0] ?? 0;
  }

  async find(): Promise<SeenRecord[]> {
    const { conditions, order, limit = Infinity } = this.search;
    if (limit === 0) return [];
    const { possible } = this.sql.filter(conditions);
    const { placed, by } = this.sql.order(order);
    const statement = `select r.id, r.bytes, ${placed} as placed ${this.source()} and ${possible} order by ${by}`;
    const compare = comparator(order);
    let found = this.written.flatMap((copy) => this.match(copy) ?? []);
    let inOrder = 0;
    for await (const [each, candidate] of this.matching(statement, limit + SPARE_CANDIDATES)) {
      found.push(each);
      if (candidate.placed && ++inOrder === limit) break;
      if (found.length > 2 * limit + RECORDS_AT_ONCE) found = found.sort(compare).slice(0, limit);
    }
    return found
      .sort(compare)
      .slice(0, limit)
      .map(({ record }) => record);
  }

  async count(): Promise<number> {
    const { possible, certain } = this.sql.filter(this.search.conditions);
    // A record of the server's own version was validated on its way in. An older one may no longer fit.
    const sure = `(${certain} and r.schema = ${this.sql.bind(this.search.table.codec.schemaVersion, 'bigint')})`;
    const rows = `${this.source()} and ${possible}`;
    const [tally] = await this.draft.query<{ possible: number; sure: number }>(
      `select count(*) as possible, count(*) filter (where ${sure}) as sure ${rows}`,
      this.sql.params,
    );
    let count = tally!.sure + this.written.filter((copy) => this.match(copy)).length;
    if (tally!.sure === tally!.possible) return count;
    const rest = this.matching(`select r.id, r.bytes, false as placed ${rows} and not ${sure} order by r.id`);
    while (!(await rest.next()).done) count++;
    return count;
  }

  private source(): string {
    return this.sql.source(
      this.migratedAt,
      this.written.map(({ id }) => id),
    );
  }

  private match(copy: RecordCopy | undefined): Found | undefined {
    const record = visibleIn(this.search.table, copy);
    const found = record && { space: PERSONAL_SPACE, record };
    return found && matches(this.search.conditions, found) ? found : undefined;
  }

  /** Paging by offset is safe, since a read has one snapshot and a write has the space's lock. */
  private async *matching(statement: string, wanted = Infinity): AsyncGenerator<[Found, Candidate]> {
    const { draft, context, sql } = this;
    const paging = `limit $${sql.params.length + 1}::bigint offset $${sql.params.length + 2}::bigint`;
    for (let offset = 0; ; wanted *= 50) {
      const limit = Math.min(wanted, MOST_CANDIDATES);
      const page = await draft.query<Candidate>(`${statement} ${paging}`, [...sql.params, limit, offset]);
      for (const load of inLoads(page, context.limits.pageBytes)) {
        const ids = load.map(({ id }) => id);
        const copies = new Map(
          (await draft.load(this.search.table.name, ids)).map((copy) => [copy.id, copy]),
        );
        for (const candidate of load) {
          const found = this.match(copies.get(candidate.id));
          if (found) yield [found, candidate];
        }
        await context.pause?.();
      }
      if (page.length < limit) return;
      offset += limit;
    }
  }
}
