import type { Change, CommitRef } from '../../protocol/wire.ts';
import { noteChanges } from '../changes/outbox.ts';
import type { Query } from '../sql/sql.ts';
import type { Target } from './access.ts';
import { appendCommit } from './commits.ts';
import type { ServiceContext } from './context.ts';
import { writeRecords } from './write-records.ts';

/** The one way in which records are written. The caller holds the space's lock, and has judged the changes. */
export async function commitChanges(
  context: ServiceContext,
  query: Query,
  target: Target,
  changes: readonly Change[],
): Promise<{ commit: CommitRef; at: number }> {
  const commit = await appendCommit(context, query, target);
  const at = Math.floor(context.now());
  await noteChanges(query, target, commit, at, changes);
  await writeRecords(query, target, commit, at, changes);
  return { commit, at };
}
