import type { HaversackError } from '../../errors.ts';
import type { SqlValue, Statement } from '../../platform/platform.ts';
import type { Row, RowChange, RowKey } from '../records/row.ts';
import type { SqlWriter } from '../sql.ts';
import type { Stage } from './stage.ts';
import type { StoreContext } from './store-context.ts';

/** The lists, other than collections, that an app can watch. */
export type Topic = 'conflicts' | 'rejections' | 'spaces' | 'set-aside' | 'files';

/** One write to a row of a batch. `before` is what the batch had for it until then. */
export interface Step extends RowChange {
  readonly change: RowChange;
}

/** Moves a part's writes into its batch's stage. */
type Spill = (batch: Batch, part: Batch) => Promise<void>;

/**
 * The writes of one transaction, gathered in memory and committed in one call. Reads of rows through
 * the batch see them; nobody else does until the commit.
 */
export class Batch implements SqlWriter {
  readonly store: StoreContext;
  /** The number that this commit will have. */
  readonly tick: number;
  readonly now: number;
  readonly changes: RowChange[] = [];
  /** These run before `changes` are written. */
  readonly statements: Statement[] = [];
  readonly topics = new Set<Topic>();
  /** The records that this batch logs a conflict for. */
  readonly conflicted: RowKey[] = [];
  /** The conflict log's entries that it makes final. */
  readonly settled: { readonly key: RowKey }[] = [];
  /** The records that it logs a rejection for, and why. */
  readonly rejected: { key: RowKey; error: HaversackError }[] = [];
  /** Set when `statements` change records in bulk, so that `changes` is not the whole story. */
  sweeping = false;
  /** Set when the layout changes; see `rowStatements`. */
  rebuild = false;
  /** Holds the parts that were spilled. They run after `statements`. */
  stage: Stage | undefined;
  /** The size of the database before this work put anything on disk, if it has. */
  sizeBefore: number | undefined;
  private readonly spillPart: Spill;
  private readonly changesById = new Map<string, Map<string, RowChange[]>>();
  private indexed = 0;
  private drops = false;
  private history: Step[] | undefined;

  constructor(store: StoreContext, tick: number, spill: Spill) {
    this.store = store;
    this.spillPart = spill;
    this.tick = tick;
    this.now = store.platform.now();
  }

  get isEmpty(): boolean {
    return this.changes.length === 0 && this.statements.length === 0 && !this.stage;
  }

  /** An empty batch for some of this one's writes, to be passed to `spill`. Neither sees the other's. */
  part(): Batch {
    const part = new Batch(this.store, this.tick, this.spillPart);
    part.sweeping = this.sweeping;
    part.rebuild = this.rebuild;
    return part;
  }

  /** Puts a part's writes on disk, to be committed with this batch. No other part may write the same rows. */
  async spill(part: Batch): Promise<void> {
    if (!part.isEmpty) await this.spillPart(this, part);
  }

  /** Every write so far, undone ones too. Kept only from the first time that it is asked for. */
  get steps(): readonly Step[] {
    return (this.history ??= this.changes.map((change) => ({ ...change, change })));
  }

  /** What has become of each row since there were `count` steps. */
  changesSince(count: number): RowChange[] {
    const first = new Map<RowChange, Row | undefined>();
    for (const { change, before } of this.steps.slice(count))
      if (!first.has(change)) first.set(change, before);
    return Array.from(first, ([{ key, after }, before]) => ({ key, before, after })).filter(
      ({ before, after }) => before !== after,
    );
  }

  /** Runs `work`. If that fails, the batch is as it was, so a transaction can go on. */
  async attempt<T>(work: () => Promise<T>): Promise<T> {
    const lists = [this.changes, this.statements, this.conflicted, this.settled];
    const [steps, ...lengths] = [this.steps, ...lists].map(({ length }) => length);
    try {
      return await work();
    } catch (error) {
      for (const { change, before } of this.steps.slice(steps).reverse()) change.after = before;
      lists.forEach((list, at) => (list.length = lengths[at]!));
      this.changesById.clear();
      this.indexed = 0;
      throw error;
    }
  }

