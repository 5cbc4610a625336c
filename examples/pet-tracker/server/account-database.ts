import { existsSync, renameSync, rmSync } from 'node:fs';
import { PGlite } from '@electric-sql/pglite';
import { Kysely, PostgresDialect } from 'kysely';
import type { PostgresPool, PostgresPoolClient } from 'kysely';
import pg from 'pg';

/** `location` is a `postgres://` URL, or a directory for embedded PGlite. */
export async function openAccountDatabase(location: string): Promise<Kysely<unknown>> {
  const pool = /^postgres(ql)?:\/\//.test(location)
    ? new pg.Pool({ connectionString: location }).on('error', (error) => console.error(error.message))
    : poolOfOne(await openEmbedded(location));
  return new Kysely({ dialect: new PostgresDialect({ pool }) });
}

async function openEmbedded(directory: string): Promise<PGlite> {
  if (!existsSync(directory)) {
    // Created aside and then renamed, since PGlite cannot open a directory that it left half made.
    const draft = `${directory}.new`;
    rmSync(draft, { recursive: true, force: true });
    await (await PGlite.create(draft)).close();
    renameSync(draft, directory);
  }
  return PGlite.create(directory);
}

/** PGlite has a single connection, so borrowers take turns and their transactions stay apart. */
function poolOfOne(database: PGlite): PostgresPool {
  let free = Promise.resolve();

  const query = async (sql: string, params: unknown[]): Promise<object> => {
    const { rows, affectedRows } = await database.query(sql, params);
    return { rows, rowCount: affectedRows, command: /\w+/.exec(sql)?.[0].toUpperCase() };
  };

  return {
    connect: () =>
      new Promise((lend) => {
        free = free.then(
          () => new Promise((release) => lend({ query, release } as unknown as PostgresPoolClient)),
        );
      }),
    end: () => free.then(() => database.close()),
  };
}
