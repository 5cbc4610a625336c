// A device that speaks protocol 1 does not say what it holds. When it asks for a page from before a prune, it may be in
// its first pull, which misses nothing, or have stopped there long ago. `haversack_first_pulls` tells the two apart: it
// has the cursors that first pulls were given, each with the head at which that pull began.
import type { Query } from '../sql/sql.ts';
import type { Target } from './access.ts';

/** The head at which the first pull began that `after` belongs to. Undefined if it belongs to none. */
export async function startOfFirstPull(
  query: Query,
  { key, userId }: Target,
  after: number,
  head: number,
): Promise<number | undefined> {
  if (after === 0) return head;
  const [row] = await query<{ began_seq: number }>(
    'select began_seq from haversack_first_pulls where space_id = $1 and user_id = $2 and after_seq = $3',
    [key, userId, after],
  );
  return row?.began_seq;
}

export async function noteFirstPull(
  query: Query,
  { key, userId }: Target,
  cursor: number,
  began: number,
): Promise<void> {
  await query(
    `insert into haversack_first_pulls (space_id, user_id, after_seq, began_seq) values ($1, $2, $3, $4)
    on conflict (space_id, user_id, after_seq) do update set began_seq = excluded.began_seq`,
    [key, userId, cursor, began],
  );
}
