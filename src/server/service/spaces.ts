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

interface Membership {
  space_id: string;
  accepted: boolean;
}

/**
 * An owner can state anyone as a member. Were that enough, a stranger could put records into any
 * user's app. So such a space is left out until one of the user's devices names it in `known`.
 */
export function readMemberships(
  query: Query,
  userId: string,
  known: readonly string[],
): Promise<Membership[]> {
  return query<Membership>(
    `select space_id, accepted from haversack_members
    where user_id = $1 and role is not null and (accepted or space_id = any($2::text[])) order by space_id`,
    [userId, known],
  );
}

export async function spaces(
  context: ServiceContext,
  userId: string,
  { known }: Operations['spaces']['input'],
): Promise<SpaceState[]> {
  checkLength(known, 'known', MAX_SPACES);
  const asked = [{ id: PERSONAL_SPACE }, ...known];
  const targets = new Map(asked.map((space) => [space.id, targetOf(userId, space)]));
  const { memberships, states } = await context.sql.transaction('read', async (query) => {
    const memberships = await readMemberships(query, userId, [...targets.keys()]);
    for (const { space_id: id } of memberships) {
      if (!targets.has(id)) targets.set(id, targetOf(userId, { id }));
    }
    return { memberships, states: await readStates(query, userId, [...targets.values()]) };
  });
  for (const { space_id } of memberships.filter(({ accepted }) => !accepted)) {
    await context.sql.transaction('write', (query) =>
      query('update haversack_members set accepted = true where space_id = $1 and user_id = $2', [
        space_id,
        userId,
      ]),
    );
  }
  return states;
}
