import type { HaversackError } from '../errors.ts';
import { Emitter } from '../platform/emitter.ts';
import type { Store } from '../store/commit/store.ts';

/** `offline` is a passing failure, which needs only time. `error` is a lasting one: see `status.error`. */
export type SyncState = 'disabled' | 'idle' | 'syncing' | 'offline' | 'paused' | 'error';

export interface SyncProgress {
  /** Records sent and received in this sync. */
  readonly done: number;
  /** Grows as each space tells how much it has. */
  readonly total: number;
}

export interface SyncStatus {
  readonly state: SyncState;
  /** How many records have changes that the server has not confirmed. */
  readonly pending: number;
  /** How many files have yet to reach the server. */
  readonly pendingFiles: number;
  /** Null unless a sync is moving records. */
  readonly progress: SyncProgress | null;
  readonly lastSyncedAt: Date | null;
  /** Why the last sync failed, or else why a file is held up; null once all succeeds. */
  readonly error: HaversackError | null;
}

type Activity = Pick<SyncStatus, 'state' | 'progress' | 'error'>;

/** The current status: the same object until something in it changes. */
export class StatusBoard {
  current: SyncStatus;
  /** As the sync of records alone has it. */
  records: Activity;
  /** Files travel beside the records. That shows only while those have nothing to report. */
  files: Pick<Activity, 'state' | 'error'> | undefined;
  readonly changes = new Emitter<SyncStatus>();
  private readonly store: Store;

  constructor(store: Store, state: SyncState) {
    this.store = store;
    this.records = { state, progress: null, error: null };
    this.current = { ...this.records, pending: 0, pendingFiles: 0, lastSyncedAt: null };
    this.update();
    store.events.on(() => this.update());
  }

  update(change?: Partial<Activity>): void {
    const { current } = this;
    const { pending, syncedAt, outdated, files } = this.store;
    const pendingFiles = files?.pending ?? 0;
    if (change) this.records = { ...this.records, ...change };
    let { state, progress, error } = this.records;
    if (this.files && state === 'idle') ({ state, error } = this.files);
    if (outdated) [state, progress, error] = ['error', null, outdated];
    const sameTime = (current.lastSyncedAt?.getTime() ?? null) === syncedAt;
    const same = state === current.state && progress === current.progress && error === current.error;
    if (same && sameTime && pending === current.pending && pendingFiles === current.pendingFiles) return;
    const lastSyncedAt = sameTime ? current.lastSyncedAt : new Date(syncedAt!);
    this.current = { state, pending, pendingFiles, progress, lastSyncedAt, error };
    this.changes.emit(this.current);
  }
}
