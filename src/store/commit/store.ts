import { HaversackError } from '../../errors.ts';
import { Emitter } from '../../platform/emitter.ts';
import type { Connection, Platform, SqlRow, SqlValue, Statement } from '../../platform/platform.ts';
import type { Random } from '../../platform/random.ts';
import type { RecordLimits } from '../../protocol/limits.ts';
import type { Schema } from '../../schema/define-schema.ts';
import { FieldKeys, type GetFieldKey } from '../codec/field-keys.ts';
import { Packer } from '../codec/packer.ts';
import type { CodecContext } from '../codec/record-codec.ts';
import type { Keys } from '../codec/sealing.ts';
import { deferIndexes } from '../records/app-indexes.ts';
import { RecordTable } from '../records/record-table.ts';
import { RowCodec } from '../records/row-codec.ts';
import { rowStatements } from '../records/row-statements.ts';
import { growthOf, type Row } from '../records/row.ts';
import { createTables, type Table } from '../records/table.ts';
import { auditStatements } from './audit.ts';
import { Batch } from './batch.ts';
import { Stage } from './stage.ts';
import { readState, RECOUNT_PENDING, swapStamp } from './state-table.ts';
import type { StoreContext } from './store-context.ts';
import {
  eventOf,
  foreignEvent,
  noticeOf,
  type Source,
  type StoreEvent,
  visibleChanges,
} from './store-event.ts';

export interface StoreOptions extends CodecContext {
  readonly platform: Platform;
  readonly userId: string | undefined;
  readonly connection: Connection;
  readonly random: Random;
  readonly getFieldKey: GetFieldKey | undefined;
  /** Encrypts every record at rest. Such records can be looked up by id only. */
  readonly valueKey: Uint8Array | undefined;
  readonly audit: boolean;
}

export interface OwingFiles {
  readonly rows: Row[];
  /** Rows as they were before an edit took such a file out. */
  readonly earlier: Row[];
}

/** Follows the files that records refer to, in a database whose schema has any. */
export interface FileKeeper {
  /** How many files wait to be uploaded. */
  readonly pending: number;
  follow(batch: Batch): Promise<void>;
  /** Forgets a space. Gives its rows whose files have not reached the server, or with `sentToo` may be lost there. */
  leave(batch: Batch, space: string, sentToo: boolean): Promise<OwingFiles>;
  /** Whether a file that has moved out of a space has yet to be fetched from it. */
  isSource(space: string): Promise<boolean>;
  recount(): Promise<void>;
}

function newlyPendingIn({ changes }: Batch): number {
  let count = 0;
  for (const { before, after } of changes) count += +(after?.queued != null) - +(before?.queued != null);
  return count;
}

/** The device's database: every read and every commit passes through here. */
export class Store implements StoreContext {
  readonly platform: Platform;
  readonly userId: string | undefined;
  readonly connection: Connection;
  readonly schema: Schema;
  readonly limits: RecordLimits;
  readonly random: Random;
  readonly packer: Packer;
  readonly records: RecordTable;
  readonly tables: ReadonlyMap<string, Table>;
  readonly events = new Emitter<StoreEvent>();
  /** How many records wait to be uploaded. */
  pending = 0;
  syncedAt: number | null = null;
  /** How many writes wait for their turn. */
  waitingWrites = 0;
  /** Whether the app's own code holds the write lock. */
  inTransaction = false;
  /** Why this connection can no longer be used, once another has changed the layout. */
  outdated: HaversackError | undefined;
  /** Names the layout that the file has, and the one that this connection works with. */
  storedLayout: string | null = null;
  layout: string | undefined;

  /** Adds to every batch what follows from it. */
  beforeCommit: ((batch: Batch) => Promise<void>) | undefined;
  files: FileKeeper | undefined;
  /** Of the last commit that this connection knows of. */
  stamp = '';

  private readonly audit: boolean;
  private readonly getFieldKey: GetFieldKey | undefined;
  private readonly stopListening: () => void;
  /** Tells this connection's stamps from others'. Made at the first write, since randomness is slow to start. */
  private name: string | undefined;
  private tick = 0;
  private attempts = 0;
  private closed = false;

  constructor(options: StoreOptions) {
    this.platform = options.platform;
    this.userId = options.userId;
    this.connection = options.connection;
    this.schema = options.schema;
    this.limits = options.limits;
    this.random = options.random;
    this.audit = options.audit;
    this.getFieldKey = options.getFieldKey;
    this.packer = new Packer(this.random, options.valueKey);
    this.tables = createTables(options);
    this.records = new RecordTable(this, new RowCodec(this.tables, this.packer));
    this.stopListening = this.connection.onNotice((notice) => {
      // If the state cannot be read, the queries that the event sets off will say why.
      const announce = (): void => void (this.closed || this.events.emit(foreignEvent(notice)));
      this.reload().then(announce, announce);
    });
  }

  assertUsable(): void {
    if (this.closed)
      throw new HaversackError('closed', 'The database is closed. Open it again with openDatabase.');
    if (this.outdated) throw this.outdated;
  }

