import { MAX_LOOKUPS } from '../../protocol/limits.ts';
import type { Operations, Protocol, RecordKey, RecordsAnswer, ServerRecord } from '../../protocol/wire.ts';
import type { ServerLimits } from '../limits.ts';
import type { Query } from '../sql/sql.ts';
import { readAccess, type Target, targetOf } from './access.ts';
import type { ServiceContext } from './context.ts';
import { checkKey, checkLength, invalid, keyOf } from './inputs.ts';
import { RECORD_COLUMNS, type RecordRow, toServerRecord } from './record-row.ts';

/** What is known of a stored record without loading its data. */
export interface Stub extends RecordKey {
  rev: string;
  bytes: number;
}

export type Stubs = ReadonlyMap<string, Stub>;

async function lookUp<Row extends RecordKey>(
  query: Query,
  target: Target,
  columns: string,
  keys: readonly RecordKey[],
): Promise<Map<string, Row>> {
  if (keys.length === 0) return new Map();
  // The limit keeps this one probe of the index for each key, however small the space is thought to be.
  const rows = await query<Row>(
    `select found.* from unnest($2::text[], $3::text[]) as asked (collection, id), lateral (
      select ${columns} from haversack_records r
      where r.space_id = $1 and r.collection = asked.collection and r.id = asked.id limit 1
    ) found`,
    [target.key, keys.map(({ collection }) => collection), keys.map(({ id }) => id)],
  );
  return new Map(rows.map((row) => [keyOf(row), row]));
}

export function readStubs(query: Query, target: Target, keys: readonly RecordKey[]): Promise<Stubs> {
  return lookUp<Stub>(query, target, 'collection, id, rev, bytes', keys);
}

/** Loads as many of `keys`, from the first, as fit in a page: always at least one. */
export async function readPage(
  query: Query,
  target: Target,
  keys: readonly RecordKey[],
  stubs: Stubs,
  limits: ServerLimits,
): Promise<{ found: Map<string, ServerRecord>; answered: number }> {
  const wanted: RecordKey[] = [];
  let bytes = 0;
  let answered = 0;
  for (const key of keys) {
    const stub = stubs.get(keyOf(key));
    if (stub) {
      bytes += stub.bytes;
      if (wanted.length > 0 && (bytes > limits.pageBytes || wanted.length >= limits.pageRecords)) break;
      wanted.push(key);
    }
    answered++;
  }
  const rows = await lookUp<RecordRow>(query, target, RECORD_COLUMNS, wanted);
  return { found: new Map(Array.from(rows, ([key, row]) => [key, toServerRecord(row)])), answered };
}

export async function records(
  context: ServiceContext,
  userId: string,
  { space, keys }: Operations['records']['input'],
  protocol: Protocol,
): Promise<RecordsAnswer> {
  const target = targetOf(userId, space, protocol);
  if (keys.length === 0) invalid('keys must name at least one record.');
  checkLength(keys, 'keys', MAX_LOOKUPS);
  keys.forEach(checkKey);
  return context.sql.transaction('read', async (query) => {
    const { standing, head } = await readAccess(query, target);
    if (standing !== 'ok') return { standing, head, records: [], answered: 0 };
    const stubs = await readStubs(query, target, keys);
    const { found, answered } = await readPage(query, target, keys, stubs, context.limits);
    return { standing, head, records: [...found.values()], answered };
  });
}
