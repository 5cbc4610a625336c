import type { Counts } from '../platform/platform.ts';

/** What a file holds that exists nowhere else. */
export interface UnsentWork {
  readonly records: number;
  readonly rejections: number;
  readonly conflicts: number;
  readonly files: number;
}

/** They must work on a file of any format, without an upgrade. Records are counted twice, in case one place is damaged. */
export const UNSENT_WORK_CHECKS: readonly string[] = [
  'SELECT count(*) FROM records WHERE queued IS NOT NULL',
  'SELECT pending FROM state',
  `SELECT count(*) FROM logs WHERE kind = 'rejections'`,
  `SELECT count(*) FROM logs WHERE kind = 'conflicts' AND family = 'open'`,
  `SELECT count(DISTINCT file) FROM file_homes WHERE own AND state IN ('due', 'refused')`,
];

export function unsentWorkOf([queued, pending, rejections, conflicts, files]: Counts): UnsentWork {
  return {
    records: queued || pending || 0,
    rejections: rejections ?? 0,
    conflicts: conflicts ?? 0,
    files: files ?? 0,
  };
}

/** Every commit of every release swaps the stamp in this table, and so fails without it. */
export const SEAL = 'DROP TABLE state';
