import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
import { fillPlaceholders } from '../placeholders.ts';
import type { Commit, SqlValue, Statement } from '../platform.ts';

// expo-sqlite binds values for one statement a call, but runs any number of statements without them.

const GUARD = 'haversack_guard';

function literal(value: SqlValue): string {
  if (typeof value === 'string') {
    // A NUL would end the script.
    if (value.includes('\0')) return `CAST(${literal(utf8ToBytes(value))} AS TEXT)`;
    return `'${value.replace(/'/g, "''")}'`;
  }
  if (value === null || Number.isNaN(value)) return 'NULL';
  if (typeof value !== 'number') return `x'${bytesToHex(value)}'`;
  const digits = Number.isFinite(value) ? String(value) : value > 0 ? '9e999' : '-9e999';
  // After a minus, a second one would start a comment.
  return value < 0 ? `(${digits})` : digits;
}

/** The statements, with their values written in. */
export function scriptOf(statements: readonly Statement[]): string {
  const lines: string[] = [];
  for (const { sql, runs } of statements) {
    for (const params of runs) {
      let expected = 0;
      const fill = (number: number): string => {
        expected = Math.max(expected, number);
        return literal(params[number - 1] ?? null);
      };
      lines.push(`${fillPlaceholders(sql, fill)}\n;`);
      if (expected !== params.length)
        throw new Error(`Expected ${expected} parameters, got ${params.length}`);
    }
  }
  return lines.join('');
}

/** A whole transaction. If its guard changes no row, it rolls back with an error that `isGuardFailure` knows. */
export function commitScript({ guard, statements }: Commit): string {
  const check = `INSERT OR ROLLBACK INTO temp.${GUARD} SELECT NULL WHERE changes() = 0;`;
  const start = guard
    ? `CREATE TEMP TABLE IF NOT EXISTS ${GUARD} (held NOT NULL); BEGIN IMMEDIATE; ${scriptOf([guard])} ${check}`
    : 'BEGIN IMMEDIATE;';
  return `${start} ${scriptOf(statements)} COMMIT`;
}

export function isGuardFailure(error: unknown): boolean {
  return String(error).includes(`constraint failed: ${GUARD}.held`);
}
