import { HaversackError, toHaversackError } from '../errors.ts';
import type { FileLedger } from '../store/files/file-ledger.ts';
import { firstProblem, noteNoStore } from '../store/files/homes.ts';
import { listSpaces } from '../store/ledger/space-table.ts';
import { backoffMs } from '../sync/backoff.ts';
import type { SyncEngine } from '../sync/engine.ts';
import type { StatusBoard } from '../sync/status.ts';
import { askServer } from './ask-server.ts';
import { hasCode, isPassing, LARGE_BYTES, Line } from './line.ts';
import { type Job, Planner } from './planner.ts';
import { upload, type Uploader } from './upload.ts';

const AT_ONCE = 4;
/** So that there is always room for a photo beside the videos. */
const LARGE_AT_ONCE = 2;
/** After this many passing failures in a row the line is taken to be down. */
const PATIENCE = 4;
const MAX_BACKOFF_MS = 60_000;

const isLarge = ({ home }: Job): boolean => (home.size ?? 0) > LARGE_BYTES;

/** The transfers that nobody has to ask for, made beside the sync of records and by one tab at a time. */
export class Transfers {
  readonly planner: Planner;
  private readonly parts: Uploader;
  private readonly ledger: FileLedger;
  private readonly engine: SyncEngine;
  private readonly board: StatusBoard;
  private readonly running = new Map<string, { job: Job; line: Line }>();
  /** How often each job has failed. Those that never have go first. */
  private readonly setbacks = new Map<string, number>();
  private round: Promise<void> | undefined;
  /** What has been asked for since the last plan. */
  private asked: 'plan' | 'thorough' | undefined;
  private awaited = false;
  private stopped: HaversackError | undefined;
  private failure: HaversackError | undefined;
  private failuresInARow = 0;
  private failedRounds = 0;
  private wake = (): void => {};
  private cancelRetry: (() => void) | undefined;

  constructor(parts: Uploader, ledger: FileLedger, engine: SyncEngine, board: StatusBoard) {
    this.parts = parts;
    this.ledger = ledger;
    this.engine = engine;
    this.board = board;
    this.planner = new Planner(parts.shelf, ledger, engine);
  }

  /** Resolves once nothing is left to move, or rejects with the first failure. A round under way takes up new work. */
  run(awaited: boolean): Promise<void> {
    if (this.stopped && this.round) return this.round.catch(() => {}).then(() => this.run(awaited));
    this.asked = awaited ? 'thorough' : (this.asked ?? 'plan');
    this.awaited ||= awaited;
    this.wake();
    return (this.round ??= this.runRound());
  }

  get isAwaited(): boolean {
    return this.awaited;
  }

  /** A pause leaves alone a round that someone waits for. */
  stop(reason: HaversackError, awaitedToo: boolean): void {
    this.cancelRetry?.();
    if (!this.round || (this.awaited && !awaitedToo)) return;
    this.stopped = reason;
    for (const { line } of this.running.values()) line.api.stop(reason);
    this.wake();
  }

  private async runRound(): Promise<void> {
    const { store } = this.parts.shelf;
    this.cancelRetry?.();
    let error: HaversackError | undefined;
    // Work that is asked for while the lock is let go must not be missed.
    do {
      try {
        await this.workInTurn();
        error = this.failure ?? (await firstProblem(store));
      } catch (cause) {
        error = toHaversackError(cause, 'server-error', 'A transfer failed');
        break;
      }
    } while (this.asked && !this.stopped);
    const { stopped } = this;
    this.round = this.stopped = this.failure = this.asked = undefined;
    this.awaited = false;
    this.show(stopped ? undefined : error);
    if (stopped) throw stopped;
    this.failedRounds = error?.retryable ? this.failedRounds + 1 : 0;
    if (error?.retryable && this.engine.endpoint.options.auto !== false && !this.engine.paused) {
      const ms = Math.max(
        backoffMs(this.failedRounds, MAX_BACKOFF_MS, store.random),
        error.retryAfterMs ?? 0,
      );
      this.cancelRetry = store.platform.setTimer(
        ms,
        () => void this.engine.sync(false).catch(() => {}),
        true,
      );
    }
    if (error) throw error;
  }

