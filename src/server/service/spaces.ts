import { MAX_SPACES } from '../../protocol/limits.ts';
import { PERSONAL_SPACE } from '../../protocol/space-id.ts';
import type { Operations, Protocol, SpaceState } from '../../protocol/wire.ts';
import type { Query } from '../sql/sql.ts';
import { targetOf } from './access.ts';
import type { ServiceContext } from './context.ts';
import { checkLength } from './inputs.ts';
import { readStates } from './read-states.ts';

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
  protocol: Protocol,
): Promise<SpaceState[]> {
  checkLength(known, 'known', MAX_SPACES);
  const asked = [{ id: PERSONAL_SPACE }, ...known];
  const targets = new Map(asked.map((space) => [space.id, targetOf(userId, space, protocol)]));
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
  for (const { id } of states.filter(({ unattended }) => unattended))
    await context.sql.transaction('write', (query) =>
      query('update haversack_spaces set unattended = false where space_id = $1', [id]),
    );
  return states;
}
