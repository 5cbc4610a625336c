import { HaversackError } from '../errors.ts';
import type { Platform } from '../platform/platform.ts';
import type { Change } from '../protocol/wire.ts';
import { anyQueued, editName, hasQueue } from '../store/ledger/queue.ts';
import type { SqlReader } from '../store/sql.ts';

/** A request did not get to our server, perhaps because of its size. That says nothing against its records. */
export class Undelivered extends HaversackError {}

/** Some records cannot get through to the server. All else has synced. */
export class PartlySynced extends HaversackError {}

/** How long an edit that could not get through is left out, so that each write does not upload it again. */
export const BLOCKED_MS = 60_000;

interface Obstacle {
  /** By `editName`. */
  readonly edits: readonly string[];
  readonly error: PartlySynced;
}

/** The edits that something between the device and the server does not let through, and those that wait for room. */
export class Blocked {
  private readonly undelivered = new Map<string, Obstacle>();
  private readonly full = new Map<string, Obstacle>();
  private readonly platform: Pick<Platform, 'setTimer'>;
  private cancelTimer: (() => void) | undefined;
  private due = false;

  constructor(platform: Pick<Platform, 'setTimer'>) {
    this.platform = platform;
  }

  /** By `editName`. */
  in(space: string): readonly string[] {
    return [this.undelivered, this.full].flatMap((bySpace) => bySpace.get(space)?.edits ?? []);
  }

  isFull(space: string): boolean {
    return this.full.has(space);
  }

  add(space: string, unit: readonly Change[], cause: Undelivered): void {
    const { collection, id } = unit[0]!;
    const what = `"${collection}" record "${id}"${unit.length > 1 ? ', with its transaction,' : ''}`;
    const message = `${what} stays queued, and the rest syncs. ${cause.message}`;
    this.note(this.undelivered, space, unit, new PartlySynced(cause.code, message, { cause }));
  }

  waitForRoom(space: string, changes: readonly Change[], message: string): void {
    this.note(this.full, space, changes, new PartlySynced('quota-exceeded', message));
  }

  /** Something has been deleted from the space. */
  madeRoom(space: string): void {
    this.full.delete(space);
  }

  /** Why an edit is left out. Undefined once each has been edited again or moved on, which may have made it small enough. */
  async obstacle(store: SqlReader): Promise<PartlySynced | undefined> {
    for (const [space, { edits, error }] of [...this.undelivered, ...this.full])
      if (await anyQueued(store, space, edits)) return error;
    for (const [space, { error }] of this.full) if (await hasQueue(store, space)) return error;
    return undefined;
  }

  /** Between runs: lets them be tried again, if they have waited or if `now`. */
  release(now: boolean): void {
    if (!now && !this.due) return;
    this.cancelTimer?.();
    this.cancelTimer = undefined;
    this.due = false;
    this.undelivered.clear();
    this.full.clear();
  }

  private note(
    bySpace: Map<string, Obstacle>,
    space: string,
    changes: readonly Change[],
    error: PartlySynced,
  ): void {
    bySpace.set(space, { edits: [...(bySpace.get(space)?.edits ?? []), ...changes.map(editName)], error });
    this.cancelTimer ??= this.platform.setTimer(BLOCKED_MS, () => (this.due = true), true);
  }
}
