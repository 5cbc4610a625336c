// The unique keys of a space's records, as hashes, kept apart for each rule:
//
// - `haversack_unique_records` has a record's keys.
// - `haversack_unique_claims` has a key's records, as `<key>:<id>`. Duplicates may be stored already.
// - `haversack_unique_marks` has the commit up to which those two are complete.
//
// One table with two indexes would do, but in a space that its statistics have not met, the planner
// cannot tell which to use. All of it can be derived from the records. The caller holds the space's lock.
import { fingerprint } from '../../../protocol/space-id.ts';
import type { CommitRef } from '../../../protocol/wire.ts';
import type { UniqueKey } from '../../../schema/unique-keys.ts';
import type { Query } from '../../sql/sql.ts';

const TABLES = ['haversack_unique_claims', 'haversack_unique_records', 'haversack_unique_marks'];

export interface Mark extends CommitRef {
  rule: string;
  used_at: number;
}

/** The hashes of a record's keys, as stored and as they are to be. */
export interface KeyChange {
  readonly id: string;
  readonly before: readonly string[];
  readonly after: readonly string[];
}

export const hashOf = ({ text }: UniqueKey): string => fingerprint(text);

const claimsOf = (id: string, keys: readonly string[]): string[] => keys.map((key) => `${key}:${id}`);
const less = (keys: readonly string[], others: readonly string[]): string[] =>
  keys.filter((key) => !others.includes(key));

export const takenBy = ({ before, after }: KeyChange): string[] => less(after, before);

export function readMarks(query: Query, space: string): Promise<Mark[]> {
  return query<Mark>('select rule, seq, tag, used_at from haversack_unique_marks where space_id = $1', [
    space,
  ]);
}

/** Has the keys read afresh: all of them, or those that are complete only up to a commit before `seq`. */
export async function dropKeys(query: Query, space: string, seq = Infinity): Promise<void> {
  for (const mark of await readMarks(query, space))
    if (mark.seq < seq) await new KeyTables(query, space, mark.rule).clear();
}

/** One rule's keys in one space. */
export class KeyTables {
  private readonly query: Query;
  private readonly scope: [space: string, rule: string];

  constructor(query: Query, space: string, rule: string) {
    this.query = query;
    this.scope = [space, rule];
  }

  /** By id, for the records that have any. */
  async keysOf(ids: readonly string[]): Promise<Map<string, string[]>> {
    if (ids.length === 0) return new Map();
    const rows = await this.query<{ id: string; keys: string }>(
      `select found.* from unnest($3::text[]) as asked (id), lateral (
        select r.id, r.keys from haversack_unique_records r
        where r.space_id = $1 and r.rule = $2 and r.id = asked.id limit 1
      ) found`,
      [...this.scope, ids],
    );
    return new Map(rows.map(({ id, keys }) => [id, keys.split(' ')]));
  }

  /** For each key that `changes` take, the id of one record that holds it and is not among them. */
  async otherHolders(changes: readonly KeyChange[]): Promise<Map<string, string>> {
    const keys = new Set(changes.flatMap(takenBy));
    if (keys.size === 0) return new Map();
    const known = changes.flatMap(({ id, before }) =>
      claimsOf(
        id,
        before.filter((key) => keys.has(key)),
      ),
    );
    const rows = await this.query<{ key: string; claim: string }>(
      `select asked.key, found.claim from unnest($3::text[]) as asked (key), lateral (
        select c.claim from haversack_unique_claims c
        where c.space_id = $1 and c.rule = $2 and c.claim > asked.key || ':' and c.claim < asked.key || ';'
          and c.claim <> all($4::text[])
        order by c.claim limit 1
      ) found`,
      [...this.scope, [...keys], known],
    );
    return new Map(rows.map(({ key, claim }) => [key, claim.slice(key.length + 1)]));
  }

  async write(changes: readonly KeyChange[]): Promise<void> {
    const changed = changes.filter(({ before, after }) => before.join() !== after.join());
    const keyed = changed.filter(({ after }) => after.length > 0);
    await this.runOn(
      'delete from haversack_unique_claims where space_id = $1 and rule = $2 and claim = any($3::text[])',
      changed.flatMap(({ id, before, after }) => claimsOf(id, less(before, after))),
    );
    await this.runOn(
      'delete from haversack_unique_records where space_id = $1 and rule = $2 and id = any($3::text[])',
      changed.filter(({ after }) => after.length === 0).map(({ id }) => id),
    );
    await this.runOn(
      `insert into haversack_unique_claims (space_id, rule, claim)
      select $1, $2, * from unnest($3::text[]) on conflict do nothing`,
      changed.flatMap((change) => claimsOf(change.id, takenBy(change))),
    );
    await this.runOn(
      `insert into haversack_unique_records (space_id, rule, id, keys) select $1, $2, * from unnest($3::text[], $4::text[])
      on conflict (space_id, rule, id) do update set keys = excluded.keys`,
      keyed.map(({ id }) => id),
      keyed.map(({ after }) => after.join(' ')),
    );
  }

  async mark({ seq, tag }: CommitRef, now: number): Promise<void> {
    await this.query(
      `insert into haversack_unique_marks (space_id, rule, seq, tag, used_at) values ($1, $2, $3, $4, $5)
      on conflict (space_id, rule) do update set seq = excluded.seq, tag = excluded.tag, used_at = excluded.used_at`,
      [...this.scope, seq, tag, Math.floor(now)],
    );
  }

  async clear(): Promise<void> {
    for (const table of TABLES)
      await this.query(`delete from ${table} where space_id = $1 and rule = $2`, this.scope);
  }

  private async runOn(text: string, ...lists: string[][]): Promise<void> {
    if (lists[0]!.length > 0) await this.query(text, [...this.scope, ...lists]);
  }
}
