import { HaversackError } from '../errors.ts';
import { DEFAULT_LIMITS, type RecordLimits } from '../protocol/limits.ts';

/** Everything that the server bounds. Rates and sockets are counted on each instance. */
export interface ServerLimits extends RecordLimits {
  /** The largest request body, both as sent and once inflated. */
  readonly requestBytes: number;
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
}

const MB = 1024 * 1024;

const DEFAULTS: ServerLimits = {
  ...DEFAULT_LIMITS,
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
};

export function resolveLimits(overrides: Partial<ServerLimits> = {}): ServerLimits {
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
  return { ...DEFAULTS, ...Object.fromEntries(given) };
}
