// Devices and servers of either release, through the public API only.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { onTestFinished, vi } from 'vitest';
import { z } from 'zod';
import * as haversack from '../../src/index.node.ts';
import * as server from '../../src/server/index.ts';
import { importReleased, type Release } from './build.ts';

export type Age = 'released' | 'today';

export const SECRET = 'a secret that is only for these tests';
export const KEY = new Uint8Array(32).fill(7);
export const RICH = {
  id: 'rich',
  name: '~Zoë 猫 🐈',
  born: new Date('2020-02-29T12:00:00Z'),
  diagnosis: 'classified',
  extra: { list: [1, -0, null, '~t', new Date(-1e14)], empty: {} },
};

export const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 10 });

export async function codeOf(age: Age): Promise<Release> {
  return age === 'today' ? { haversack, server } : importReleased();
}

export function scratchDirectory(): string {
  const directory = mkdtempSync(join(tmpdir(), 'haversack-released-'));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

/** The app's schema. Version 2 has grams in place of kilos; `more` adds fields without a new version. */
function schemaOf(
  { collection, defineSchema }: Release['haversack'],
  version = 1,
  more = {},
  unique = undefined,
  merging = {},
) {
  const pet = z.object({
    name: z.string().min(1),
    [version === 1 ? 'kilos' : 'grams']: z.number().optional(),
    born: z.date().optional(),
    diagnosis: z.string().optional(),
    extra: z.any().optional(),
    ...more,
  });
  const toGrams = ({ kilos, ...rest }) => (kilos === undefined ? rest : { ...rest, grams: kilos * 1000 });
  const addUp = ({ base, mine, theirs }) =>
    mine && theirs && { count: mine.count + theirs.count - (base?.count ?? 0) };
  return defineSchema({
    version,
    collections: {
      pets: collection(pet, {
        encrypted: ['diagnosis'],
        indexes: [['born']],
        search: ['name'],
        ...(unique && { unique }),
        ...merging,
      }),
      notes: collection(z.object({ text: z.string() }), { conflicts: 'manual' }),
      counters: collection(z.object({ count: z.number() }), { conflicts: addUp }),
    },
    migrations: version === 1 ? {} : { 2: { pets: toGrams } },
  });
}

/** Its rules refuse any pet called "Banned". With `version` it also checks records against the schema. */
export async function startServer(
  age: Age,
  database: string,
  {
    version,
    unique,
    limits,
    port = 0,
  }: { version?: number; unique?: string[][]; limits?: object; port?: number } = {},
) {
  const code = await codeOf(age);
  const running = await code.server.createSyncServer({
    database,
    auth: { secret: SECRET },
    limits,
    schema: version ? schemaOf(code.haversack, version, {}, unique) : undefined,
    authorize: ({ after }) => after?.name !== 'Banned',
  });
  onTestFinished(() => running.close());
  return { ...(await running.listen({ port })), close: running.close, admin: running.admin };
}

/** A device whose app can be updated in place, and whose network a test can watch and break. */
export async function startDevice(age: Age, url: string, userId: string, options = {}) {
  const directory = scratchDirectory();
  const token = await server.signToken({ secret: SECRET, userId });

  async function send(address, init) {
    const body = typeof init.body === 'string' ? init.body : gunzipSync(init.body).toString();
    if (JSON.parse(body).operationName === 'push' && device.refusedPushes-- > 0)
      return new Response('<html>', { status: 413 });
    const response = await fetch(address, init);
    device.traffic.push(body, await response.clone().text());
    if (JSON.parse(body).operationName !== 'push' || !device.losesAnswers) return response;
    throw new TypeError('The connection dropped');
  }

  const device = {
    /** Every request and every answer. */
    traffic: [],
    /** While true, a push reaches the server and its answer does not come back. */
    losesAnswers: false,
    /** A proxy refuses this many pushes as too large. */
    refusedPushes: 0,
    sync: () => device.db.sync.now(),
    async reopen(age: Age, changes = {}) {
      await device.db?.close();
      const { version, more, merging, auto = false, keys = KEY } = Object.assign(options, changes);
      const { haversack } = await codeOf(age);
      device.db = await haversack.openDatabase({
        name: 'app',
        directory,
        userId,
        schema: schemaOf(haversack, version, more, undefined, merging),
        getFieldKey: () => keys,
        sync: { url, getToken: () => token, auto, fetch: send },
      });
      Object.assign(device, device.db.collections);
    },
  };
  onTestFinished(() => device.db?.close());
  await device.reopen(age);
  return device;
}

export async function syncAll(...devices): Promise<void> {
  for (const device of devices) await device.sync();
}

export async function share(owner, guest): Promise<string> {
  const { id } = await owner.db.spaces.create({ name: 'Home' });
  await guest.db.spaces.join((await owner.db.spaces.invite(id, { role: 'editor' })).code);
  return id;
}

export const all = async (collection) => (await collection.find()).sort((a, b) => (a.id < b.id ? -1 : 1));
