import { HaversackError } from '../../errors.ts';
import type { Query } from './sql.ts';

interface Table {
  /** Quoted for SQL. */
  name: string;
  owner: string;
  owned: boolean;
}

function listTables(query: Query): Promise<Table[]> {
  return query<Table>(
    `select c.oid::regclass::text as name, c.relowner::regrole::text as owner, pg_has_role(c.relowner, 'usage') as owned
    from pg_class c
    where c.relnamespace = (select relnamespace from pg_class where oid = to_regclass('haversack_migrations'))
      and c.relkind in ('r', 'p') and starts_with(c.relname, 'haversack_')`,
  );
}

/** The roles that may read the records, and whether each may also write them. */
export function listUsers(query: Query): Promise<{ role: string; writes: boolean }[]> {
  return query(
    `select granted.grantee::regrole::text as role, bool_or(granted.privilege_type = 'INSERT') as writes
    from pg_class c, aclexplode(coalesce(c.relacl, acldefault('r', c.relowner))) granted
    where c.oid = to_regclass('haversack_records') and granted.grantee <> 0
      and granted.privilege_type in ('SELECT', 'INSERT')
    group by granted.grantee`,
  );
}

/**
 * Runs `upgrade`, which only the tables' owner can do. Servers and backups may connect as roles that
 * only have grants, so those get the use of the new tables that they have of the records.
 */
export async function upgradeAsOwner(query: Query, upgrade: () => Promise<void>): Promise<void> {
  const before = await listTables(query);
  const foreign = before.find(({ name, owned }) => name === 'haversack_records' && !owned);
  if (foreign) {
    throw new HaversackError(
      'storage-unavailable',
      `The tables need an upgrade, which only their owner can make. Start this release once as the role ${foreign.owner}; other roles then work as before.`,
    );
  }
  await upgrade();
  const added = (await listTables(query))
    .map(({ name }) => name)
    .filter((name) => !before.some((table) => table.name === name));
  if (added.length === 0) return;
  for (const { role, writes } of await listUsers(query)) {
    await query(`grant select${writes ? ', insert, update, delete' : ''} on ${added.join(', ')} to ${role}`);
  }
}
