import { MAX_SPACES } from '../../protocol/limits.ts';
import { PERSONAL_SPACE } from '../../protocol/space-id.ts';
import type { MemberEntry, Operations, SpaceState } from '../../protocol/wire.ts';
import type { Query } from '../sql/sql.ts';
import { ACCESS_COLUMNS, ACCESS_TABLES, type AccessRow, type Target, targetOf, toAccess } from './access.ts';
import type { ServiceContext } from './context.ts';
import { checkLength } from './inputs.ts';

interface StateRow extends AccessRow {
  name: string | null;
  restatement_wanted: boolean | null;
  members: MemberEntry[] | null;
  restatements: string[];
}

function toState(target: Target, row: StateRow): SpaceState {
  const { standing, anchorLost, role, head } = toAccess(target, row);
  const details = role && {
    name: target.personal ? 'Personal' : (row.name ?? ''),
    role,
    head,
    members: row.members ?? [{ userId: target.userId, role, version: 1 }],
    restatements: row.restatements,
    restatementWanted: row.restatement_wanted ?? false,
  };
  return { id: target.id, standing, anchorLost, details };
}

export async function readStates(
  query: Query,
  userId: string,
  targets: readonly Target[],
): Promise<SpaceState[]> {
  const rows = await query<StateRow>(
    `select ${ACCESS_COLUMNS}, s.name, s.restatement_wanted,
      (select json_agg(json_build_object('userId', o.user_id, 'role', o.role, 'version', o.version) order by o.user_id)
        from haversack_members o where o.space_id = asked.key and m.role is not null) as members,
      array(select tag from haversack_commits c where c.space_id = asked.key and c.restatement
        order by c.seq desc limit 50) as restatements
    from unnest($2::text[], $3::bigint[]) with ordinality as asked (key, anchor, position) ${ACCESS_TABLES}
    order by asked.position`,
    [userId, targets.map(({ key }) => key), targets.map(({ anchor }) => anchor?.seq ?? null)],
  );
  return targets.map((target, index) => toState(target, rows[index]!));
}

/** The ids of the shared spaces that the user is a member of. */
export async function readMemberships(query: Query, userId: string): Promise<string[]> {
  const rows = await query<{ space_id: string }>(
    'select space_id from haversack_members where user_id = $1 and role is not null order by space_id',
    [userId],
  );
  return rows.map((row) => row.space_id);
}

export async function spaces(
  context: ServiceContext,
  userId: string,
  { known }: Operations['spaces']['input'],
): Promise<SpaceState[]> {
  checkLength(known, 'known', MAX_SPACES);
  const asked = [{ id: PERSONAL_SPACE }, ...known];
  const targets = new Map(asked.map((space) => [space.id, targetOf(userId, space)]));
  return context.sql.transaction('read', async (query) => {
    for (const id of await readMemberships(query, userId)) {
      if (!targets.has(id)) targets.set(id, targetOf(userId, { id }));
    }
    return readStates(query, userId, [...targets.values()]);
  });
}
