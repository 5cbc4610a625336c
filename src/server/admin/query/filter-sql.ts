import { isPlainText } from '../../../protocol/limits.ts';
import { PERSONAL_SPACE } from '../../../protocol/space-id.ts';
import type { Condition, Key, Ordering, Test } from '../../../store/query/condition.ts';
import { valuePasses } from '../../../store/query/query-match.ts';
import type { Column } from '../../../store/records/column.ts';
import type { Table } from '../../../store/records/table.ts';
import type { SqlParam } from '../../sql/sql.ts';
import { fidelityOf } from './fidelity.ts';
import { keySql, type KeySql } from './json-key.ts';

// Postgres has a record as it was stored, and a device answers for the record as its schema reads it. So each
// condition here is true, false, or null where only the device's code can tell. SQL's own logic combines the three.

const DOUBT = 'null::boolean';
const SIGNS = { eq: '=', ne: '<>', gt: '>', gte: '>=', lt: '<', lte: '<=' };

/** Whether Postgres can hold it. */
const isText = (key: Key): key is string => key === '' || isPlainText(key, Infinity);

interface ValueSql extends KeySql {
  readonly json: string;
}

/** Builds one statement over the live records of one collection in one space, as `r`. */
export class FilterSql {
  readonly params: SqlParam[];
  private readonly table: Table;
  private readonly values = new Map<string, ValueSql>();
  private readonly paths: string[] = [];
  private readonly keys: string[] = [];

  constructor(spaceKey: string, table: Table) {
    this.table = table;
    this.params = [spaceKey, table.name];
  }

  bind(value: SqlParam, type: string): string {
    return `$${this.params.push(value)}::${type}`;
  }

  /** The condition that lets no matching row escape, and the one under which a row is sure to match. */
  filter(conditions: readonly Condition[]): { possible: string; certain: string } {
    const parts = conditions.map((condition) => this.condition(condition));
    // Left bare, a test of the id can use the primary key.
    const isOnId = (condition: Condition): boolean =>
      'column' in condition && condition.column.kind === 'id' && condition.op !== 'contains';
    const possible = parts.map((part, at) =>
      isOnId(conditions[at]!) && part !== DOUBT ? part : `(${part}) is not false`,
    );
    return {
      possible: ['true', ...possible].join(' and '),
      certain: `(${['true', ...parts].join(' and ')}) is true`,
    };
  }

  /** The rows for which `placed` holds come last, in the device's order. */
  order(orderings: readonly Ordering[]): { placed: string; by: string } {
    const known: string[] = [];
    const by: string[] = [];
    for (const { column, descending } of orderings) {
      const direction = descending ? ' desc' : '';
      if (column.kind === 'id') {
        by.push(`r.id${direction}`);
        break;
      }
      const value = this.value(column);
      if (!value) return { placed: 'false', by: 'r.id' };
      known.push(`${value.rank} < 3`);
      by.push(...[value.rank, value.number, value.text].map((key) => key + direction));
    }
    if (known.length === 0) return { placed: 'true', by: by.join(', ') };
    const placed = `(${known.join(' and ')}) is true`;
    return { placed, by: [placed, ...by].join(', ') };
  }

  /** From `from` to the end of `where`. Call it once the filter and the order are built. */
  source(migratedAt: number, except: readonly string[]): string {
    const live = `where r.space_id = $1 and r.collection = $2 and r.data is not null
      and r.id <> all(${this.bind(except, 'text[]')})`;
    if (this.values.size === 0) return `from haversack_records r ${live}`;
    // Postgres fails on the escapes of NUL and of half a surrogate pair. `offset 0` has each step computed once.
    return `from haversack_records r,
      lateral (select case when r.schema between ${this.bind(migratedAt, 'bigint')} and ${this.bind(this.table.codec.schemaVersion, 'bigint')}
        and strpos(r.data, chr(92) || 'u') = 0
        then r.data::json end as doc offset 0) d,
      lateral (select ${this.paths.join(', ')} offset 0) p,
      lateral (select ${this.keys.join(', ')} offset 0) k ${live}`;
  }