  get hasKeys(): boolean {
    return this.getFieldKey !== undefined;
  }

  async keys(space: string): Promise<Keys> {
    return this.getFieldKey && FieldKeys.load(this.getFieldKey, space, this.random);
  }

  query(sql: string, ...params: SqlValue[]): Promise<SqlRow[]> {
    return this.connection.query(sql, params);
  }

  async value<T extends SqlValue = number>(sql: string, ...params: SqlValue[]): Promise<T | undefined> {
    return (await this.connection.query(sql, params))[0]?.[0] as T | undefined;
  }

  /**
   * Runs `work` alone among writers and commits what it gathered. If another connection wrote since
   * this one last looked, nothing is committed and `work` runs again; `lookFirst` makes that rare.
   */
  async write<T>(source: Source, work: (batch: Batch) => Promise<T> | T, lookFirst = false): Promise<T> {
    this.assertUsable();
    this.waitingWrites++;
    return this.connection.lock('write', async () => {
      this.waitingWrites--;
      if (lookFirst && (await this.reload())) this.events.emit(foreignEvent(null));
      for (;;) {
        if (this.outdated) throw this.outdated;
        const { stamp } = this;
        const batch = new Batch(this, this.tick + 1, (whole, part) => this.spill(whole, part, source));
        try {
          const result = await work(batch);
          if (this.beforeCommit) await this.beforeCommit(batch);
          if (this.files) await this.files.follow(batch);
          if (batch.isEmpty || (await this.commit(batch, source, stamp))) return result;
        } finally {
          if (batch.stage) await batch.stage.discard();
        }
      }
    });
  }

  /** Reads the shared state again. True if someone had changed it. */
  async reload(): Promise<boolean> {
    const state = await readState(this);
    const previous = this.stamp;
    ({
      stamp: this.stamp,
      tick: this.tick,
      pending: this.pending,
      layout: this.storedLayout,
      syncedAt: this.syncedAt,
    } = state);
    if (this.layout !== undefined && this.layout !== this.storedLayout) {
      const message =
        'Another tab or process opened this database with a different schema. Reload the app to go on.';
      this.outdated ??= new HaversackError('upgrade-required', message);
    }
    const changed = this.stamp !== previous;
    if (changed && this.files) await this.files.recount();
    return changed;
  }

  /** Lets the writes that were already asked for finish first. */
  async close(): Promise<void> {
    this.closed = true;
    this.stopListening();
    await this.connection.lock('write', async () => {});
    await this.connection.close();
  }

  private async spill(batch: Batch, part: Batch, source: Source): Promise<void> {
    if (this.beforeCommit) await this.beforeCommit(part);
    if (this.files) await this.files.follow(part);
    for (const topic of part.topics) batch.topics.add(topic);
    const stage = (batch.stage ??= new Stage(this));
    stage.newlyPending += newlyPendingIn(part);
    stage.growth += growthOf(part.changes);
    await stage.add(
      part.statements.concat(
        rowStatements(this.records.codec, this.tables, part.changes, part.rebuild, 'singly'),
        this.trailOf(part, source),
      ),
    );
  }

  private trailOf(batch: Batch, source: Source): Statement[] {
    return this.audit && !batch.sweeping ? auditStatements(visibleChanges(batch), source, batch.now) : [];
  }

  private async commit(batch: Batch, source: Source, seenStamp: string): Promise<boolean> {
    this.name ??= this.random.token().slice(0, 16);
    const stamp = `${this.name}.${++this.attempts}`;
    const event = eventOf(batch, source);
    const indexes =
      batch.changes.length > 1 ? await deferIndexes(this, batch, this.tables.values(), batch.changes) : [];
    const statements = batch.statements.concat(
      batch.stage?.statements ?? [],
      rowStatements(this.records.codec, this.tables, batch.changes, batch.rebuild),
      indexes,
      this.trailOf(batch, source),
    );
    if (batch.sweeping) statements.push(RECOUNT_PENDING);
    const newlyPending = newlyPendingIn(batch) + (batch.stage?.newlyPending ?? 0);

    const { pending } = this;
    const guard = swapStamp(seenStamp, stamp, batch.tick, newlyPending);
    const committed = await this.connection.commit({ guard, statements, notice: noticeOf(event) });
    if (committed && !batch.sweeping && this.stamp === seenStamp) {
      this.stamp = stamp;
      this.tick = batch.tick;
      this.pending = pending + newlyPending;
    } else if (committed) {
      // It is on disk, so a failed read must not make it look failed. The next commit's guard catches up.
      await this.reload()
        .catch(() => this.reload())
        .catch(() => {});
    } else {
      await this.reload();
      // A commit that was sent again after a failover fails its guard, and finds its own stamp.
      if (this.stamp !== stamp) {
        this.events.emit(foreignEvent(null));
        return false;
      }
    }
    if (batch.topics.has('files')) await this.files?.recount().catch(() => {});
    this.events.emit(event);
    return true;
  }
}
