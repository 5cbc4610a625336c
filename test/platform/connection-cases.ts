import type { Connection, ConnectionOptions, Platform, SqlValue } from '../../src/platform/platform.ts';

/** Cases give plain data to compare, so that they run unchanged in Vitest, in Jest and inside a page. */
interface Case {
  title: string;
  run(context: Context): Promise<unknown>;
  expected: unknown;
}

interface Context {
  platform: Platform;
  directory: string | undefined;
  /** Connects to this case's file, and makes sure that it has the table `t`. */
  open(options?: Partial<ConnectionOptions>): Promise<Connection>;
}

export const once = (sql: string, ...params: SqlValue[]) => ({ sql, runs: [params] });
export const insert = (id: number, value: SqlValue = null) => once('INSERT INTO t VALUES (?, ?)', id, value);
export const CREATE = once('CREATE TABLE IF NOT EXISTS t (id INTEGER PRIMARY KEY, v)');
export const codeOf = (work: Promise<unknown>) =>
  work.then(
    () => 'no error',
    (error) => (error.name === 'HaversackError' ? error.code : String(error)),
  );

const ids = async (connection: Connection) => (await connection.query('SELECT id FROM t ORDER BY id')).flat();
const VALUES = ['', '\ufeffmark', `'"; DROP TABLE t; --`, 'قطة 猫 🐈', 0, -1.5, 2 ** 53 - 1, 1e300, null];