  /** Undefined if it is in doubt for every row. A collation key always is. */
  private value({ kind, key, keys }: Column): ValueSql | undefined {
    if (kind !== 'value') return undefined;
    const fidelity = fidelityOf(this.table.codec.definition.schema, keys[0]!);
    if (fidelity === 'never') return undefined;
    if (!this.values.has(key)) {
      const n = this.values.size;
      const json = `p.j${n}`;
      const { rank, number, text } = keySql(json, fidelity === 'exact' ? '0' : 'null');
      this.paths.push(`${['d.doc', ...keys.map((step) => this.bind(step, 'text'))].join(' -> ')} as j${n}`);
      this.keys.push(
        `case when d.doc is not null then ${rank} end as r${n}, ${number} as n${n}, ${text} as t${n}`,
      );
      this.values.set(key, { json, rank: `k.r${n}`, number: `k.n${n}`, text: `k.t${n}` });
    }
    return this.values.get(key);
  }

  private condition(condition: Condition): string {
    if ('parts' in condition) {
      const parts = condition.parts.map((part) => this.condition(part));
      return `(${[String(condition.op === 'and'), ...parts].join(` ${condition.op} `)})`;
    }
    if (condition.op === 'not') return `(not ${this.condition(condition.part)})`;
    if (!('column' in condition)) throw new Error('The plan follows a relation.');
    const { column } = condition;
    if (column.kind === 'space') return String(valuePasses(condition, PERSONAL_SPACE));
    if (column.kind === 'id') return this.onText(condition, 'r.id');
    const value = this.value(column);
    if (!value) return DOUBT;
    if (condition.op !== 'has') return this.onValue(condition, value);
    const onItem = this.onValue({ ...condition, op: 'in' }, keySql('item'), 'false');
    return `case when json_typeof(${value.json}) = 'array'
      then true = any(array(select ${onItem} from json_array_elements(${value.json}) item))
      when ${value.rank} is not null then false end`;
  }

  private onValue(test: Test, { rank, number, text }: KeySql, onObject?: string): string {
    const withNull = 'key' in test && test.key === null;
    return `case ${rank} when 0 then ${valuePasses(test, null)} when 1 then ${this.onNumber(test, number)}
      when 2 then ${this.onText(test, text)} when 3 then ${onObject ?? (withNull ? test.op === 'ne' : DOUBT)} end`;
  }

  private onNumber(test: Test, number: string): string {
    if (test.op === 'contains' || test.op === 'startsWith') return 'false';
    if ('keys' in test) {
      const numbers = [...test.keys].filter((key) => typeof key === 'number');
      return `(${number} = any(${this.bind(numbers, 'float8[]')}))`;
    }
    const { op, key } = test;
    if (typeof key === 'number') return `(${number} ${SIGNS[op]} ${this.bind(key, 'float8')})`;
    // Every number comes before all text.
    return String(op === 'ne' || (key !== null && op.startsWith('lt')));
  }

  private onText(test: Test, text: string): string {
    if (test.op === 'contains') {
      if (!isText(test.folded)) return DOUBT;
      // Folding ASCII only lowers its case. The range ends before the tilde, which may be a tag.
      return `case when ${text} !~ E'[^\\t-}]' then strpos(lower(${text}), ${this.bind(test.folded, 'text')}) > 0 end`;
    }
    if ('keys' in test) return `(${text} = any(${this.bind([...test.keys].filter(isText), 'text[]')}))`;
    const { op, key } = test;
    if (typeof key !== 'string') return String(op === 'ne' || (key !== null && op.startsWith('gt')));
    if (!isText(key)) return DOUBT;
    const operand = this.bind(key, 'text');
    return op === 'startsWith' ? `starts_with(${text}, ${operand})` : `(${text} ${SIGNS[op]} ${operand})`;
  }
}
