import { scryptSync } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createKeyStore, deriveKey, generateKey } from '../../src/index.node.ts';
import {
  follow,
  eventually,
  names,
  open,
  petSchema,
  scratchDirectory,
  serversOnPostgres,
  share,
  syncAll,
} from './devices.ts';
import { bytesOnDisk } from './raw-bytes.ts';

const startCloud = serversOnPostgres();
const SECRET_WORD = 'zanzibarquux';
const schema = petSchema({
  encrypted: ['notes', 'extra'],
  search: ['name'],
  indexes: [['name']],
  mergeText: ['notes'],
});
const keyed = (...keys) => ({ schema, getFieldKey: () => keys });

describe('encrypted fields', () => {
  test('no device file, no traffic and no server table holds an encrypted value', async () => {
    const cloud = await startCloud({ schema, authorize: ({ after }) => after?.name !== 'Refused' });
    const options = { ...keyed(generateKey()), audit: true };
    const [a, b] = await cloud.pair(options, {
      id: 'rex',
      name: 'Visiblename',
      notes: `${SECRET_WORD} one`,
      extra: { at: new Date(5), SECRET_WORD },
    });
    await a.pets.update('rex', { notes: `${SECRET_WORD} by a` });
    await b.pets.update('rex', { notes: `${SECRET_WORD} by b` });
    await b.pets.insert({ name: 'Refused', notes: SECRET_WORD });
    await syncAll(a, b, a);
    await a.pets.update('rex', { notes: `${SECRET_WORD} unsent` });
    expect(await b.pets.get('rex')).toMatchObject({
      notes: `${SECRET_WORD} by b`,
      extra: { at: new Date(5) },
    });
    expect(await b.db.conflicts.list()).toMatchObject([{ theirs: { notes: `${SECRET_WORD} by a` } }]);
    expect(await b.db.rejections.list()).toMatchObject([{ record: { notes: SECRET_WORD } }]);

    const tables = await cloud.query(
      `select format('%I.%I', schemaname, tablename) as name from pg_tables where schemaname not in ('pg_catalog', 'information_schema')`,
    );
    const rows = (await Promise.all(tables.map(({ name }) => cloud.query(`select * from ${name}`)))).flat();
    let exported = '';
    for await (const line of a.db.export()) exported += line;
    const places = [
      bytesOnDisk(a.directory),
      bytesOnDisk(b.directory),
      [a, b].flatMap(({ link }) => link.requests.map(({ text, answer }) => text + answer)).join(),
      rows.flatMap(Object.values).map(String).join(),
      exported,
    ];
    expect(readdirSync(a.directory).some((name) => name.endsWith('-wal'))).toBe(true);
    for (const place of places) {
      // The plain field shows that the search looks in the right place.
      expect(place).toContain('Visiblename');
      expect(place).not.toContain(SECRET_WORD);
    }
  });

  test('they merge like any other, and live queries open them', async () => {
    const [a, b] = await (
      await startCloud()
    ).pair(keyed(generateKey()), { id: 'rex', name: 'Rex', notes: 'one two three' });
    const live = follow(a.pets, { where: { name: 'Rex' } });
    await a.pets.update('rex', { notes: 'ONE two three' });
    await b.pets.update('rex', { notes: 'one two THREE' });
    await syncAll(a, b, a);
    await eventually(() => expect(live.last()).toMatchObject([{ notes: 'ONE two THREE' }]));
    expect(await b.db.conflicts.list()).toEqual([]);
    await expect(a.pets.find({ where: { notes: 'x' } })).rejects.toThrow('encrypted');
    await expect(a.pets.find({ orderBy: { notes: 'asc' } })).rejects.toThrow('encrypted');
  });

  test('a wrong key is wrong-key, and destroys nothing', async () => {
    const key = generateKey();
    const cloud = await startCloud();
    const [a, b] = [await cloud.device('ann', keyed(key)), await cloud.device('ann', keyed(generateKey()))];
    await a.pets.insert({ id: 'rex', name: 'Rex', notes: 'kept' });
    await syncAll(a, b);
    for (const attempt of [
      () => b.pets.get('rex'),
      () => b.pets.find(),
      () => b.pets.update('rex', { name: 'x' }),
    ]) {
      await expect(attempt()).rejects.toMatchObject({ code: 'wrong-key' });
    }
    expect(await b.db.repair()).toEqual({ setAside: 0 });
    await b.reopen(keyed(key));
    expect(await b.pets.get('rex')).toMatchObject({ name: 'Rex', notes: 'kept' });
  });

  test('keys rotate: the first encrypts, and all decrypt', async () => {
    const [old, next] = [generateKey(), generateKey()];
    const a = await (await startCloud()).device('ann', keyed(old));
    await a.pets.insertMany([
      { id: 'touched', name: 'A', notes: 'a' },
      { id: 'left', name: 'B', notes: 'b' },
    ]);
    await a.reopen(keyed(next, old));
    await a.pets.update('touched', {});
    expect(await names(a.pets)).toEqual(['A', 'B']);
    await a.reopen(keyed(next));
    expect(await a.pets.get('touched')).toMatchObject({ notes: 'a' });
    await expect(a.pets.get('left')).rejects.toMatchObject({ code: 'wrong-key' });
  });

  test('a moved record is sealed under its new space’s key', async () => {
    const [own, shared] = [generateKey(), generateKey()];
    const cloud = await startCloud();
    const ann = await cloud.device('ann', {
      schema,
      getFieldKey: async (space) => (space === 'personal' ? own : shared),
    });
    const bob = await cloud.device('bob', keyed(shared));
    await ann.pets.insert({ id: 'rex', name: 'Rex', notes: 'for both' });
    await ann.pets.move('rex', await share(ann, bob));
    await syncAll(ann, bob);
    expect(await bob.pets.get('rex')).toMatchObject({ notes: 'for both' });
  });

  test.each([
    ['another record', (records) => ({ notes: records.b.notes })],
    ['another field', (records) => ({ notes: records.a.extra })],
    ['plain text', () => ({ notes: 'forged' })],
  ])('a field that the server swaps for %s is set aside', async (_, forge) => {
    const options = keyed(generateKey());
    const cloud = await startCloud();
    const [a, b] = [await cloud.device('ann', options), await cloud.device('ann', options)];
    await a.pets.insertMany(['a', 'b'].map((id) => ({ id, name: id, notes: id, extra: id })));
    b.link.intercept('pull', async (send) => {
      const answer = await (await send()).json();
      const { records } = answer.data.pull;
      const byId = Object.fromEntries(records.map(({ id, data }) => [id, JSON.parse(data)]));
      records.find(({ id }) => id === 'a').data = JSON.stringify({ ...byId.a, ...forge(byId) });
      return Response.json(answer);
    });
    await syncAll(a, b);
    expect(await names(b.pets)).toEqual(['b']);
    expect(await b.db.setAside.list()).toMatchObject([{ recordId: 'a' }]);
  });

  test('a missing or short key is refused, and nothing is stored in the clear', async () => {
    await expect(open({ schema })).rejects.toThrow('getFieldKey');
    for (const [key, code] of [
      [undefined, 'wrong-key'],
      [new Uint8Array(16), 'invalid-argument'],
    ]) {
      const db = await open({ schema, getFieldKey: () => key });
      await expect(db.collections.pets.insert({ name: 'Rex' })).rejects.toMatchObject({ code });
      expect(await db.collections.pets.count()).toBe(0);
    }
  });
});

