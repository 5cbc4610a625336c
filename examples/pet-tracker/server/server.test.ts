import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openDatabase } from 'haversack';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { startPostgres } from '../../../test/server/postgres.ts';
import { OfflinePetStorageService } from '../src/data/offline-pet-storage-service.ts';
import { schema } from '../src/data/schema.ts';
import { startServer } from './start-server.ts';

// On Postgres. The browser tests cover the embedded databases.
const dataDirectory = mkdtempSync(join(tmpdir(), 'pet-server-'));
let postgres, options, server;

beforeAll(async () => {
  postgres = await startPostgres();
  options = { port: 0, host: '127.0.0.1', dataDirectory, databaseUrl: await postgres.createDatabase() };
  server = await startServer(options);
});

afterAll(async () => {
  await server?.close();
  await postgres?.destroy();
  rmSync(dataDirectory, { recursive: true });
});

async function post(path, token?, body = {}) {
  const headers = { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) };
  const response = await fetch(`${server.url}/api/${path}`, {
    method: 'POST',
    headers,
    body: JSON.stringify(body),
  });
  return { status: response.status, ...(await response.json()) };
}

const signUp = (name) =>
  post('auth/sign-up/email', undefined, { name, email: `${name}@example.com`, password: 'correct horse' });

async function openDevice({ user, token }) {
  const sync = {
    url: `${server.url}/graphql`,
    auto: false,
    getToken: async () => (await post('sync-token', token)).token,
  };
  return new OfflinePetStorageService(
    await openDatabase({ name: 'pets', schema, userId: user.id, memory: true, sync }),
  );
}

async function petsAfterSync(account, pet?) {
  const service = await openDevice(account);
  try {
    if (pet) await service.addPet(pet);
    await service.syncPets();
    return (await service.getAllPets()).map(({ name }) => name);
  } finally {
    await service.db.close();
  }
}

test('sessions and pets outlast a restart, and each account sees only its own', async () => {
  const [amira, ben] = [await signUp('amira'), await signUp('ben')];
  await petsAfterSync(amira, { name: 'Miso', type: 'cat' });
  await server.close();
  server = await startServer(options);
  expect([await petsAfterSync(amira), await petsAfterSync(ben)]).toEqual([['Miso'], []]);
});

test('a pet’s photo outlasts a restart, and comes to another device unasked', async () => {
  const account = await signUp('elif');
  const bytes = Uint8Array.from({ length: 1_200_000 }, (_, at) => at % 251);
  const first = await openDevice(account);
  const photo = await first.db.files.add(bytes, { name: 'miso.jpg', field: 'pets.photo' });
  await first.addPet({ name: 'Miso', type: 'cat', photo });
  await first.syncPets();
  await first.db.close();
  await server.close();
  server = await startServer(options);

  const second = await openDevice(account);
  onTestFinished(() => second.db.close());
  await second.syncPets();
  await server.close();
  try {
    expect(Buffer.from(await second.db.files.read(photo)).equals(bytes)).toBe(true);
  } finally {
    server = await startServer(options);
  }
});

test('no sync token and no name is given without a session, or after sign-out', async () => {
  const { token, user } = await signUp('carla');
  expect(await post(`names?id=${user.id}&id=nobody`, token)).toEqual({ status: 200, [user.id]: 'carla' });
  await post('auth/sign-out', token);
  for (const session of [undefined, 'made-up', token]) {
    for (const path of ['sync-token', `names?id=${user.id}`])
      expect((await post(path, session)).status).toBe(401);
  }
});

test('an email in use, a wrong password and an oversized request are refused with a code', async () => {
  await signUp('dara');
  const wrong = await post('auth/sign-in/email', undefined, {
    email: 'dara@example.com',
    password: 'wrong horse',
  });
  const codes = [await signUp('dara'), wrong, await signUp('x'.repeat(5000))].map(({ code }) => code);
  expect(codes).toEqual(['USER_ALREADY_EXISTS_USE_ANOTHER_EMAIL', 'INVALID_EMAIL_OR_PASSWORD', 'TOO_LARGE']);
});

test('deleting an account leaves nothing of it in any table, and needs its password', async () => {
  const account = await signUp('zuleika');
  await petsAfterSync(account, { name: 'Zuleikas cat', type: 'cat' });
  const everything = async () => {
    const tables = await postgres.query(
      options.databaseUrl,
      `select tablename from pg_tables where schemaname = 'public'`,
    );
    const rows = tables.map(({ tablename }) =>
      postgres.query(options.databaseUrl, `select * from "${tablename}"`),
    );
    return JSON.stringify(await Promise.all(rows));
  };
  expect(await post('auth/delete-user', account.token, { password: 'wrong horse' })).toMatchObject({
    code: 'INVALID_PASSWORD',
  });
  expect(await everything()).toContain('Zuleikas cat');
  await post('auth/delete-user', account.token, { password: 'correct horse' });
  expect(await everything()).not.toMatch(new RegExp(`zuleika|${account.user.id}`, 'i'));
});
