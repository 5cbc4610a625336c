import { HaversackError } from '../../errors.ts';
import type { LogLevel, StorageEvent, StorageManagerOptions } from './storage-manager.ts';

const LEVELS: readonly LogLevel[] = ['debug', 'info', 'warn', 'error'];
const LEVEL_OF = {
  get: 'debug',
  set: 'info',
  remove: 'info',
  sync: 'info',
  conflict: 'warn',
  error: 'error',
} as const;

export type Loggable = Omit<StorageEvent, 'type'> & { type: keyof typeof LEVEL_OF };

/** Writes to the console. Values may be secret, so they are never logged. */
export function createEventLog({
  enableLogging,
  logLevel = 'info',
}: StorageManagerOptions): (event: Loggable) => void {
  if (!LEVELS.includes(logLevel))
    throw new HaversackError('invalid-argument', `logLevel must be one of ${LEVELS.join(', ')}.`);
  return ({ type, key, source, error }) => {
    const level = LEVEL_OF[type];
    if (!enableLogging || LEVELS.indexOf(level) < LEVELS.indexOf(logLevel)) return;
    const parts = [
      '[haversack]',
      source,
      type,
      key === undefined ? '' : JSON.stringify(key),
      error ? `${error.code}: ${error.message}` : '',
    ];
    console[level](parts.filter(Boolean).join(' '));
  };
}