  /** A committed row, as this batch leaves it. */
  latest(row: Row): Row | undefined {
    const change = this.changeOf(row);
    return change ? change.after : row;
  }

  changeOf({ collection, id, space }: RowKey): RowChange | undefined {
    return this.changesOf(collection)
      ?.get(id)
      ?.find(({ key }) => key.space === space);
  }

  run(sql: string, ...params: SqlValue[]): void {
    this.statements.push({ sql, runs: [params] });
  }

  runEach(sql: string, runs: readonly (readonly SqlValue[])[]): void {
    if (runs.length > 0) this.statements.push({ sql, runs });
  }

  /** `before` is the row as this batch last gave it. */
  put(before: Row | undefined, after: Row): void {
    this.record(after, before, after);
  }

  /** Removes the row without a trace; the server is not told. */
  drop(before: Row): void {
    this.record(before, before, undefined);
  }

  /** The rows with these ids in every space, deleted and hidden ones too. */
  async rowsById(collection: string, ids: readonly string[]): Promise<Map<string, Row[]>> {
    const found = new Map<string, Row[]>();
    const changed = this.changesOf(collection);
    const add = (row: Row): void => void found.set(row.id, [...(found.get(row.id) ?? []), row]);
    for (const row of await this.store.records.withIds(collection, ids)) {
      if (!changed?.get(row.id)?.some(({ key }) => key.space === row.space)) add(row);
    }
    if (changed) {
      for (const id of new Set(ids)) for (const { after } of changed.get(id) ?? []) if (after) add(after);
    }
    return found;
  }

  /** The same, for one id. */
  async rowsWithId(collection: string, id: string): Promise<Row[]> {
    if (this.changes.length === 0) return this.store.records.withIds(collection, [id]);
    return (await this.rowsById(collection, [id])).get(id) ?? [];
  }

  async row({ space, collection, id }: RowKey): Promise<Row | undefined> {
    return (await this.rowsWithId(collection, id)).find((row) => row.space === space);
  }

  /** One row, or undefined, for each key. */
  rows(space: string, keys: readonly { collection: string; id: string }[]): Promise<(Row | undefined)[]> {
    return this.rowsAt(keys.map(({ collection, id }) => ({ space, collection, id })));
  }

  /** The same, for keys of any space. */
  async rowsAt(keys: readonly RowKey[]): Promise<(Row | undefined)[]> {
    const found = new Map<string, Map<string, Row[]>>();
    for (const collection of new Set(keys.map((key) => key.collection))) {
      const ids = new Set(keys.filter((key) => key.collection === collection).map((key) => key.id));
      found.set(collection, await this.rowsById(collection, [...ids]));
    }
    return keys.map(({ space, collection, id }) =>
      found
        .get(collection)
        ?.get(id)
        ?.find((row) => row.space === space),
    );
  }

  private record(key: RowKey, before: Row | undefined, after: Row | undefined): void {
    // A row that was not there has no earlier change, unless that dropped it.
    const mayRepeat = this.changes.length > 0 && (before !== undefined || this.drops);
    let change = mayRepeat ? this.changeOf(key) : undefined;
    const had = change ? change.after : before;
    if (change) change.after = after;
    else this.changes.push((change = { key, before, after }));
    this.history?.push({ key, before: had, after, change });
    this.drops ||= after === undefined;
  }

  /** By id. Indexed only when asked for, which a bulk insert never does. */
  private changesOf(collection: string): Map<string, RowChange[]> | undefined {
    for (; this.indexed < this.changes.length; this.indexed++) {
      const change = this.changes[this.indexed]!;
      const byId = this.changesById.get(change.key.collection) ?? new Map<string, RowChange[]>();
      this.changesById.set(
        change.key.collection,
        byId.set(change.key.id, [...(byId.get(change.key.id) ?? []), change]),
      );
    }
    return this.changesById.get(collection);
  }
}
