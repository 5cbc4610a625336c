import type { SqlValue } from '../../platform/platform.ts';
import { columnSql, itemsSql, pathSql, visibleIn } from '../records/column.ts';
import { substringMatch } from '../records/substrings.ts';
import type { Edge, Table } from '../records/table.ts';
import { LIST } from '../sql.ts';
import { type Access, chooseAccess, indexOfChildren, localScope, sideIndexFor } from './choose-index.ts';
import type { Condition, Key, Ordering, Reach, Scope, Test } from './condition.ts';
import { doubtSql, type Settled } from './doubts.ts';

// An operand is bound as JSON and read by the same parser as the field. Bound directly, half an emoji
// would turn into U+FFFD, and a fraction could differ from the stored one in its last bit.
const OPERAND = `(? ->> '$')`;
const SIGNS = { eq: 'IS', ne: 'IS NOT', gt: '>', gte: '>=', lt: '<', lte: '<=' };

function json(key: Key): string {
  if (typeof key === 'number' && !Number.isFinite(key)) return key > 0 ? '9e999' : '-9e999';
  return JSON.stringify(key);
}

// Inside a record, a string that starts with "~" has another before it. An id in its own column has not.
export const asLink = (id: string): string => `iif(${id} GLOB '~*', '~' || ${id}, ${id})`;
export const asId = (link: string): string => `iif(${link} GLOB '~*', substr(${link}, 2), ${link})`;

/** Builds one statement. Call its methods in the order in which their text appears, since they add to `params`. */
export class QuerySql {
  readonly params: SqlValue[] = [];
  private readonly settled: Settled | undefined;
  private aliases = 0;

  constructor(settled?: Settled) {
    this.settled = settled;
  }

  /** From `FROM` to the end of `WHERE`. `row` is the alias to give the table, with its dot. */
  filter(scope: Scope, row: string, access: Access = chooseAccess(scope)): string {
    const { table, conditions, search } = scope;
    let sql = this.from(table, row, access.index) + this.all(table, conditions, row);
    if (access.lead) sql += this.lead(table, access.lead, row);
    if (search === undefined) return sql;
    return `${sql} AND ${this.words(table.wordIndexes[0]!.name, search, row)}`;
  }

  /**
   * The same for the children of `parent`, a row with `id` and `space`, which is not needed if it is alone with its id.
   * `link` is that id as a child holds it.
   */
  children(
    edge: Edge,
    scope: Scope,
    row: string,
    parent: string | undefined,
    link: string,
    first?: Ordering,
  ): string {
    const { target, by } = edge;
    const named = edge.link.many
      ? `${this.from(target, row, undefined)} AND ${row}rid IN (SELECT rid FROM ${this.listIndex(edge)} WHERE item = ${link})`
      : `${this.from(target, row, indexOfChildren(edge, scope, first))} AND ${columnSql(by, row)} = ${link}`;
    const own = parent === undefined ? '' : ` AND ${this.resolves(edge, parent, `${row}space`)}`;
    return `${named}${own}${this.all(target, scope.conditions, row)}`;
  }

  /** The same for the parents of a child in `space`. `links` is the value that names one, or a query for several. */
  parents(edge: Edge, conditions: readonly Condition[], row: string, links: string, space: string): string {
    const ids = edge.link.many ? `IN (SELECT ${asId('atom')} FROM ${links})` : `= ${asId(links)}`;
    const named = `${this.from(edge.target, row, 'records_key')} AND ${row}id ${ids}`;
    return `${named} AND ${this.resolves(edge, row, space)}${this.all(edge.target, conditions, row)}`;
  }

  value({ column, via }: Reach, row: string): string {
    if (via.length === 0) return columnSql(column, row);
    return this.ofParent({ column, via }, columnSql(via[0]!.by, row), `${row}space`);
  }

  order(order: readonly Ordering[], row: string): string {
    return order
      .map((ordering) => this.value(ordering, row) + (ordering.descending ? ' DESC' : ''))
      .join(', ');
  }

  limit(limit: number | undefined): string {
    this.params.push(limit ?? -1);
    // SQLite prepares a statement again at each use if its limit is a bare parameter.
    return 'LIMIT ? + 0';
  }

  private alias(): string {
    return `r${++this.aliases}.`;
  }

  private from(table: Table, row: string, index: string | undefined): string {
    const access = index === undefined ? 'NOT INDEXED' : `INDEXED BY ${index}`;
    return `FROM records ${row.slice(0, -1)} ${access} WHERE ${visibleIn(table.name, row)}`;
  }

  private listIndex({ up, by, target }: Edge, from?: Table): string {
    return (up ? from! : target).listIndexes.find(({ column }) => column.key === by.key)!.name;
  }

  /** Of the records with its id, `parent` is the one that a child in `space` means. `parentAmong` agrees. */
  private resolves({ link }: Edge, parent: string, space: string): string {
    const twins = `FROM records twin INDEXED BY records_key WHERE ${visibleIn(link.parent, 'twin.')} AND twin.id = ${parent}id`;
    const chosen = `SELECT iif(max(twin.space = ${space}), ${space}, min(twin.space)) ${twins}`;
    return `(${parent}space = ${space} OR ${parent}space = (${chosen}))`;
  }

