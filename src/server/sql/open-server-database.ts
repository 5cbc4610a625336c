import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { HaversackError, toHaversackError } from '../../errors.ts';
import type { Logger } from '../logger.ts';
import { closeToApiRoles } from './api-roles.ts';
import { migrate, requireMigrated } from './migrations.ts';
import type { DatabaseSettings, ServerDatabase } from './sql.ts';
import { ensureViews } from './views.ts';

export const POSTGRES_URL = /^postgres(ql)?:\/\//i;

function checkSettings(location: string, { schema, directUrl }: DatabaseSettings): void {
  if (schema !== undefined && !(typeof schema === 'string' && /^(?!pg_)[A-Za-z_][\w-]{0,62}$/.test(schema))) {
    throw new HaversackError(
      'invalid-argument',
      '`databaseSchema` must be up to 63 letters, digits, "_" and "-", and not start with a digit or with "pg_".',
    );
  }
  if (directUrl !== undefined && !(POSTGRES_URL.test(directUrl) && POSTGRES_URL.test(location))) {
    throw new HaversackError(
      'invalid-argument',
      '`directDatabase` and `database` must both be postgres:// URLs: of one database, without its pooler and with it.',
    );
  }
}

async function connect(
  location: string,
  poolSize: number,
  logger: Logger,
  settings: DatabaseSettings,
): Promise<ServerDatabase> {
  checkSettings(location, settings);
  if (POSTGRES_URL.test(location)) {
    return (await import('./postgres.ts')).openPostgres(location, poolSize, logger, settings);
  }
  const memory = location === 'memory://';
  // The value is not repeated in the message: a mistyped URL may hold a password.
  if (typeof location !== 'string' || location === '' || (!memory && /^[a-z][\w+.-]+:\//i.test(location))) {
    throw new HaversackError(
      'invalid-argument',
      '`database` must be a directory, a postgres:// URL, or "memory://".',
    );
  }
  return (await import('./pglite.ts')).openPglite(memory ? null : location, settings.schema);
}

/** Opens the database that `location` names, and migrates it. */
export async function openServerDatabase(
  location: string,
  poolSize: number,
  logger: Logger,
  settings: DatabaseSettings = {},
): Promise<ServerDatabase> {
  let database: ServerDatabase | undefined;
  try {
    database = await connect(location, poolSize, logger, settings);
    await migrate(database, undefined, {
      schema: settings.schema,
      async afterwards(query) {
        await ensureViews(query, settings.views ?? [], logger);
        await closeToApiRoles(query, logger);
      },
    });
    return database;
  } catch (error) {
    await database?.close();
    throw toHaversackError(error, 'storage-unavailable', 'Check `database`, which could not be opened');
  }
}

/** Opens a database that a server of this release has set up, and changes nothing in it. */
export async function openExistingDatabase(
  location: string,
  logger: Logger,
  settings: DatabaseSettings,
): Promise<ServerDatabase> {
  if (!POSTGRES_URL.test(location) && !existsSync(join(location, 'pgdata')))
    throw new HaversackError(
      'not-found',
      'There is no database at that location. Give the one that the server uses.',
    );
  let database: ServerDatabase | undefined;
  try {
    database = await connect(location, 2, logger, settings);
    await database.transaction('read', requireMigrated);
    return database;
  } catch (error) {
    await database?.close();
    throw toHaversackError(error, 'storage-unavailable', 'Check `database`, which could not be opened');
  }
}
