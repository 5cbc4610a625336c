import { HaversackError } from '../../errors.ts';
import { keyId } from '../codec/field-keys.ts';
import { dropAbandonedScratch } from '../commit/scratch.ts';
import { Store, type StoreOptions } from '../commit/store.ts';
import { reviewSetAside, unlockRows } from '../write/review.ts';
import { rememberEncryption } from './encryption-memory.ts';
import { applyLayout } from './layout.ts';
import { type Meta, metaStatement, readMeta } from './meta-table.ts';
import { applyRules } from './rules.ts';
import { CREATE_TABLES, FORMAT_VERSION, readFormat } from './tables.ts';

async function prepareFile(store: Store, valueKey: Uint8Array | undefined): Promise<Meta> {
  const format = await readFormat(store);
  if (format > FORMAT_VERSION) {
    const message = `This database has format ${format}, from a newer Haversack; this one reads up to ${FORMAT_VERSION}. Update the app.`;
    throw new HaversackError('upgrade-required', message);
  }
  const key = valueKey ? keyId(valueKey) : '';
  if (format === 0) {
    const nameKey = metaStatement('value-key', key, 'IGNORE');
    await store.connection.commit({ statements: [...CREATE_TABLES, nameKey] });
  }
  const meta = await readMeta(store);
  const storedKey = meta.get('value-key');
  if (storedKey === '' && key !== '') {
    // Encryption is being turned on. The layout's rewrite encrypts what is there, and must leave no trace of it.
    await store.query('PRAGMA secure_delete = ON');
    await store.connection.commit({ statements: [metaStatement('value-key', key)] });
  } else if (storedKey !== key) {
    const message =
      'The values in this store are encrypted under a device key that is not at hand. Nothing was changed.';
    throw new HaversackError('wrong-key', message);
  }
  await dropAbandonedScratch(store, meta);
  return meta;
}

/** Takes over the connection: closes it if the database cannot be opened. */
export async function openStore(options: StoreOptions): Promise<Store> {
  const store = new Store(options);
  try {
    const meta = await prepareFile(store, options.valueKey);
    await store.reload();
    rememberEncryption(store, meta);
    await applyRules(store, (await applyLayout(store)) ? await readMeta(store) : meta);
    await unlockRows(store);
    // If this fails, the next open does it.
    store.events.on(
      ({ foreign, topics }) =>
        void (foreign && topics.includes('set-aside') && reviewSetAside(store).catch(() => {})),
    );
    return store;
  } catch (error) {
    // The first failure is the one to report.
    await store.close().catch(() => {});
    throw error;
  }
}
