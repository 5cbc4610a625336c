import { type HaversackError, toHaversackError } from '../../errors.ts';
import { callSafely } from '../../platform/emitter.ts';
import type { AggregatePlan } from '../query/aggregate-plan.ts';
import type { QueryPlan } from '../query/query-plan.ts';
import type { Interest } from './interest.ts';

export interface Observer<T> {
  next(value: T): void;
  error(error: HaversackError): void;
}

/** What `LiveQueries` does for a live query. */
export interface Host {
  /** Returns their remover. */
  listen(live: Live<unknown>, interests: readonly Interest[]): () => void;
  /** The queries with no result that a change could be judged by. Any change to their collections concerns them. */
  readonly blind: Set<Live<unknown>>;
}

/** A result that is already stale is held back this many times, so that steady writes cannot starve the screen. */
const MAX_SKIPS = 3;

/** One watched query: when it runs again, and what it listens for meanwhile. */
export abstract class Live<Result> {
  /** All that it reads, and those of them whose `_sync` it includes. */
  abstract readonly collections: ReadonlySet<string>;
  abstract readonly plan: QueryPlan | AggregatePlan;
  readonly syncOf = new Set<string>();
  protected result: Result | undefined;
  protected stopped = false;
  private readonly host: Host;
  private readonly onError: Observer<never>['error'];
  private unlisten: (() => void) | undefined;
  private unlistenToResult: (() => void) | undefined;
  private fetching = false;
  private stale = false;

  constructor(host: Host, onError: Observer<never>['error']) {
    this.host = host;
    this.onError = onError;
  }

  /** Whether `result` is as of the last commit that the query has heard of. */
  get current(): boolean {
    return !this.fetching && this.result !== undefined;
  }

  start(): void {
    this.unlisten = this.host.listen(this, this.interests());
    this.refresh();
  }

  stop(): void {
    this.stopped = true;
    this.host.blind.delete(this);
    this.unlisten?.();
    this.unlistenToResult?.();
  }

  refresh(): void {
    this.stale = true;
    if (!this.fetching) void this.fetchUntilFresh();
  }

  /** Those that hold whatever the result. */
  protected abstract interests(): Interest[];
  protected abstract fetch(): Promise<Result>;
  /** Sets `result`, and tells the app if that changed. */
  protected abstract accept(fresh: Result): void;

  /** If what the query depends on changes with its result: the interests that a result gives it. */
  protected interestsIn?(result: Result): Interest[];

  private async fetchUntilFresh(): Promise<void> {
    this.fetching = true;
    if (this.interestsIn && !this.stopped) this.host.blind.add(this);
    for (let skips = 0; this.stale && !this.stopped;) {
      this.stale = false;
      try {
        const fresh = await this.fetch();
        if (this.stopped || (this.stale && ++skips % (MAX_SKIPS + 1) !== 0)) continue;
        this.unlistenToResult?.();
        this.unlistenToResult = this.interestsIn && this.host.listen(this, this.interestsIn(fresh));
        this.accept(fresh);
      } catch (error) {
        this.result = undefined;
        if (!this.stopped)
          callSafely(this.onError, toHaversackError(error, 'storage-error', 'A live query failed'));
      }
    }
    if (this.result !== undefined) this.host.blind.delete(this);
    this.fetching = false;
  }
}
