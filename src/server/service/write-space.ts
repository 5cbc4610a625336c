import type { Query } from '../sql/sql.ts';
import type { Target } from './access.ts';
import type { ServiceContext } from './context.ts';

/** Arranges a hint for the space's members, and for `others`. */
export type Announce = (tag: string | null, others?: readonly string[]) => Promise<void>;

/** Runs a write transaction on one space. Its hint goes out only once the transaction has committed. */
export async function writeSpace<T>(
  context: ServiceContext,
  target: Target,
  work: (query: Query, announce: Announce) => Promise<T>,
): Promise<T> {
  let sendHint: (() => void) | undefined;
  const result = await context.sql.transaction('write', (query) =>
    work(query, async (tag, others = []) => {
      const members = target.personal
        ? [{ user_id: target.userId }]
        : await query<{ user_id: string }>(
            'select user_id from haversack_members where space_id = $1 and role is not null and accepted',
            [target.key],
          );
      const userIds = [...members.map((member) => member.user_id), ...others];
      sendHint = () => context.hint(userIds, { spaceId: target.id, tag });
    }),
  );
  sendHint?.();
  return result;
}
