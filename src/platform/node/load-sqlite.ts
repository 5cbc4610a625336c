import { createRequire } from 'node:module';
import type * as Prebuilt from '@photostructure/sqlite';
import type Sqlite from 'better-sqlite3';
import { HaversackError, messageOf } from '../../errors.ts';
import { BUSY_TIMEOUT_MS } from '../connection-options.ts';
import { createDriver, type NodeDriver } from './driver.ts';
import { createPrebuiltDriver } from './prebuilt-driver.ts';

/** Opens a connection to a path, or to `:memory:`. */
export type OpenSqlite = (path: string) => NodeDriver;

const CIPHERS = 'better-sqlite3-multiple-ciphers';

/** One for the whole process: two copies of SQLite cannot see each other's locks on a file. */
let plain: OpenSqlite | undefined;

/** The module's own search for its native part tries a dozen places, which takes longer than all the rest of opening. */
function loadAddon(require: NodeJS.Require, name: string): string | undefined {
  try {
    return require(`${name}/build/Release/better_sqlite3.node`) as string;
  } catch {
    return undefined;
  }
}

function loadBetter(name: string): OpenSqlite {
  const require = createRequire(import.meta.url);
  const Database = require(name) as typeof Sqlite;
  const nativeBinding = loadAddon(require, name);
  // Leaves the search to the module after all, here where its failure can be explained.
  if (!nativeBinding) new Database(':memory:').close();
  return (path) => createDriver(new Database(path, { timeout: BUSY_TIMEOUT_MS, nativeBinding }));
}

export function loadPrebuilt(): OpenSqlite {
  const { DatabaseSync } = createRequire(import.meta.url)('@photostructure/sqlite') as typeof Prebuilt;
  return (path) => createPrebuiltDriver(() => new DatabaseSync(path, { timeout: BUSY_TIMEOUT_MS }));
}

function loadPlain(): OpenSqlite {
  try {
    return loadBetter('better-sqlite3');
  } catch {
    // The app has not installed it, or not built it.
    return loadPrebuilt();
  }
}

/** Loaded on first use, so that a server, which needs no SQLite, runs without one. */
export function loadSqlite(encrypted: boolean): OpenSqlite {
  try {
    return encrypted ? loadBetter(CIPHERS) : (plain ??= loadPlain());
  } catch (cause) {
    const name = encrypted ? CIPHERS : 'better-sqlite3';
    const need = encrypted
      ? `An encrypted database in Node needs ${name}`
      : `The prebuilt SQLite does not load here, so a database needs ${name}`;
    throw new HaversackError(
      'unsupported',
      `${need}. Run \`npm install ${name}@12\`, with its install script allowed (${messageOf(cause).split('\n')[0]}).`,
      { cause },
    );
  }
}
