import { commitOn } from '../../blocking-driver.ts';
import type { BlockingDriver } from '../../blocking-driver.ts';
import type { Commit, Statement } from '../../platform.ts';
import type { CallMessage } from '../messages.ts';

const TABLE = '_failover_receipts_1';
const KEPT = 1000;

/**
 * Commits for a tab that may outlive this leader. The receipt commits with the work, so the next
 * leader can tell a commit whose answer was lost from one that never ran.
 */
export function commitOnce(
  driver: BlockingDriver,
  commit: Commit,
  { from, id, resent }: CallMessage,
): boolean {
  const receipt = `${from}:${id}`;
  driver.rows(`CREATE TABLE IF NOT EXISTS ${TABLE} (receipt TEXT NOT NULL)`, []);
  if (resent && driver.rows(`SELECT 1 FROM ${TABLE} WHERE receipt = ?`, [receipt]).length > 0) return true;
  const record: Statement[] = [
    { sql: `INSERT INTO ${TABLE} VALUES (?)`, runs: [[receipt]] },
    { sql: `DELETE FROM ${TABLE} WHERE rowid <= last_insert_rowid() - ${KEPT}`, runs: [[]] },
  ];
  return commitOn(driver, { ...commit, statements: [...commit.statements, ...record] });
}
