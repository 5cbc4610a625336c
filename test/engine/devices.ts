import { cpSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import Sqlite from 'better-sqlite3';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { z } from 'zod';
import { createDatabase } from '../../src/database/create-database.ts';
import { collection, defineSchema } from '../../src/index.node.ts';
import { nodePlatform } from '../../src/platform/node/index.ts';
import { createSyncServer, signToken } from '../../src/server/index.ts';
import { SECRET } from '../server/api.ts';
import { freePort, startPostgres } from '../server/postgres.ts';

export { eventually, SECRET } from '../server/api.ts';

export const Pet = z.object({
  name: z.string().min(1),
  weight: z.number().optional(),
  notes: z.string().default(''),
  extra: z.any().optional(),
});

export function petSchema(options = {}, shape = Pet, rest = {}) {
  return defineSchema({ version: 1, collections: { pets: collection(shape, options) }, ...rest });
}

export function scratchDirectory() {
  const directory = mkdtempSync(join(tmpdir(), 'haversack-test-'));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

/** A database that closes with the test. In memory unless it is given a directory. */
export async function open({ platform = nodePlatform, ...options } = {}) {
  const defaults = { name: 'app', schema: petSchema(), memory: !options.directory };
  const db = await createDatabase(platform, { ...defaults, ...options });
  onTestFinished(() => db.close());
  return db;
}

/** Reaches behind the library, to look at its file or to damage it. */
export function withFile(directory, work) {
  const file = new Sqlite(
    join(
      directory,
      readdirSync(directory).find((name) => name.endsWith('.db')),
    ),
  );
  try {
    return work(file);
  } finally {
    file.close();
  }
}

/** Every result that a live query has given. */
export function follow(watchable, ...query) {
  const seen = [];
  const errors = [];
  const stop = watchable.watch(
    ...query,
    (result) => seen.push(result),
    (error) => errors.push(error),
  );
  return { seen, errors, stop, last: () => seen.at(-1) };
}

function describeRequest({ headers, body }) {
  const operation = ['upload', 'download'].find((way) => headers[`haversack-${way}`]);
  if (operation) {
    const [space, name, part] = headers[`haversack-${operation}`].split('/');
    return {
      operation,
      variables: { space, name, part: Number(part) },
      text: Buffer.from(body).toString('latin1'),
    };
  }
  const text = typeof body === 'string' ? body : gunzipSync(body).toString();
  const { operationName, variables } = JSON.parse(text);
  return { operation: operationName, variables, text };
}

/** A device's network, which a test can cut, watch and step into. */
export function createLink() {
  const traps = [];
  const link = {
    offline: false,
    requests: [],
    sent: (operation) => link.requests.filter((request) => request.operation === operation),
    /** The next such request goes to `handler`, which may call `send`. */
    intercept: (operation, handler) => traps.push({ operation, handler }),
    loseAnswerTo(operation) {
      link.intercept(operation, async (send) => {
        await send();
        throw new TypeError('The connection dropped');
      });
    },
    async fetch(url, init) {
      if (link.offline) throw new TypeError('No network');
      const request = { ...describeRequest(init), headers: init.headers };
      const { operation } = request;
      link.requests.push(request);
      const send = async () => {
        const response = await fetch(url, init);
        if (operation !== 'download') request.answer = await response.clone().text();
        return response;
      };
      const at = traps.findIndex((trap) => trap.operation === operation);
      return at < 0 ? send() : traps.splice(at, 1)[0].handler(send, request);
    },
  };
  return link;
}

async function createDevice(url, userId, { sync, ...options } = {}) {
  const token = await signToken({ secret: SECRET, userId });
  const device = {
    link: createLink(),
    directory: options.directory ?? scratchDirectory(),
    sync: () => device.db.sync.now(),
    async reopen(changes = {}) {
      await device.db?.close();
      Object.assign(options, changes);
      const settings = { url, getToken: () => token, auto: false, fetch: device.link.fetch, ...sync };
      device.db = await open({ userId, directory: device.directory, sync: settings, ...options });
      device.pets = device.db.collections.pets;
    },
    /** Returns a function that puts the device back as it is now. */
    async backUp() {
      const copy = scratchDirectory();
      await device.db.close();
      cpSync(device.directory, copy, { recursive: true });
      await device.reopen();
      return async () => {
        await device.db.close();
        rmSync(device.directory, { recursive: true });
        cpSync(copy, device.directory, { recursive: true });
        await device.reopen();
      };
    },
  };
  await device.reopen();
  return device;
}

/** Starts one Postgres for the test file. The function returned gives a test a server of its own on it. */
export function serversOnPostgres() {
  let postgres;
  let copies = 0;
  beforeAll(async () => (postgres = await startPostgres()) && undefined);
  afterAll(() => postgres.destroy());

  return async function startCloud(options = {}) {
    const port = await freePort();
    let server;
    const cloud = {
      url: `http://127.0.0.1:${port}/graphql`,
      database: await postgres.createDatabase(),
      query: (text, params) => postgres.query(cloud.database, text, params),
      device: (userId = 'ann', deviceOptions = undefined) => createDevice(cloud.url, userId, deviceOptions),
      /** Two devices of one user, both holding `pet`. */
      async pair(deviceOptions, pet = { id: 'rex', name: 'Rex', weight: 10 }) {
        const [a, b] = [await cloud.device('ann', deviceOptions), await cloud.device('ann', deviceOptions)];
        await a.pets.insert(pet);
        await syncAll(a, b);
        return [a, b];
      },
      stop: () => server.close(),
      get admin() {
        return server.admin;
      },
      /** Restarts the server with other options. */
      async reconfigure(changes) {
        Object.assign(options, changes);
        await cloud.stop();
        await cloud.start();
      },
      collectFiles: () => server.collectFiles(),
      async start(database = cloud.database) {
        cloud.database = database;
        server = await createSyncServer({ database, auth: { secret: SECRET }, ...options });
        await server.listen({ port });
      },
      async wipe() {
        await cloud.stop();
        await cloud.start(await postgres.createDatabase());
      },
      /** Returns a function that puts the server back as it is now. */
      async backUp() {
        const [, root, name] = /^(.*\/)([^/]+)$/.exec(cloud.database);
        const copy = `copy_${++copies}`;
        await cloud.stop();
        await postgres.query(`${root}postgres`, `create database ${copy} template ${name}`);
        await cloud.start();
        return async () => {
          await cloud.stop();
          await cloud.start(root + copy);
        };
      },
    };
    await cloud.start();
    onTestFinished(() => cloud.stop());
    return cloud;
  };
}

export async function syncAll(...devices) {
  for (const device of devices) await device.sync();
}

export async function share(owner, guest, role = 'editor', space = undefined) {
  const { id } = space ? { id: space } : await owner.db.spaces.create({ name: 'Home' });
  await guest.db.spaces.join((await owner.db.spaces.invite(id, { role })).code);
  return id;
}

export const names = async (pets, query) => (await pets.find(query)).map(({ name }) => name).sort();

/** A schema whose one collection, `pets`, has these fields. */
export function schemaWith(shape, options = {}, version = 1, migrations = undefined) {
  return petSchema(options, shape instanceof z.ZodType ? shape : z.object(shape), { version, migrations });
}

/** Syncs until what each sync sets off has been everywhere. */
export async function settle(...devices) {
  for (let round = 0; round < 3; round++) await syncAll(...devices);
}

/** A record's fields as the server holds them, in whichever space has it. */
export async function storedOn(cloud, id) {
  const rows = await cloud.query('select data from haversack_records where id = $1 and data is not null', [
    id,
  ]);
  return rows.map(({ data }) => JSON.parse(data))[0];
}

export async function exportOf(db, options = undefined) {
  let text = '';
  for await (const line of db.export(options)) text += line;
  return text;
}

/** All that a device has sent. */
export const trafficOf = ({ link }) => link.requests.map(({ text }) => text).join();

/** Every row of every table on the server, as text. */
export async function everythingOn(cloud, except = []) {
  const tables = await cloud.query(
    `select tablename from pg_tables where starts_with(tablename, 'haversack_')`,
  );
  let text = '';
  for (const { tablename } of tables)
    if (!except.includes(tablename)) text += JSON.stringify(await cloud.query(`select * from ${tablename}`));
  return text;
}