  private ofParent({ column, via: [edge, ...rest] }: Reach, link: string, space: string): string {
    const row = this.alias();
    return `(SELECT ${this.value({ column, via: rest }, row)} ${this.parents(edge!, [], row, link, space)})`;
  }

  private words(index: string, match: string, row: string): string {
    this.params.push(match);
    return `${row}rid IN (SELECT rowid FROM ${index} WHERE words MATCH ?)`;
  }

  private list(keys: Iterable<Key>): string {
    this.params.push(`[${Array.from(keys, json).join(',')}]`);
    return LIST;
  }

  /** What the condition implies, in a form that an index can start from. */
  private lead(table: Table, lead: Condition, row: string): string {
    if (lead.op === 'has')
      return ` AND ${row}rid IN (SELECT rid FROM ${sideIndexFor(table, lead)} WHERE item IN ${this.list(lead.keys)})`;
    if (lead.op !== 'related') return '';
    const { edge } = lead;
    const other = this.alias();
    const related = this.filter(localScope(lead), other);
    if (edge.up) {
      const links = `(SELECT ${asLink(`${other}id`)} ${related})`;
      if (!edge.link.many) return ` AND ${columnSql(edge.by, row)} IN ${links}`;
      return ` AND ${row}rid IN (SELECT rid FROM ${this.listIndex(edge, table)} WHERE item IN ${links})`;
    }
    if (!edge.link.many) return ` AND ${row}id IN (SELECT ${asId(columnSql(edge.by, other))} ${related})`;
    const lists = `(SELECT ${other}data ${related}) holder`;
    return ` AND ${row}id IN (SELECT ${asId('atom')} FROM ${lists} CROSS JOIN ${itemsSql(edge.by, 'holder.')})`;
  }

  private all(table: Table, conditions: readonly Condition[], row: string): string {
    let sql = '';
    for (const condition of conditions) sql += ` AND ${this.condition(table, condition, row)}`;
    return sql;
  }

  private condition(table: Table, condition: Condition, row: string): string {
    switch (condition.op) {
      case 'and':
      case 'or': {
        const parts = condition.parts.map((part) => this.condition(table, part, row));
        // NULL for false: SQLite would fold a 0 into the whole clause, and then refuse the partial index.
        if (parts.length === 0) return condition.op === 'and' ? '1' : 'NULL';
        return parts.length === 1 ? parts[0]! : `(${parts.join(condition.op === 'and' ? ' AND ' : ' OR ')})`;
      }
      case 'not':
        // A comparison with null is neither true nor false in SQL; here it is false.
        return `(${this.condition(table, condition.part, row)}) IS NOT 1`;
      case 'related':
        return `EXISTS (SELECT 1 ${this.related(condition.edge, condition.conditions, row)})`;
      case 'beside': {
        const { reach, sign, anchor } = condition;
        const value = this.value(reach, row);
        if ('key' in anchor) this.params.push(json(anchor.key));
        else this.params.push(json(anchor.link), anchor.space);
        const other =
          'key' in anchor
            ? OPERAND
            : `(SELECT ${this.ofParent(reach, 'last.link', 'last.space')} FROM (SELECT ${OPERAND} AS link, ? AS space) last)`;
        return `coalesce(${value}, -9e999) ${sign} coalesce(${other}, -9e999)`;
      }
      default: {
        const passing = this.settled?.get(condition);
        if (!passing) return this.test(table, condition, row);
        return `iif(${doubtSql(table, condition, row)}, ${row}rid IN ${this.list(passing)}, ${this.test(table, condition, row)})`;
      }
    }
  }

  private related(edge: Edge, conditions: readonly Condition[], row: string): string {
    const other = this.alias();
    if (!edge.up)
      return this.children(edge, { table: edge.target, conditions }, other, row, asLink(`${row}id`));
    const links = edge.link.many ? itemsSql(edge.by, row) : columnSql(edge.by, row);
    return this.parents(edge, conditions, other, links, `${row}space`);
  }

  private test(table: Table, test: Test, row: string): string {
    const value = columnSql(test.column, row);
    switch (test.op) {
      case 'in': {
        const listed = `${value} IN ${this.list(test.keys)}`;
        return test.keys.has(null) ? `(${listed} OR ${value} IS NULL)` : listed;
      }
      case 'has':
        return `EXISTS (SELECT 1 FROM ${itemsSql(test.column, row)} AND atom IN ${this.list(test.keys)})`;
      case 'contains': {
        const index = sideIndexFor(table, test);
        if (index) return this.words(index, substringMatch(test.folded), row);
        // This is right for ASCII alone. doubts.ts settles the rest.
        this.params.push(json(test.folded));
        const isText =
          test.column.kind === 'id' ? 1 : `json_type(${row}data, ${pathSql(test.column.keys)}) = 'text'`;
        return `(instr(lower(${value}), ${OPERAND}) > 0 AND ${isText})`;
      }
      case 'startsWith':
        this.params.push(json(test.key), json(test.key));
        // No UTF-8 text holds the byte FF.
        return `(${value} >= ${OPERAND} AND ${value} < (${OPERAND} || x'ff'))`;
      default:
        this.params.push(json(test.key));
        return `${value} ${SIGNS[test.op]} ${OPERAND}`;
    }
  }
}
