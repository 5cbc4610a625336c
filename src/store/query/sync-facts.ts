import { type Fields, isPlainObject } from '../../schema/values.ts';
import { unpackStamps } from '../records/stamps.ts';
import type { Table } from '../records/table.ts';
import type { Found } from './found.ts';
import type { Source } from './source.ts';

// The second column is `hasUnsentEdit`.
const STANDINGS = `SELECT k.key, r.queued IS NOT NULL AND (r.held IS NOT NULL OR r.version IS NOT r.base_version),
    r.held IS NOT NULL, r.stamps
  FROM json_each(?) k CROSS JOIN records r INDEXED BY records_key
  WHERE r.collection = ? AND r.id = k.value ->> 0 AND r.space = k.value ->> 1`;

function factsOf(space: string, pending: boolean, conflict: boolean, stamps: string | null): Fields {
  const { createdAt, createdBy, updatedAt, updatedBy } = unpackStamps(stamps);
  const date = (ms: number | null): Date | null => (ms === null ? null : new Date(ms));
  return {
    space,
    pending,
    conflict,
    createdAt: date(createdAt),
    createdBy,
    updatedAt: date(updatedAt),
    updatedBy,
  };
}

const NAMES = Object.keys(factsOf('', false, false, null));

/** Whether the value is a `_sync` that a query gave, and not a field of the app's with that name. */
export function isSyncFacts(value: unknown): boolean {
  return isPlainObject(value) && NAMES.every((name) => name in value);
}

/** Each record's `_sync`. */
export async function readSyncFacts(
  source: Source,
  table: Table,
  found: readonly Found[],
): Promise<Fields[]> {
  const keys = JSON.stringify(found.map(({ record, space }) => [record.id, space]));
  const facts: Fields[] = [];
  for (const row of await source.select(STANDINGS, [keys, table.name])) {
    const [at, pending, conflict, stamps] = row as [number, number, number, string | null];
    facts[at] = factsOf(found[at]!.space, pending === 1, conflict === 1, stamps);
  }
  return facts;
}
