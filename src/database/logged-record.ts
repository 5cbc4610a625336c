import { HaversackError } from '../errors.ts';
import { decodeFields } from '../schema/encoding.ts';
import { without } from '../schema/values.ts';
import type { Copy } from '../store/codec/copy.ts';
import {
  isLive,
  isWrongKey,
  type LiveCopy,
  type Opened,
  unlessWrongKey,
} from '../store/codec/record-codec.ts';
import { sealedIn } from '../store/codec/sealing.ts';
import type { StoreContext } from '../store/commit/store-context.ts';
import type { RowKey } from '../store/records/row.ts';
import type { Table } from '../store/records/table.ts';

/** A record of any collection. */
export type AnyRecord = { id: string } & Record<string, unknown>;

/** A copy from a log, opened and migrated. Null for a delete, and undefined if it is damaged or a migration fails on it. */
export async function openLogged(
  store: StoreContext,
  key: RowKey,
  copy: Copy | null,
): Promise<Opened | null | undefined> {
  if (!isLive(copy)) return null;
  const keys = await store.keys(key.space);
  try {
    return store.tables.get(key.collection)?.codec.read(key.id, copy, keys);
  } catch (error) {
    if (isWrongKey(error)) throw error;
    return undefined;
  }
}

/** A copy from elsewhere, without the encrypted fields that it has as plain text. */
export function trustedPart(store: StoreContext, key: RowKey, copy: LiveCopy): LiveCopy {
  return store.tables.get(key.collection)?.codec.trustedPart(copy) ?? copy;
}

/**
 * A copy from a log as the app should see it. Without its key it has no encrypted fields, so that one such
 * entry does not hide the whole list. Nor has one `fromElsewhere` those that came as plain text.
 */
export async function recordOf(
  store: StoreContext,
  key: RowKey,
  copy: Copy | null,
  fromElsewhere = false,
): Promise<AnyRecord | null> {
  if (!isLive(copy)) return null;
  const trusted = fromElsewhere ? trustedPart(store, key, copy) : copy;
  const opened = await openLogged(store, key, trusted).catch(unlessWrongKey);
  if (opened) return { ...requireTable(store, key.collection).codec.forApp(opened), id: key.id };
  const fields = decodeFields(trusted.text);
  return { ...without(fields, sealedIn(fields)), id: key.id };
}

export function requireTable(store: StoreContext, collection: string): Table {
  const table = store.tables.get(collection);
  if (table) return table;
  throw new HaversackError('not-found', `This app's schema has no collection "${collection}".`);
}
