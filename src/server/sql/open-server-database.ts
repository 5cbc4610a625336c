import { HaversackError, toHaversackError } from '../../errors.ts';
import type { Logger } from '../logger.ts';
import { migrate } from './migrations.ts';
import type { ServerDatabase } from './sql.ts';

async function connect(location: string, poolSize: number, logger: Logger): Promise<ServerDatabase> {
  if (/^postgres(ql)?:\/\//i.test(location)) {
    return (await import('./postgres.ts')).openPostgres(location, poolSize, logger);
  }
  const memory = location === 'memory://';
  // The value is not repeated in the message: a mistyped URL may hold a password.
  if (typeof location !== 'string' || location === '' || (!memory && /^[a-z][\w+.-]+:\//i.test(location))) {
    throw new HaversackError(
      'invalid-argument',
      '`database` must be a directory, a postgres:// URL, or "memory://".',
    );
  }
  return (await import('./pglite.ts')).openPglite(memory ? null : location);
}

/** Opens the database that `location` names, and migrates it. */
export async function openServerDatabase(
  location: string,
  poolSize: number,
  logger: Logger,
): Promise<ServerDatabase> {
  let database: ServerDatabase | undefined;
  try {
    database = await connect(location, poolSize, logger);
    await migrate(database);
    return database;
  } catch (error) {
    await database?.close();
    throw toHaversackError(error, 'storage-unavailable', 'Check `database`, which could not be opened');
  }
}
