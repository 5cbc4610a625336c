// Stands in for the Swift and Kotlin half of expo-sqlite with real SQLite. Its JavaScript half runs unchanged.
const { existsSync, mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const Sqlite = require('better-sqlite3-multiple-ciphers');

const build = { hasCipher: true, canDelete: true };

/** The native module reports a failure as text, with no result code beside it. */
function native(work) {
  try {
    return work();
  } catch (error) {
    throw new Error(`Call to function has been rejected.\n→ Caused by: Error code 1: ${error.message}`);
  }
}

const opened = new Set();

class NativeDatabase {
  openStatements = 0;

  constructor(path) {
    this.sqlite = native(() => new Sqlite(path));
    opened.add(this);
    if (path !== ':memory:') this.sqlite.exec("PRAGMA cipher = 'sqlcipher'; PRAGMA legacy = 4");
  }

  initSync() {}

  isInTransactionSync() {
    return this.sqlite.inTransaction;
  }

  execSync(sql) {
    native(() => this.sqlite.exec(build.hasCipher ? sql : sql.replace(/PRAGMA key[^;]*/, '')));
  }

  prepareSync(statement, sql) {
    const version = `SELECT '4' AS version WHERE ${Number(build.hasCipher)}`;
    statement.prepared = native(() => this.sqlite.prepare(sql === 'PRAGMA cipher_version' ? version : sql));
    this.openStatements++;
  }

  closeSync() {
    if (this.openStatements > 0) throw new Error('unable to close due to unfinalized statements');
    this.sqlite.close();
    opened.delete(this);
  }
}

class NativeStatement {
  runSync(_database, values, blobs) {
    const list = Object.assign([], values, blobs);
    const params = /\?\d/.test(this.prepared.source)
      ? Object.fromEntries(list.map((value, index) => [index + 1, value]))
      : list;
    // The binding accepts only objects of Node's own realm as named parameters, and Jest has another.
    const bound = Array.isArray(params) ? params : Object.assign(Object.create(null), params);
    if (!this.prepared.reader) return { ...native(() => this.prepared.run(bound)), firstRowValues: [] };
    const rows = native(() => this.prepared.raw().all(bound));
    const toJs = (value) => (ArrayBuffer.isView(value) ? Uint8Array.from(value).buffer : value);
    const [firstRowValues = [], ...rest] = Array.from(rows, (row) => Array.from(row, toJs));
    this.rest = rest;
    return { changes: 0, lastInsertRowId: 0, firstRowValues };
  }

  stepSync() {
    return this.rest.shift() ?? null;
  }

  getAllSync() {
    return this.rest.splice(0);
  }

  getColumnNamesSync() {
    return this.prepared.columns().map(({ name }) => name);
  }

  finalizeSync(database) {
    database.openStatements--;
    this.prepared = undefined;
  }
}

/** How many more asynchronous calls are answered before the JavaScript is reloaded. */
const runtime = { callsLeft: Infinity, onReload: () => {} };

for (const { prototype } of [NativeDatabase, NativeStatement]) {
  for (const name of Object.getOwnPropertyNames(prototype).filter((each) => each.endsWith('Sync'))) {
    prototype[name.replace(/Sync$/, 'Async')] = async function (...args) {
      const result = this[name](...args);
      if (--runtime.callsLeft >= 0) return result;
      reload();
      return new Promise(() => {});
    };
  }
}

/** As the modules' OnDestroy: it tries to close each database, which SQLite refuses while one has statements. */
function reload() {
  runtime.callsLeft = Infinity;
  for (const database of opened) if (database.openStatements === 0) database.closeSync();
  runtime.onReload();
}

/** As on both systems: it refuses an open database and a missing one, and deletes no file but the one named. */
async function deleteDatabaseAsync(path) {
  native(() => {
    if ([...opened].some(({ sqlite }) => sqlite.name === path))
      throw new Error(
        `Unable to delete database '${path}' that is currently open. Close it prior to deletion.`,
      );
    if (!existsSync(path)) throw new Error(`Database '${path}' not found`);
    if (!build.canDelete) throw new Error(`Unable to delete the database file for '${path}' database`);
    rmSync(path);
  });
}

module.exports = {
  build,
  runtime,
  NativeDatabase,
  NativeStatement,
  deleteDatabaseAsync,
  defaultDatabaseDirectory: mkdtempSync(join(tmpdir(), 'haversack-expo-')),
  ensureDatabasePathExistsAsync: async () => {},
};
