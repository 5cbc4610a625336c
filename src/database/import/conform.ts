import type { z } from 'zod';
import { Container, lessUnknown } from '../../schema/container.ts';
import type { Part } from '../../schema/parts.ts';
import { type Fields, isPlainObject } from '../../schema/values.ts';
import type { Table } from '../../store/records/table.ts';
import type { Conventions } from './conventions.ts';
import { readDate } from './read-date.ts';

const MOST_IGNORED = 100;

function parentAt(record: Fields, path: readonly string[]): Fields | undefined {
  return path
    .slice(0, -1)
    .reduce<Fields | undefined>((value, key) => value?.[key] as Fields | undefined, record);
}

function mayBeAbsent(schema: Part, record: Fields, path: readonly string[]): boolean {
  let [part, value]: [Part, unknown] = [schema, record];
  for (const key of path)
    [part, value] = [new Container(part, value as Fields).partAt(key), (value as Fields)[key]];
  return !part || part.safeParse(undefined).success;
}

/** Makes a file's plain records into the collection's. JSON has no dates, and databases write null for what is absent. */
export class Conformer {
  /** The paths of the values that the schema has no place for. */
  readonly ignored = new Set<string>();
  private readonly table: Table;
  private readonly conventions: Conventions;
  private badDate: unknown;

  constructor(table: Table, conventions: Conventions) {
    this.table = table;
    this.conventions = conventions;
  }

  fieldsOf(id: string, record: Fields): Fields {
    const { validator, definition } = this.table.codec;
    for (;;) {
      try {
        const fields = validator.created(id, record);
        lessUnknown(definition.schema, record, this.noteIgnored);
        return fields;
      } catch (error) {
        const issues = ((error as Error).cause as z.ZodError | undefined)?.issues;
        this.badDate = undefined;
        if (!issues || !this.mend(record, issues, [])) throw this.badDate ?? error;
      }
    }
  }

  private readonly noteIgnored = (path: string, _: boolean, value: unknown): boolean => {
    if (path !== '/id' && value !== null && this.ignored.size < MOST_IGNORED)
      this.ignored.add(path.slice(1).replaceAll('/', '.'));
    return true;
  };

  /** Changes only what the schema has refused. True if it changed anything. */
  private mend(record: Fields, issues: readonly z.core.$ZodIssue[], under: readonly PropertyKey[]): boolean {
    let mended = false;
    for (const issue of issues) {
      const path = [...under, ...issue.path] as string[];
      const [parent, key] = [parentAt(record, path), path[path.length - 1]!];
      const value = parent?.[key];
      if (
        value === null &&
        isPlainObject(parent) &&
        mayBeAbsent(this.table.codec.definition.schema, record, path)
      ) {
        mended = delete parent[key];
      } else if (issue.code === 'invalid_union') {
        mended = issue.errors.some((branch) => this.mend(record, branch, path)) || mended;
      } else if (issue.code === 'invalid_type' && issue.expected === 'date' && typeof value === 'string') {
        try {
          parent![key] = readDate(value, this.conventions, path.join('.'));
          mended = true;
        } catch (error) {
          this.badDate ??= error;
        }
      }
    }
    return mended;
  }
}
