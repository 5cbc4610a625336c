import { COLLECTION_NAME } from '../../protocol/limits.ts';
import { fingerprint } from '../../protocol/space-id.ts';
import type { Logger } from '../logger.ts';
import { listUsers } from './ownership.ts';
import { plainJson } from './plain-json.ts';
import type { Query } from './sql.ts';

const PREFIX = 'haversack_view_';
const LONGEST_IDENTIFIER = 63;

export function viewName(collection: string): string {
  const whole = PREFIX + collection;
  if (whole.length <= LONGEST_IDENTIFIER) return whole;
  return `${whole.slice(0, LONGEST_IDENTIFIER - 9)}_${fingerprint(collection).slice(0, 8)}`;
}

// No column depends on the collection's fields, so servers with different schemas agree on every view.
// The subquery keeps anyone from writing through one.
const definitionOf = (collection: string): string => `create view "${viewName(collection)}" as
  select space_id, id, ${plainJson('data')} as data, version, schema,
    to_timestamp(created_at / 1000.0) as created_at, created_by,
    to_timestamp(updated_at / 1000.0) as updated_at, updated_by
  from (select space_id, id, data, version, schema, created_at, created_by, updated_at, updated_by
    from haversack_records where collection = '${collection}' and data is not null) live`;

/** Creates the views that are missing, and drops none. Whoever may read the records may read them. */
export async function ensureViews(
  query: Query,
  collections: readonly string[],
  logger: Logger,
): Promise<void> {
  if (collections.length === 0) return;
  const [found] = await query<{ views: string[] | null; allowed: boolean }>(
    `select pg_has_role(r.relowner, 'usage') and has_schema_privilege(r.relnamespace, 'create')
        and current_schema() = (select nspname from pg_namespace where oid = r.relnamespace) as allowed,
      (select json_agg(v.relname) from pg_class v
        where v.relnamespace = r.relnamespace and starts_with(v.relname, $1)) as views
    from pg_class r where r.oid = to_regclass('haversack_records')`,
    [PREFIX],
  );
  const missing = collections.filter(
    (name) => COLLECTION_NAME.test(name) && !found!.views?.includes(viewName(name)),
  );
  if (missing.length === 0) return;
  if (!found!.allowed) {
    const message =
      "these collections have no SQL view; to create them, start this schema once as the tables' owner";
    return logger.warn({ collections: missing }, message);
  }
  for (const collection of missing) await query(definitionOf(collection));
  const views = missing.map((name) => `"${viewName(name)}"`).join(', ');
  for (const { role } of await listUsers(query)) await query(`grant select on ${views} to ${role}`);
}