  /** A stop does not wait for another tab's transfers to end. */
  private workInTurn(): Promise<void> {
    return new Promise((resolve, reject) => {
      let left = false;
      this.wake = () => {
        left ||= !!this.stopped;
        if (left) resolve();
      };
      const begin = async (): Promise<void> => {
        if (left) return;
        this.wake = () => {};
        await this.work();
      };
      this.parts.shelf.store.connection.lock('files', begin).then(resolve, reject);
    });
  }

  private async work(): Promise<void> {
    let queue: Job[] = [];
    try {
      while (!this.stopped) {
        if (this.asked) {
          queue = await this.plan();
          continue;
        }
        if (this.failuresInARow >= PATIENCE) queue = [];
        for (let job; this.running.size < AT_ONCE && (job = this.takeNext(queue));) void this.perform(job);
        if (this.running.size === 0) break;
        await new Promise<void>((wake) => (this.wake = wake));
      }
    } finally {
      while (this.running.size > 0) await new Promise<void>((wake) => (this.wake = wake));
    }
  }

  /** The last of the list goes first. */
  private async plan(): Promise<Job[]> {
    const thorough = this.asked === 'thorough';
    this.asked = this.failure = undefined;
    this.failuresInARow = 0;
    const jobs: Job[] = [];
    await this.planner.noteLogs();
    // A space that is only listed may still have files in the logs.
    for (const space of await listSpaces(this.parts.shelf.store)) {
      try {
        jobs.push(...(await this.planner.plan(space, thorough, (key) => this.running.has(key))));
      } catch (error) {
        if (hasCode(error, 'unsupported') && this.ledger.pending > 0)
          await this.parts.shelf.note(noteNoStore);
        // A server that stores no files is no trouble to a device with none to send.
        if (!hasCode(error, 'unsupported') || this.ledger.pending > 0) this.fail(error);
        if (hasCode(error, 'unsupported', 'offline', 'closed')) break;
      }
    }
    const rank = ({ key, kind, home }: Job): number[] => [
      this.setbacks.get(key) ?? 0,
      +(kind === 'download'),
      home.size ?? 0,
    ];
    const ranked = jobs.map((job) => ({ job, rank: rank(job) }));
    ranked.sort(({ rank: a }, { rank: b }) => b[0]! - a[0]! || b[1]! - a[1]! || b[2]! - a[2]!);
    return ranked.map(({ job }) => job);
  }

  private takeNext(queue: Job[]): Job | undefined {
    const large = [...this.running.values()].filter(({ job }) => isLarge(job)).length;
    for (let at = queue.length - 1; at >= 0; at--) {
      if (large >= LARGE_AT_ONCE && isLarge(queue[at]!)) continue;
      const [job] = queue.splice(at, 1);
      if (!this.running.has(job!.key)) return job;
    }
    return undefined;
  }

  private async perform(job: Job): Promise<void> {
    const { key, kind, home } = job;
    const { activity, downloads } = this.parts;
    const line = new Line(this.engine.endpoint);
    this.running.set(key, { job, line });
    if (kind === 'upload' && home.own) this.show(undefined);
    let failure: HaversackError | undefined;
    try {
      if (kind === 'download') await downloads.ensure(home.file, false);
      else if (await upload(this.parts, line, home, job.erased)) await this.confirm(job);
      this.failuresInARow = 0;
      this.setbacks.delete(key);
    } catch (error) {
      this.setbacks.set(key, (this.setbacks.get(key) ?? 0) + 1);
      if (isPassing(error)) this.failuresInARow++;
      // A file that has not reached the server yet is nobody's failure here.
      if (kind === 'upload' || !hasCode(error, 'not-found', 'forbidden', 'corrupt', 'unsupported'))
        failure = this.fail(error);
    }
    if (kind === 'upload') activity.setFailure(home.file, this.stopped ? undefined : failure);
    this.running.delete(key);
    this.wake();
  }

  private async confirm({ home }: Job): Promise<void> {
    if ((await askServer(this.engine, home.space, [home])).has(home.name)) return;
    throw new HaversackError(
      'server-error',
      'The space changed while a file went up. It will be sent again.',
    );
  }

  private fail(cause: unknown): HaversackError {
    const error = toHaversackError(cause, 'server-error', 'A transfer failed');
    this.failure ??= error;
    return error;
  }

  private show(error: HaversackError | undefined): void {
    const busy = this.running.size > 0 ? ({ state: 'syncing', error: null } as const) : undefined;
    this.board.files = error ? { state: error.retryable ? 'offline' : 'error', error } : busy;
    this.board.update();
  }
}
