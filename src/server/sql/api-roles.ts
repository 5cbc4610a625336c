import { type Logger, warnOperator } from '../logger.ts';
import type { Query } from './sql.ts';

/** The roles under which Supabase's data API runs the requests of anyone who has the app. */
const API_ROLES = ['anon', 'authenticated'];

interface Opening {
  role: string;
  /** Quoted for SQL, like `role`. */
  table: string;
  owned: boolean;
}

function findOpenings(query: Query): Promise<Opening[]> {
  return query<Opening>(
    `select quote_ident(r.rolname) as role, format('%s.%I', c.relnamespace::regnamespace, c.relname) as table,
      pg_has_role(c.relowner, 'usage') as owned
    from pg_class c, pg_roles r
    where c.relnamespace = (select relnamespace from pg_class where oid = to_regclass('haversack_migrations'))
      and c.relkind in ('r', 'p', 'v') and starts_with(c.relname, 'haversack_')
      and r.rolname = any($1::text[]) and r.rolname <> current_user and r.oid <> c.relowner
      and (has_table_privilege(r.oid, c.oid, 'delete, truncate, trigger')
        or has_any_column_privilege(r.oid, c.oid, 'select, insert, update, references'))
    order by 1, 2`,
    [API_ROLES],
  );
}

const listOf = (openings: readonly Opening[], field: 'role' | 'table'): string =>
  [...new Set(openings.map((opening) => opening[field]))].join(', ');

const revocation = (openings: readonly Opening[]): string =>
  `revoke all on ${listOf(openings, 'table')} from ${listOf(openings, 'role')}`;

/**
 * Takes away what default privileges have granted the API's roles. This runs at every start, and not
 * as a migration, since a restore or a `grant … on all tables` opens the tables again. Row-level
 * security would close them too, but also to a server whose role does not own them.
 */
export async function closeToApiRoles(query: Query, logger: Logger): Promise<void> {
  let openings = await findOpenings(query);
  const owned = openings.filter((opening) => opening.owned);
  if (owned.length > 0) {
    await query(`${revocation(owned)} cascade`);
    openings = await findOpenings(query);
  }
  if (openings.length === 0) return;
  warnOperator(
    logger,
    `The roles ${listOf(openings, 'role')} can reach every user's records, and this server cannot stop them. ` +
      `As the tables' owner, run: ${revocation(openings)}; and revoke any grant to PUBLIC, or to a role that they belong to.`,
  );
}
