import { collection, defineSchema } from 'haversack';
import {
  createSyncServer,
  type SealedValue,
  type SyncServer,
  type SyncServerOptions,
} from 'haversack/server';
import { z } from 'zod';

const schema = defineSchema({
  version: 1,
  collections: {
    sites: collection(
      z.object({
        code: z.string(),
        name: z.string(),
        address: z.object({ city: z.string() }),
        stock: z.number().default(0),
        alarm: z.string().optional(),
        history: z.string().optional(),
      }),
      { unique: [['code']], encrypted: ['alarm'], lazy: ['history'] },
    ),
    visits: collection(z.object({ siteId: z.string(), at: z.date() })),
  },
  relations: { visits: { site: { to: 'sites', by: 'siteId', inverse: 'visits' } } },
});
const auth = { secret: '' };
const server = await createSyncServer({ database: '', auth, schema });
const { sites, visits } = server.admin.personal('ann').collections;

// A typed server fits where no type argument is given.
export const plain: SyncServer = server;
const options: SyncServerOptions = { database: '', auth, schema };
export const untyped: SyncServer = await createSyncServer(options);
export const anyField: unknown = (await untyped.admin.space('').collections.sites!.get(''))?.name;

const site = await sites.insert({ code: 'Y1', name: 'Mill', address: { city: 'York' } });
export const seen: [number, SealedValue | undefined, string | undefined] = [
  site.stock,
  site.alarm,
  site.history,
];
await sites.update(site.id, site);
await sites.update(site.id, ({ stock }) => ({ stock: stock + 1 }));
await sites.upsert({ code: 'Y1', name: 'Old Mill' }, { by: ['code'] });
const [first] = await sites.find({ where: { 'address.city': 'York' }, orderBy: { name: 'asc' }, limit: 1 });
await sites.find({ after: first });
export const count: number = await server.admin.space('').transaction((tx) => tx.collections.visits.count());

// @ts-expect-error There is no such collection.
void server.admin.space('').collections.pets;
// @ts-expect-error A date is required.
await visits.insert({ siteId: site.id });
// @ts-expect-error The server has no key.
await sites.update(site.id, { alarm: '1234' });
// @ts-expect-error The same for an insert.
await sites.insert({ code: 'Y2', name: 'Barn', address: { city: 'York' }, alarm: '1234' });
// @ts-expect-error The function's answer is checked.
await sites.update(site.id, () => ({ stock: 'many' }));
// @ts-expect-error There is no such field.
await sites.find({ where: { town: 'York' } });
// @ts-expect-error A lazy field is not listed.
void first?.history;
