import { HaversackError } from '../errors.ts';
import type { Batch } from '../store/commit/batch.ts';
import type { Store } from '../store/commit/store.ts';
import { usedBytes } from '../store/file-health.ts';
import { hasRules, type RuleOptions, underRules } from '../store/integrity/local-rules.ts';
import { groupAsOne, isGrouped, keepGroupsSmall, whyNotAtomic } from '../store/ledger/groups.ts';
import { growthOf, type RowChange } from '../store/records/row.ts';
import { unlockRows } from '../store/write/review.ts';
import { cleanUp, type CleanUpRules } from './clean-up.ts';
import type { Meters } from './stats.ts';

export interface WriteOptions extends RuleOptions {
  /** Picks the changes that should upload as one, if one push can hold them. */
  readonly together?: (change: RowChange) => boolean;
}

/** How a collection reaches the store: on its own, or inside a transaction. */
export interface Access {
  readonly store: Store;
  /** The transaction's batch, which reads must look through. */
  readonly batch: Batch | undefined;
  read<T>(work: () => Promise<T>): Promise<T>;
  /** Holds the work to the schema's unique keys and `onDelete` rules. */
  write<T>(work: (batch: Batch) => Promise<T>, options?: WriteOptions): Promise<T>;
}

/** The app's own reads and writes, each a commit of its own: timed, and held to the size limit. */
export class DirectAccess implements Access {
  readonly store: Store;
  readonly batch = undefined;
  private readonly meters: Meters;
  private readonly maxBytes: number | undefined;
  private readonly rules: CleanUpRules;
  private readonly hasRules: boolean;

  constructor(store: Store, meters: Meters, maxBytes: number | undefined, rules: CleanUpRules) {
    this.store = store;
    this.meters = meters;
    this.maxBytes = maxBytes;
    this.rules = rules;
    this.hasRules = hasRules(store);
  }

  async read<T>(work: () => Promise<T>): Promise<T> {
    const started = this.store.platform.now();
    const result = await work();
    this.meters.read.add(this.store.platform.now() - started);
    return result;
  }

  /** For work inside `commit`. */
  ruled<T>(batch: Batch, work: (batch: Batch) => Promise<T>, options?: RuleOptions): Promise<T> {
    return this.hasRules ? underRules(batch, () => work(batch), options) : work(batch);
  }

  async write<T>(work: (batch: Batch) => Promise<T>, options?: WriteOptions): Promise<T> {
    const grouped = async (batch: Batch): Promise<T> => {
      const result = await this.ruled(batch, work, options);
      const unit = options?.together && this.rules.syncs ? batch.changes.filter(options.together) : [];
      if (unit.length > 1 && !whyNotAtomic(batch, unit)) await groupAsOne(batch, unit);
      else if (batch.changes.some(isGrouped)) await keepGroupsSmall(batch);
      return result;
    };
    try {
      return await this.commit(grouped, false);
    } catch (error) {
      if (!(await this.madeRoom(error))) throw error;
      return this.commit(grouped, false);
    }
  }

  /** Like `write`, but leaves grouping to `work`, and does not run it again when the disk is full. */
  async commit<T>(work: (batch: Batch) => Promise<T>, lookFirst: boolean): Promise<T> {
    const { store, maxBytes } = this;
    const started = store.platform.now();
    const limited = async (batch: Batch): Promise<T> => {
      const result = await work(batch);
      await checkSize(batch, maxBytes!);
      return result;
    };
    const result = await store.write('local', maxBytes === undefined ? work : limited, lookFirst);
    this.meters.write.add(store.platform.now() - started);
    return result;
  }

  private async madeRoom(error: unknown): Promise<boolean> {
    if (!(error instanceof HaversackError) || error.code !== 'storage-full') return false;
    // If even clean-up fails, the first error is the one to report.
    const freed = await cleanUp(this.store, this.rules).catch(() => undefined);
    return freed !== undefined && freed.auditEntries + freed.cachedRecords + (freed.files ?? 0) > 0;
  }
}

async function checkSize(batch: Batch, maxBytes: number): Promise<void> {
  const growth = growthOf(batch.changes) + (batch.stage?.growth ?? 0);
  if (growth <= 0 || (batch.sizeBefore ?? (await usedBytes(batch.store))) + growth <= maxBytes) return;
  const message = `This write would take the database past maxBytes (${maxBytes}). Delete records or raise the limit; nothing was written.`;
  throw new HaversackError('storage-full', message);
}

/** For a collection with encrypted fields, or related to one: a key that has just arrived takes effect before the next read. */
export function unlocking(access: Access): Access {
  const { store } = access;
  return {
    store,
    batch: undefined,
    async read(work) {
      store.assertUsable();
      const unlocked = unlockRows(store);
      // The caller may be inside a transaction, which the unlocking waits for.
      if (store.inTransaction) unlocked.catch(() => {});
      else await unlocked;
      return access.read(work);
    },
    write: (work, options) => access.write(work, options),
  };
}