export const cases: Case[] = [
  {
    title: 'gives back text, numbers and null as they were',
    async run({ open }) {
      const db = await open();
      await db.commit({ statements: VALUES.map((value, id) => insert(id, value)) });
      return (await db.query('SELECT v FROM t ORDER BY id')).flat();
    },
    expected: VALUES,
  },
  {
    title: 'gives back bytes as a plain Uint8Array, and large values whole',
    async run({ open }) {
      const db = await open();
      const text = '猫'.repeat(1_000_000);
      const view = Uint8Array.of(9, 0, 255, 9).subarray(1, 3);
      await db.commit({ statements: [insert(1, view), insert(2, new Uint8Array()), insert(3, text)] });
      const [bytes, empty, long] = (await db.query('SELECT v FROM t ORDER BY id')).flat();
      return [bytes.constructor.name, [...bytes], empty.length, long === text];
    },
    expected: ['Uint8Array', [0, 255], 0, true],
  },
  {
    title: 'gives whole numbers as numbers, and takes numbered parameters',
    run: async ({ open }) =>
      (await open()).query('SELECT count(*), 9007199254740991, ?2, ?1, ?2 FROM t', ['a', 'b']),
    expected: [[0, 9007199254740991, 'b', 'a', 'b']],
  },
  {
    title: 'has FTS5 and JSON',
    async run({ open }) {
      const db = await open();
      const row = once('INSERT INTO words (rowid, body) VALUES (?, ?)', 7, 'Crème brûlée');
      await db.commit({ statements: [once('CREATE VIRTUAL TABLE words USING fts5(body)'), row] });
      return db.query(`SELECT rowid, '{"a":2}' ->> 'a' FROM words WHERE words MATCH ?`, ['creme']);
    },
    expected: [[7, 2]],
  },
  {
    title: 'keeps a commit across a close',
    async run({ open }) {
      const db = await open();
      await db.commit({ statements: [insert(1)] });
      await db.close();
      const again = await open();
      return [await ids(again), await again.query('PRAGMA journal_mode')];
    },
    expected: [[1], [['wal']]],
  },
  {
    title: 'applies nothing of a commit that fails halfway, and goes on working',
    async run({ open }) {
      const db = await open();
      const code = await codeOf(db.commit({ statements: [insert(1), insert(2), insert(1)] }));
      await db.commit({ statements: [insert(3)] });
      return [code, await ids(db)];
    },
    expected: ['storage-error', [3]],
  },
  {
    title: 'commits only while the guard changes a row',
    async run({ open }) {
      const db = await open();
      await db.commit({ statements: [insert(0, 'old')] });
      const guard = once("UPDATE t SET v = 'new' WHERE id = 0 AND v = ?", 'old');
      const first = await db.commit({ guard, statements: [insert(1)] });
      return [first, await db.commit({ guard, statements: [insert(2)] }), await ids(db)];
    },
    expected: [true, false, [0, 1]],
  },
  {
    title: 'previews statements without keeping them',
    async run({ open }) {
      const db = await open();
      const seen = await db.preview([insert(1), insert(2)], 'SELECT id FROM t WHERE id > ?', [1]);
      return [seen, await codeOf(db.preview([insert(1)], 'SELECT nothing FROM t', [])), await ids(db)];
    },
    expected: [[[2]], 'storage-error', []],
  },
  {
    title: 'carries out calls in the order they were made, close included',
    async run({ open }) {
      const db = await open();
      const calls = [ids(db), db.commit({ statements: [insert(1)] }), ids(db), db.close()];
      return (await Promise.all(calls)).slice(0, 3);
    },
    expected: [[], true, [1]],
  },
  {
    title: 'runs one statement for 150,000 lists of parameters',
    async run({ open }) {
      const db = await open();
      const runs = Array.from({ length: 150_000 }, (_, id) => [id]);
      await db.commit({ statements: [{ sql: 'INSERT INTO t (id) VALUES (?)', runs }] });
      return db.query('SELECT count(*) FROM t');
    },
    expected: [[150_000]],
  },
  {
    title: 'works past the size of its statement cache, and after a table changes shape',
    async run({ open }) {
      const db = await open();
      await db.commit({ statements: [insert(1, 'a')] });
      let sum = 0;
      for (let n = 0; n < 450; n++) sum += (await db.query(`SELECT ${n % 225}`))[0][0];
      const before = await db.query('SELECT * FROM t');
      await db.commit({ statements: [once('ALTER TABLE t ADD COLUMN w DEFAULT 2')] });
      return [sum, before, await db.query('SELECT * FROM t')];
    },
    expected: [224 * 225, [[1, 'a']], [[1, 'a', 2]]],
  },
  {
    title: 'reports a full disk as storage-full, with earlier data whole',
    async run({ open }) {
      const db = await open();
      await db.commit({ statements: [insert(1)] });
      await db.query('PRAGMA max_page_count = 20');
      const code = await codeOf(db.commit({ statements: [insert(2), insert(3, 'x'.repeat(1e6))] }));
      await db.commit({ statements: [insert(4)] });
      return [code, await ids(db), await db.query('PRAGMA integrity_check')];
    },
    expected: ['storage-full', [1, 4], [['ok']]],
  },
  {
    title: 'refuses every call after close, and closes twice without complaint',
    async run({ open }) {
      const db = await open();
      await db.close();
      const calls = [
        ids(db),
        db.commit({ statements: [] }),
        db.preview([], 'SELECT 1', []),
        db.lock('write', async () => {}),
      ];
      return Promise.all([...calls, db.close()].map(codeOf));
    },
    expected: ['closed', 'closed', 'closed', 'closed', 'no error'],
  },
  {
    title: 'refuses a file name with a path in it, and a key of the wrong length',
    run: ({ open }) =>
      Promise.all([codeOf(open({ file: '../x' })), codeOf(open({ key: new Uint8Array(16) }))]),
    expected: ['invalid-argument', 'invalid-argument'],
  },
  {
    title: 'keeps other files and databases in memory apart',
    async run({ open }) {
      const all = await Promise.all([
        open(),
        open({ file: 'another' }),
        open({ memory: true }),
        open({ memory: true }),
      ]);
      await Promise.all(all.map((db, id) => db.commit({ statements: [insert(id)] })));
      return Promise.all(all.map(ids));
    },
    expected: [[0], [1], [2], [3]],
  },
  {
    title: 'tells other connections of each commit that took effect, and never its own',
    async run({ open }) {
      const [a, b] = [await open(), await open()];
      const heard = { a: [], b: [], removed: [] };
      a.onNotice((notice) => heard.a.push(notice));
      b.onNotice((notice) => heard.removed.push(notice))();
      const last = new Promise((resolve) =>
        b.onNotice((notice) => {
          heard.b.push(notice);
          if (notice === 'last') resolve(ids(b));
        }),
      );
      await a.commit({ statements: [insert(1)], notice: 'first' });
      await a.commit({ guard: once('DELETE FROM t WHERE id = 9'), statements: [], notice: 'guarded' });
      await codeOf(a.commit({ statements: [insert(1)], notice: 'failed' }));
      await a.commit({ statements: [insert(2)], notice: 'last' });
      return [await last, { ...heard, b: [...heard.b] }];
    },
    expected: [[1, 2], { a: [], b: ['first', 'last'], removed: [] }],
  },
  {
    title: 'loses no update when two connections read and write under the lock',
    async run({ open }) {
      const [a, b] = [await open(), await open()];
      await a.commit({ statements: [insert(1, 0)] });
      const increment = (db: Connection) =>
        db.lock('write', async () => {
          const [[value]] = await db.query('SELECT v FROM t');
          await db.commit({ statements: [once('UPDATE t SET v = ?', value + 1)] });
        });
      await Promise.all(Array.from({ length: 60 }, (_, n) => increment(n % 2 ? a : b)));
      return b.query('SELECT v FROM t');
    },
    expected: [[60]],
  },
  {
    title: 'grants a lock in order, frees it after a failure, and keeps the two names apart',
    async run({ open }) {
      const db = await open();
      const order = [];
      const failing = db
        .lock('write', () => Promise.reject(new Error('mine')))
        .catch((error) => order.push(error.message));
      await Promise.all([
        failing,
        ...[1, 2, 3].map((n) => db.lock('write', () => ids(db).then(() => order.push(n)))),
      ]);
      return [order, await db.lock('sync', () => db.lock('write', async () => 'nested'))];
    },
    expected: [['mine', 1, 2, 3], 'nested'],
  },
  {
    title: 'goes on working when the first connection closes',
    async run({ open }) {
      const [a, b] = [await open(), await open()];
      await a.lock('write', () => a.commit({ statements: [insert(1)] }));
      await Promise.all([a.close(), b.lock('write', () => b.commit({ statements: [insert(2)] }))]);
      return ids(b);
    },
    expected: [1, 2],
  },
  {
    title: 'gives concurrent callers of the key store one secret, which can be replaced and removed',
    async run({ platform, directory }) {
      const store = () => platform.keyStore(directory);
      const name = '../Key/鍵';
      const made = await Promise.all([1, 2, 3].map((n) => store().getOrCreate(name, () => Uint8Array.of(n))));
      await store().set(name, Uint8Array.of(0, 9));
      const replaced = [...(await store().get(name))];
      const otherCase = await store().get(name.toLowerCase());
      await store().remove(name);
      return [new Set(made.map(String)).size, replaced, otherCase ?? null, (await store().get(name)) ?? null];
    },
    expected: [1, [0, 9], null, null],
  },
];

export async function runCase(index: number, platform: Platform, directory?: string) {
  const opened: Connection[] = [];
  const open = async (options = {}) => {
    const connection = await platform.connect({ file: `case-${index}`, directory, ...options });
    opened.push(connection);
    await connection.commit({ statements: [CREATE] });
    return connection;
  };
  try {
    return await cases[index].run({ platform, directory, open });
  } finally {
    for (const connection of opened) await connection.close();
  }
}
