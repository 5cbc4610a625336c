import { HaversackError } from '../errors.ts';
import type { FileRoom } from '../files/file-room.ts';
import { isPlainText } from '../protocol/limits.ts';
import type { Store } from '../store/commit/store.ts';
import { filesMayFollow, SyncEngine } from '../sync/engine.ts';
import { Resolvers } from '../sync/merge/resolvers.ts';
import { resumeConflicts } from '../sync/merge/resume.ts';
import { DEFAULT_TIMEOUT_MS, type SyncOptions } from '../sync/options.ts';
import { backfill, fetchRecords } from '../sync/pull.ts';
import { EachSpace, withFreshSpaces } from '../sync/run.ts';
import { Scheduler } from '../sync/scheduler.ts';
import { StatusBoard, type SyncStatus } from '../sync/status.ts';
import type { Unsubscribe } from './collection.ts';
import { requireTable } from './logged-record.ts';

export interface SyncControl {
  readonly status: SyncStatus;
  /** Resolves once everything is pushed and pulled, files too; rejects with the cause. It works while paused, too. */
  now(): Promise<void>;
  /** Calls back with each change of `status`. */
  subscribe(listener: (status: SyncStatus) => void): Unsubscribe;
  /** Stops syncing by itself, until `resume`. */
  pause(): void;
  resume(): void;
  /** Fetches records of a cache collection that clean-up has dropped: those with these ids, or all. */
  backfill(collection: string, ids?: readonly string[]): Promise<void>;
}

/** Records that are held up are no reason to keep the files of the others back. */
async function withFiles(engine: SyncEngine, files: FileRoom): Promise<void> {
  await engine.sync(true).catch(async (error: unknown) => {
    if (filesMayFollow(error as HaversackError)) await files.sync().catch(() => {});
    throw error;
  });
  await files.sync();
}

/** A database's sync, or its absence. */
export class Sync {
  readonly control: SyncControl;
  readonly engine: SyncEngine | undefined;
  readonly resolvers: Resolvers;
  private readonly store: Store;
  private readonly board: StatusBoard;
  private scheduler: Scheduler | undefined;

  constructor(store: Store, options: SyncOptions | undefined, userId: string | undefined, files?: FileRoom) {
    const board = new StatusBoard(store, options ? 'idle' : 'disabled');
    this.store = store;
    this.board = board;
    this.resolvers = new Resolvers(store.platform, options?.timeoutMs ?? DEFAULT_TIMEOUT_MS);
    // If this fails, the next sync does it.
    this.resolvers.answeredLate.on(() => void resumeConflicts(store, this.resolvers).catch(() => {}));
    if (options) {
      this.engine = new SyncEngine(
        store,
        { platform: store.platform, options, userId: userId!, patience: 1, hold: undefined },
        board,
        this.resolvers,
      );
      files?.connect(this.engine, board);
      if (options.auto !== false) this.scheduler = new Scheduler(store, this.engine);
      this.scheduler?.start();
    }
    this.control = {
      get status() {
        return board.current;
      },
      now: async () => (files ? withFiles(this.require(), files) : this.require().sync(true)),
      subscribe: (listener) => board.changes.on(listener),
      pause: () => {
        this.scheduler?.stop();
        this.engine?.setPaused(true);
        files?.pause();
      },
      resume: () => {
        if (!this.engine?.paused) return;
        this.engine.setPaused(false);
        this.scheduler?.start();
      },
      backfill: (collection, ids) => this.backfill(collection, ids),
    };
  }

  require(): SyncEngine {
    this.store.assertUsable();
    if (this.engine) return this.engine;
    throw new HaversackError('sync-disabled', 'This needs a server. Pass the sync option to openDatabase.');
  }

  /** Runs `work` if the server seems within reach, and shrugs if it is not. */
  async ifReachable(work: (engine: SyncEngine) => Promise<unknown>): Promise<void> {
    const { state } = this.board.records;
    if (!this.engine || state === 'paused' || (state === 'offline' && this.scheduler)) return;
    try {
      await work(this.engine);
    } catch (error) {
      if (!(error instanceof HaversackError && (error.retryable || error.code === 'unauthorized')))
        throw error;
    }
  }

  /** Asks the server for the user's spaces, if it seems within reach. */
  learnSpaces(): Promise<void> {
    return this.ifReachable((engine) =>
      engine.exclusive((session) => withFreshSpaces(session, async () => {})),
    );
  }

  close(): void {
    this.scheduler?.stop();
    this.scheduler = undefined;
    this.engine?.close();
    this.resolvers.close();
  }

  private async backfill(collection: string, ids: readonly string[] | undefined): Promise<void> {
    requireTable(this.store, collection);
    const keys = ids && [...new Set(ids)].filter((id) => isPlainText(id)).map((id) => ({ collection, id }));
    await this.require().exclusive((session) =>
      withFreshSpaces(session, async () => {
        const spaces = new EachSpace(session);
        await spaces.run((space) =>
          keys ? fetchRecords(session, space, keys) : backfill(session, space, collection),
        );
        spaces.throwFirstFailure();
      }),
    );
  }
}