describe('an encrypted file', () => {
  test('holds nothing readable, search index included, and opens only with its key', async () => {
    const options = {
      directory: scratchDirectory(),
      schema: petSchema({ search: ['name'], indexes: [['name']] }),
    };
    const encryption = { key: generateKey() };
    const db = await open({ ...options, encryption });
    await db.collections.pets.insert({ name: SECRET_WORD });
    expect(bytesOnDisk(options.directory)).not.toMatch(/zanzibar|SQLite format|records_key/);
    await db.close();

    const file = join(
      options.directory,
      readdirSync(options.directory).find((name) => name.endsWith('.db')),
    );
    const before = readFileSync(file);
    await expect(open({ ...options, encryption: { key: generateKey() } })).rejects.toMatchObject({
      code: 'wrong-key',
    });
    await expect(open(options)).rejects.toMatchObject({ code: 'wrong-key' });
    expect(readFileSync(file).equals(before)).toBe(true);
    expect(
      await names((await open({ ...options, encryption })).collections.pets, { search: 'zanz' }),
    ).toEqual([SECRET_WORD]);
  });
});

describe('key helpers', () => {
  test('a passphrase gives the scrypt key, however its accents were typed', async () => {
    const expected = scryptSync('caf\u00e9', 'salt', 32, { N: 2 ** 15, r: 8, p: 3, maxmem: 2 ** 26 });
    expect(Buffer.from(await deriveKey('cafe\u0301', 'salt'))).toEqual(expected);
    await expect(deriveKey('words', '')).rejects.toThrow('salt');
  });

  test('the key store gives the same key until it is removed', async () => {
    const directory = scratchDirectory();
    const key = await createKeyStore({ directory }).getOrCreate('main');
    const store = createKeyStore({ directory });
    expect([key.length, await store.getOrCreate('main')]).toEqual([32, key]);
    await store.remove('main');
    expect(await store.get('main')).toBeUndefined();
  });
});
