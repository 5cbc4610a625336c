import { randomUUID } from 'node:crypto';
import { createDatabase } from '../database/create-database.ts';
import type { Database } from '../database/database.ts';
import type { DatabaseOptions } from '../database/options.ts';
import { HaversackError } from '../errors.ts';
import { nodePlatform } from '../platform/node/index.ts';
import type { Schema } from '../schema/define-schema.ts';
import type { SyncServer, SyncServerOptions } from '../server/index.ts';
import { loadServer, nodeGlobals } from './outside-jest.ts';

export interface TestNetworkOptions<S extends Schema> {
  /** The devices' schema. */
  schema: S;
  /** What your own server is given, such as its `schema` and `authorize`. */
  server?: Pick<SyncServerOptions, 'schema' | 'authorize' | 'limits'>;
}

/** A `schema` of its own makes the device an older or newer app. */
export type TestDeviceOptions<S extends Schema> = Partial<
  Pick<DatabaseOptions<S>, 'schema' | 'getFieldKey' | 'limits' | 'audit'>
>;

export interface TestDevice<S extends Schema> {
  readonly db: Database<S>;
  /** Its requests fail as they would with no signal, and `network.sync` passes it by. */
  goOffline(): void;
  goOnline(): void;
}

export interface TestNetwork<S extends Schema> {
  readonly server: SyncServer;
  /** A new, empty device of this user. It syncs only when asked to, so a test decides the order. */
  device<D extends Schema = S>(userId: string, options?: TestDeviceOptions<D>): Promise<TestDevice<D>>;
  /** Syncs the devices that are online, in the order that they were made, until none has more to send. */
  sync(): Promise<void>;
  /** Closes the devices and the server. */
  close(): Promise<void>;
}

const MOST_ROUNDS = 20;

/** A real server and real devices, all in memory and in this process. They talk over the loopback address. */
export async function createTestNetwork<S extends Schema>(
  options: TestNetworkOptions<S>,
): Promise<TestNetwork<S>> {
  if (!options?.schema)
    throw new HaversackError('invalid-argument', 'createTestNetwork needs your schema, as in { schema }.');
  const { createSyncServer, signToken } = await loadServer();
  const secret = randomUUID();
  let pushes = 0;
  const server = await createSyncServer({
    ...options.server,
    limits: { requestsPerMinute: 1_000_000, ...options.server?.limits },
    database: 'memory://',
    auth: { secret },
    audit: ({ operation }) => (pushes += Number(operation === 'push')),
  });
  const { url } = await server.listen({ port: 0, host: '127.0.0.1' });
  const devices: { db: Pick<Database, 'sync' | 'close'>; link: { online: boolean } }[] = [];

  return {
    server,
    async device<D extends Schema>(userId: string, own?: TestDeviceOptions<D>): Promise<TestDevice<D>> {
      const link = { online: true };
      const fetch: typeof globalThis.fetch = async (input, init) => {
        if (link.online) return nodeGlobals.fetch(input, init);
        throw new TypeError('The test has taken this device offline');
      };
      const db = await createDatabase(nodePlatform, {
        ...own,
        schema: own?.schema ?? (options.schema as Schema as D),
        name: `device-${devices.length}`,
        memory: true,
        userId,
        sync: { url, fetch, auto: false, getToken: () => signToken({ secret, userId }) },
      });
      devices.push({ db, link });
      return { db, goOffline: () => void (link.online = false), goOnline: () => void (link.online = true) };
    },
    async sync() {
      for (let round = 0; round < MOST_ROUNDS; round++) {
        const before = pushes;
        for (const { db, link } of devices) if (link.online) await db.sync.now();
        if (pushes === before) return;
      }
      const message = `The devices still had changes to send after ${MOST_ROUNDS} rounds. Does a listener write each time that it is called?`;
      throw new HaversackError('invalid-argument', message);
    },
    async close() {
      await Promise.allSettled(devices.splice(0).map(({ db }) => db.close()));
      await server.close();
    },
  };
}
