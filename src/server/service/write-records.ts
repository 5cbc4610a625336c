import type { Change, CommitRef } from '../../protocol/wire.ts';
import type { Query } from '../sql/sql.ts';
import type { Target } from './access.ts';
import { bytesOf, storable } from './record-data.ts';

// Leaves room for the next edit, so that nobody can make a record impossible for others to push.
const HIGHEST_VERSION = 2 ** 52;

const IS_NEW = 'old_row.data is null';
// A device that only shares its defaults keeps the version. At the highest, an edit cannot raise it.
const IS_EDIT = `${IS_NEW} or excluded.data is null
  or excluded.version <> old_row.version or excluded.version = ${HIGHEST_VERSION}`;

const stampIf = (condition: string, column: string): string =>
  `${column} = case when ${condition} then excluded.${column} else old_row.${column} end`;

const UPSERT = `insert into haversack_records as old_row (space_id, seq, rev,
    created_at, created_by, updated_at, updated_by, collection, id, version, schema, bytes, data)
  select $1, $2, $3, $4, $5, $4, $5, *
  from unnest($6::text[], $7::text[], $8::bigint[], $9::bigint[], $10::int[], $11::text[])
  on conflict (space_id, collection, id) do update set seq = excluded.seq, rev = excluded.rev,
    version = excluded.version, schema = excluded.schema, bytes = excluded.bytes, data = excluded.data,
    ${stampIf(IS_NEW, 'created_at')}, ${stampIf(IS_NEW, 'created_by')},
    ${stampIf(IS_EDIT, 'updated_at')}, ${stampIf(IS_EDIT, 'updated_by')}`;

/** Stores a commit's changes, stamped with the time `at` and the target's author. */
export async function writeRecords(
  query: Query,
  target: Target,
  commit: CommitRef,
  at: number,
  changes: readonly Change[],
): Promise<void> {
  await query(UPSERT, [
    target.key,
    commit.seq,
    commit.tag,
    at,
    target.author ?? target.userId,
    changes.map((change) => change.collection),
    changes.map((change) => change.id),
    changes.map((change) => Math.min(change.version, HIGHEST_VERSION)),
    changes.map((change) => change.schema),
    changes.map(bytesOf),
    changes.map(storable),
  ]);
}
