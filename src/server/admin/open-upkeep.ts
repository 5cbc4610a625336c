import { randomBytes } from 'node:crypto';
import type { SyncServerOptions } from '../create-sync-server.ts';
import { openFileStore } from '../files/open-file-store.ts';
import { createHintHub } from '../hint-hub.ts';
import { resolveLimits } from '../limits.ts';
import { createLogger } from '../logger.ts';
import { openExistingDatabase } from '../sql/open-server-database.ts';
import { createUpkeep, type Upkeep } from './upkeep.ts';

export type StorageOptions = Pick<
  SyncServerOptions,
  'database' | 'databaseSchema' | 'directDatabase' | 'files'
>;

/** Runs `work` on a server's storage, with no server: it takes no requests and delivers no changes. Devices still get hints. */
export async function withUpkeep<T>(
  options: StorageOptions,
  work: (upkeep: Upkeep, hasFileStore: boolean) => Promise<T>,
): Promise<T> {
  const logger = createLogger();
  const settings = { schema: options.databaseSchema, directUrl: options.directDatabase };
  const sql = await openExistingDatabase(options.database, logger, settings);
  try {
    const files = await openFileStore(options.files, options.database);
    const hub = await createHintHub(sql, logger);
    const context = { sql, files, limits: resolveLimits(), now: Date.now, randomBytes, hint: hub.publish };
    return await work(createUpkeep(context), !!files).finally(() => hub.close());
  } finally {
    await sql.close();
  }
}
