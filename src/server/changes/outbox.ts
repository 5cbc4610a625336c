import { SHARED_LOG } from '../../protocol/limits.ts';
import { ERASED_USER } from '../../protocol/users.ts';
import type { Change, CommitRef } from '../../protocol/wire.ts';
import type { Target } from '../service/access.ts';
import type { ServiceContext } from '../service/context.ts';
import { bytesOf, storable } from '../service/record-data.ts';
import type { Query, SqlParam } from '../sql/sql.ts';
import { readConsumers } from './consumer-table.ts';

// What a commit leaves for the consumers, in its own transaction and under its space's lock.
//
// - `haversack_consumers` names them, so that an instance which runs none still keeps their changes.
// - `haversack_outbox` has a row for each consumer and change, until it is delivered.
// - `haversack_deliveries` has a row for each consumer and space with changes waiting. It numbers their commits as
//   turns, and says when the next try is due. Whoever changes the outbox locks this row first.

const COLUMNS = 'space_id, consumer, turn, tag, at, author, owner, collection, id, bytes';
const STAMP = '$1, $2, $3, $4, $5, $6, $7';

/** Gives the parameters of `STAMP`. */
async function takeTurn(
  query: Query,
  target: Target,
  consumer: string,
  { tag }: CommitRef,
  at: number,
): Promise<SqlParam[]> {
  const [row] = await query<{ turn: number }>(
    `insert into haversack_deliveries as d (space_id, consumer, last_turn, due_at, failures) values ($1, $2, 1, now(), 0)
    on conflict (space_id, consumer) do update set last_turn = d.last_turn + 1 returning last_turn as turn`,
    [target.key, consumer],
  );
  const owner = target.personal ? target.userId : null;
  return [target.key, consumer, row!.turn, tag, at, target.author ?? target.userId, owner];
}

async function lockDeliveries(query: Query, spaceKey: string): Promise<void> {
  await query('select 1 from haversack_deliveries where space_id = $1 for update', [spaceKey]);
}

/** Call it before the records are written, since it copies them as they were. */
export async function noteChanges(
  query: Query,
  target: Target,
  commit: CommitRef,
  at: number,
  changes: readonly Change[],
): Promise<void> {
  for (const { name, collections } of await readConsumers(query)) {
    const wanted = changes.filter(
      ({ collection }) => collection !== SHARED_LOG && (collections?.includes(collection) ?? true),
    );
    if (wanted.length === 0) continue;
    // The limit keeps this one probe of the index for each key.
    await query(
      `insert into haversack_outbox (${COLUMNS}, before, before_schema, after, after_schema)
      select ${STAMP}, sent.collection, sent.id, sent.bytes + coalesce(was.bytes, 0), was.data, was.schema, sent.data, sent.schema
      from unnest($8::text[], $9::text[], $10::int[], $11::text[], $12::bigint[]) as sent (collection, id, bytes, data, schema)
      left join lateral (
        select r.bytes, r.data, r.schema from haversack_records r
        where r.space_id = $1 and r.collection = sent.collection and r.id = sent.id limit 1
      ) was on true
      where was.data is not null or sent.data is not null`,
      [
        ...(await takeTurn(query, target, name, commit, at)),
        wanted.map((change) => change.collection),
        wanted.map((change) => change.id),
        wanted.map(bytesOf),
        wanted.map(storable),
        wanted.map((change) => change.schema),
      ],
    );
  }
}

/** Empties the changes that still wait in a space. */
export async function forgetContents(query: Query, spaceKey: string): Promise<void> {
  await lockDeliveries(query, spaceKey);
  await query(
    'update haversack_outbox set before = null, after = null, bytes = 0 where space_id = $1 and bytes > 0',
    [spaceKey],
  );
}

/**
 * Queues a delete, with no contents, for each live record of a space. Call it once `commit` is appended, and
 * just before the records are deleted. With `erase`, the changes that still wait lose their contents too.
 */
export async function noteRemoval(
  context: ServiceContext,
  query: Query,
  target: Target,
  commit: CommitRef,
  { erase }: { erase: boolean },
): Promise<void> {
  if (erase) await forgetContents(query, target.key);
  const at = Math.floor(context.now());
  for (const { name, collections } of await readConsumers(query)) {
    await query(
      `insert into haversack_outbox (${COLUMNS})
      select ${STAMP}, collection, id, 0 from haversack_records
      where space_id = $1 and data is not null and collection <> $8 and ($9::text[] is null or collection = any($9))`,
      [...(await takeTurn(query, target, name, commit, at)), SHARED_LOG, collections],
    );
  }
}

/** Takes an erased user's name off the changes that still wait in a shared space. */
export async function forgetAuthor(query: Query, spaceKey: string, userId: string): Promise<void> {
  await lockDeliveries(query, spaceKey);
  await query('update haversack_outbox set author = $3 where space_id = $1 and author = $2', [
    spaceKey,
    userId,
    ERASED_USER,
  ]);
}
