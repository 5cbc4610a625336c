import { HaversackError, toHaversackError } from '../errors.ts';
import { Emitter } from '../platform/emitter.ts';
import { writeSyncedAt } from '../store/commit/state-table.ts';
import type { Store } from '../store/commit/store.ts';
import { Api, type Endpoint } from './api.ts';
import { Blocked, PartlySynced } from './blocked.ts';
import type { Resolvers } from './merge/resolvers.ts';
import { runSync } from './run.ts';
import type { Session } from './session.ts';
import type { StatusBoard } from './status.ts';

export interface RunReport {
  readonly error: HaversackError | undefined;
  readonly ms: number;
  /** Someone called `now()` for it. */
  readonly awaited: boolean;
}

interface Run {
  readonly done: Promise<void>;
  /** Someone called `now()` for it, so a pause leaves it alone. */
  awaited: boolean;
}

const REMEMBERED_COMMITS = 1000;

/** Whether a run that ended so has left the server within reach. */
export function filesMayFollow(error: HaversackError | undefined): boolean {
  const ends = ['offline', 'rate-limited', 'unauthorized', 'upgrade-required', 'closed', 'sync-disabled'];
  return !error || error instanceof PartlySynced || !ends.includes(error.code);
}

/** Runs sync, one run at a time, and keeps the status true. When to run is the scheduler's business. */
export class SyncEngine {
  readonly endpoint: Endpoint;
  /** Tells of each run that ended by itself. */
  readonly runs = new Emitter<RunReport>();
  /** The tags of this connection's latest pushes. */
  readonly ownCommits = new Set<string>();
  paused = false;
  private readonly store: Store;
  private readonly board: StatusBoard;
  private readonly resolvers: Resolvers;
  private readonly blocked: Blocked;
  private readonly apis = new Set<Api>();
  private current: (Run & { api: Api }) | undefined;
  private next: Run | undefined;
  /** Trying again cannot help until the app is updated. */
  private outdated: HaversackError | undefined;

  constructor(store: Store, endpoint: Endpoint, board: StatusBoard, resolvers: Resolvers) {
    this.store = store;
    this.resolvers = resolvers;
    this.blocked = new Blocked(store.platform);
    this.endpoint = endpoint;
    this.board = board;
  }

  get running(): boolean {
    return this.current !== undefined;
  }

  /** A run that is under way may have missed the latest writes, so callers share the one after it. */
  sync(awaited: boolean): Promise<void> {
    if (!this.current) {
      const api = new Api(this.endpoint);
      // Set before the run starts, since a status listener may call back in.
      this.current = { api, awaited, done: Promise.resolve().then(() => this.run(api)) };
      return this.current.done;
    }
    if (!this.next) {
      const start = (): Promise<void> => {
        const next = this.next!;
        this.next = undefined;
        return this.sync(next.awaited);
      };
      this.next = { awaited, done: this.current.done.then(start, start) };
    }
    this.next.awaited ||= awaited;
    return this.next.done;
  }

  /** Talks to the server while no sync does, in any tab. */
  async exclusive<T>(
    work: (session: Session) => Promise<T>,
    api = new Api(this.endpoint),
    report?: Session['report'],
  ): Promise<T> {
    const { store, ownCommits, resolvers, blocked } = this;
    store.assertUsable();
    const committed = (tag: string): void => {
      ownCommits.add(tag);
      if (ownCommits.size > REMEMBERED_COMMITS) ownCommits.delete(ownCommits.values().next().value!);
    };
    const session: Session = {
      store,
      api,
      userId: this.endpoint.userId,
      choosesSpaces: this.endpoint.options.spaces === 'chosen',
      resolvers,
      blocked,
      fetched: new Set(),
      followed: new Set(),
      followsMove: false,
      report: report ?? (() => {}),
      committed,
    };
    this.apis.add(api);
    try {
      return await api.untilStopped(store.connection.lock('sync', () => work(session)));
    } catch (error) {
      throw toHaversackError(error, 'server-error', 'Sync failed on an answer that it did not expect');
    } finally {
      this.apis.delete(api);
      // A page that was being fetched ahead may still be on its way.
      api.stop(new HaversackError('closed', 'This run of sync is over.'));
    }
  }

  setPaused(paused: boolean): void {
    this.paused = paused;
    if (paused && this.current && !this.current.awaited) {
      this.current.api.stop(new HaversackError('sync-disabled', 'Sync was paused. Call db.sync.resume().'));
    }
    this.rest(this.board.records.error);
  }

  close(): void {
    this.endpoint.hold?.cancel();
    this.blocked.release(true);
    for (const api of this.apis)
      api.stop(new HaversackError('closed', 'The database was closed during sync; unsent work is kept.'));
  }

  private async run(api: Api): Promise<void> {
    const { store, board } = this;
    const started = store.platform.now();
    const progress = { done: 0, total: 0 };
    const report = (done: number, expected: number): void => {
      if (this.current?.api !== api) return;
      progress.done += done;
      progress.total = Math.max(progress.total + expected, progress.done);
      board.update({ state: 'syncing', progress: progress.total > 0 ? { ...progress } : null });
    };
    // A retry shows as syncing only once the server has answered, so that "offline" does not flicker.
    if (!board.records.error) report(0, 0);

    let error: HaversackError | undefined;
    try {
      if (this.outdated) throw this.outdated;
      this.blocked.release(this.current!.awaited);
      await this.exclusive(runSync, api, report);
      await this.noteSuccess();
    } catch (cause) {
      error = cause as HaversackError;
      if (error.code === 'upgrade-required') this.outdated = error;
    }
    const { awaited } = this.current!;
    this.current = undefined;
    const interrupted = error?.code === 'closed' || error?.code === 'sync-disabled';
    this.rest(interrupted ? board.records.error : (error ?? null));
    if (!interrupted) this.runs.emit({ error, awaited, ms: store.platform.now() - started });
    if (error) throw error;
  }

  private async noteSuccess(): Promise<void> {
    const { store, endpoint } = this;
    endpoint.patience = Math.max(1, endpoint.patience / 2);
    await store.write('remote', (batch) => writeSyncedAt(batch, batch.now));
    await store.reload();
  }

  /** Shows the state between runs. */
  private rest(error: HaversackError | null): void {
    const state = this.paused ? 'paused' : error ? (error.retryable ? 'offline' : 'error') : 'idle';
    this.board.update({ state, error, progress: null });
  }
}
