import type { Database, Sqlite3Static } from '@sqlite.org/sqlite-wasm';
import type { BlockingDriver } from '../../blocking-driver.ts';
import type { SqlRow, SqlValue } from '../../platform.ts';
import { StatementCache } from '../../statement-cache.ts';

const [INTEGER, FLOAT, TEXT, BLOB] = [1, 2, 3, 4];
const [ROW, DONE] = [100, 101];
const COPY_THE_BYTES = -1;
const SCRATCH_BYTES = 64 * 1024;

type Export =
  | `bind_${'blob' | 'double' | 'null' | 'text' | 'parameter_count'}`
  | `column_${'blob' | 'bytes' | 'count' | 'double' | 'text' | 'type'}`
  | 'changes'
  | 'get_autocommit'
  | 'reset'
  | 'step';

/** Binds and reads through the bare C exports: the library's wrappers check and convert each value again. */
export function createDriver({ capi, wasm }: Sqlite3Static, database: Database): BlockingDriver {
  const c = wasm.exports as Record<`sqlite3_${Export}`, (...args: number[]) => number>;
  const handle = database.pointer!;
  const cache = new StatementCache<ReturnType<Database['prepare']>>((statement) => statement.finalize());
  const encoder = new TextEncoder();
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  const scratch = wasm.alloc(SCRATCH_BYTES);

  const prepare = (sql: string): number => (cache.get(sql) ?? cache.add(sql, database.prepare(sql))).pointer!;

  const failure = (code: number): Error =>
    Object.assign(new Error(capi.sqlite3_errmsg(handle)), { code: capi.sqlite3_js_rc_str(code) });

  const bindBytes = (statement: number, index: number, value: string | Uint8Array): number => {
    const room = typeof value === 'string' ? value.length * 3 : value.length;
    const start = room <= SCRATCH_BYTES ? scratch : wasm.alloc(room);
    const target = wasm.heap8u().subarray(start, start + room);
    try {
      if (typeof value === 'string') {
        const { written } = encoder.encodeInto(value, target);
        return c.sqlite3_bind_text(statement, index, start, written, COPY_THE_BYTES);
      }
      target.set(value);
      return c.sqlite3_bind_blob(statement, index, start, room, COPY_THE_BYTES);
    } finally {
      if (start !== scratch) wasm.dealloc(start);
    }
  };

  const bind = (statement: number, params: readonly SqlValue[]): void => {
    const expected = c.sqlite3_bind_parameter_count(statement);
    if (params.length !== expected) throw new Error(`Expected ${expected} parameters, got ${params.length}`);
    for (let index = 1; index <= expected; index++) {
      const value = params[index - 1] ?? null;
      let code;
      if (value === null) code = c.sqlite3_bind_null(statement, index);
      else if (typeof value === 'number') code = c.sqlite3_bind_double(statement, index, value);
      else code = bindBytes(statement, index, value);
      if (code !== 0) throw failure(code);
    }
  };

  const step = (statement: number): boolean => {
    const code = c.sqlite3_step(statement);
    if (code !== ROW && code !== DONE) throw failure(code);
    return code === ROW;
  };

  const column = (statement: number, index: number): SqlValue => {
    const type = c.sqlite3_column_type(statement, index);
    if (type === INTEGER || type === FLOAT) return c.sqlite3_column_double(statement, index);
    if (type !== TEXT && type !== BLOB) return null;
    const start = (type === TEXT ? c.sqlite3_column_text : c.sqlite3_column_blob)(statement, index) >>> 0;
    const bytes = wasm.heap8u().subarray(start, start + c.sqlite3_column_bytes(statement, index));
    return type === TEXT ? decoder.decode(bytes) : bytes.slice();
  };

  return {
    rows(sql, params) {
      const statement = prepare(sql);
      try {
        bind(statement, params);
        const rows: SqlRow[] = [];
        while (step(statement)) {
          const row: SqlRow = [];
          const width = c.sqlite3_column_count(statement);
          for (let index = 0; index < width; index++) row.push(column(statement, index));
          rows.push(row);
        }
        return rows;
      } finally {
        c.sqlite3_reset(statement);
      }
    },
    run({ sql, runs }) {
      const statement = prepare(sql);
      let changes = 0;
      for (const params of runs) {
        try {
          bind(statement, params);
          while (step(statement));
          changes += c.sqlite3_changes(handle);
        } finally {
          c.sqlite3_reset(statement);
        }
      }
      return changes;
    },
    inTransaction: () => c.sqlite3_get_autocommit(handle) === 0,
    close() {
      for (const statement of cache.drain()) statement.finalize();
      database.close();
    },
  };
}
