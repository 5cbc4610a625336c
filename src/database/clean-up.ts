import { dropAuditBefore } from '../store/commit/audit.ts';
import type { Store } from '../store/commit/store.ts';
import { readSpaces } from '../store/ledger/space-table.ts';

export interface CleanUpReport {
  readonly auditEntries: number;
  readonly cachedRecords: number;
  /** Absent unless the schema has files. */
  readonly files?: number;
}

export interface CleanUpRules {
  readonly maxOfflineDays: number;
  /** Without sync, nothing can be fetched again, so nothing counts as a cache. */
  readonly syncs: boolean;
  readonly files?: { collect(): Promise<number> } | undefined;
}

export const DAY_MS = 24 * 60 * 60_000;
const FIRST_RUN_MS = 10_000;
const PAGE = 500;

async function evict(store: Store, collection: string, cutoff: number): Promise<number> {
  for (let evicted = 0, after = ''; ;) {
    const rows = await store.write('remote', async (batch) => {
      // The server may not hold the records of a space that is frozen or recovering.
      const safe = (await readSpaces(store)).filter(
        (space) => !space.frozen && !space.awaitingPull && !space.awaitingOwner,
      );
      const spaces = safe.map(({ id }) => id);
      const old = await store.records.unchangedSince(cutoff, collection, spaces, after, PAGE);
      for (const row of old) batch.drop(row);
      return old;
    });
    evicted += rows.length;
    if (rows.length < PAGE) return evicted;
    after = rows[PAGE - 1]!.id;
  }
}

/** Takes only what is of no value or can be fetched again. The server is not told. */
export async function cleanUp(
  store: Store,
  { maxOfflineDays, syncs, files }: CleanUpRules,
): Promise<CleanUpReport> {
  const cutoff = store.platform.now() - maxOfflineDays * DAY_MS;
  let cachedRecords = 0;
  for (const { name, codec } of store.tables.values()) {
    if (syncs && codec.definition.cache) cachedRecords += await evict(store, name, cutoff);
  }
  const auditEntries = await store.write('remote', (batch) => dropAuditBefore(store, batch, cutoff));
  return { auditEntries, cachedRecords, ...(files && { files: await files.collect() }) };
}

/** Soon after opening, so as not to slow that down, then daily. Returns a function that stops it. */
export function cleanUpRegularly(store: Store, rules: CleanUpRules): () => void {
  const run = (): void => {
    cancel = store.platform.setTimer(DAY_MS, run, true);
    // What it could not take stays for the next time.
    cleanUp(store, rules).catch(() => {});
  };
  let cancel = store.platform.setTimer(FIRST_RUN_MS, run, true);
  return () => cancel();
}
