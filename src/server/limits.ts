import { getHeapStatistics } from 'node:v8';
import { HaversackError } from '../errors.ts';
import { DEFAULT_FILE_BYTES, MAX_FILE_BYTES } from '../protocol/files.ts';
import { DEFAULT_LIMITS, type RecordLimits } from '../protocol/limits.ts';

/** Everything that the server bounds. Sockets are counted on each instance, and rates across them. */
export interface ServerLimits extends RecordLimits {
  /** The largest request body, both as sent and once inflated. */
  readonly requestBytes: number;
  /**
   * The most values in a record that is parsed for `schema` or `authorize`. Unless given, as many as
   * this process's heap can hold.
   */
  readonly recordValues?: number;
  /** The most records in one page, unless a single commit has more. */
  readonly pageRecords: number;
  /** The most bytes in one page, unless a single commit has more. */
  readonly pageBytes: number;
  readonly queryTokens: number;
  readonly queryDepth: number;
  readonly queryAliases: number;
  /** For each user. */
  readonly requestsPerMinute: number;
  /** For each user. */
  readonly failedJoinsPerHour: number;
  readonly socketsPerUser: number;
  readonly membersPerSpace: number;
  /** The largest file. */
  readonly fileBytes?: number;
  /** How long a file stays once nothing refers to it. */
  readonly fileGraceDays?: number;
  /** The most bytes of records and files in one space. Unless given, there is no quota. */
  readonly spaceBytes?: number;
}

const MB = 1024 * 1024;

export const HEAP_BYTES: number = getHeapStatistics().heap_size_limit;
/** Removed members stay listed, so a statement can be longer than the limit on members. */
export const MAX_STATED_MEMBERS = 100_000;
// Most of this is for a value that fails the schema, of which Zod keeps a description.
const HEAP_PER_VALUE = 2000;

const DEFAULTS: Required<ServerLimits> = {
  ...DEFAULT_LIMITS,
  recordValues: Math.floor(HEAP_BYTES / HEAP_PER_VALUE),
  requestBytes: 16 * MB,
  pageRecords: 3000,
  pageBytes: 4 * MB,
  queryTokens: 1000,
  queryDepth: 16,
  queryAliases: 4,
  requestsPerMinute: 12_000,
  failedJoinsPerHour: 20,
  socketsPerUser: 256,
  membersPerSpace: 1000,
  fileBytes: DEFAULT_FILE_BYTES,
  fileGraceDays: 30,
  spaceBytes: Infinity,
};

export function resolveLimits(overrides: Partial<ServerLimits> = {}): Required<ServerLimits> {
  const given = Object.entries(overrides).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    if (!Object.hasOwn(DEFAULTS, name)) {
      const known = Object.keys(DEFAULTS).join(', ');
      throw new HaversackError('invalid-argument', `There is no limit named "${name}". Use one of ${known}.`);
    }
    if (!Number.isSafeInteger(value) || value < 1) {
      throw new HaversackError('invalid-argument', `limits.${name} must be a whole number of at least 1.`);
    }
  }
  if ((overrides.fileBytes ?? 0) > MAX_FILE_BYTES)
    throw new HaversackError('invalid-argument', `limits.fileBytes can be at most ${MAX_FILE_BYTES}.`);
  return { ...DEFAULTS, ...Object.fromEntries(given) };
}
