import type { SqlReader, SqlWriter } from '../sql.ts';

// The user's own spaces that were deleted, in case a restore brings one back. They share the logs' table.

const idOf = (space: string): string => `deleted space ${space}`;

export function noteDeletedSpace(batch: SqlWriter, space: string): void {
  batch.run(`INSERT OR IGNORE INTO logs VALUES (NULL, ?, 'deleted-spaces', '', '{}')`, idOf(space));
}

export async function wasDeleted(store: SqlReader, space: string): Promise<boolean> {
  return !!(await store.value('SELECT 1 FROM logs WHERE id = ?', idOf(space)));
}
