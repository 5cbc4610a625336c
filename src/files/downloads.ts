import { HaversackError } from '../errors.ts';
import { fileName, partCount } from '../protocol/files.ts';
import type { Blob } from '../store/files/blobs.ts';
import type { FileLedger } from '../store/files/file-ledger.ts';
import { type Home, homesOf, noteFetched } from '../store/files/homes.ts';
import type { Endpoint } from '../sync/api.ts';
import type { Activity } from './activity.ts';
import { hasCode, LARGE_BYTES, Line } from './line.ts';
import { isManifestOf, openPart } from './manifest.ts';
import type { Shelf } from './shelf.ts';

/** A list of photos asks for all of them at once. The rest wait, but not for a large file. */
const SMALL_AT_ONCE = 6;

/** A file that was stored before its field was encrypted is still plain on the server, until a device seals it. */
function withPlainForms(homes: readonly Home[]): Home[] {
  const lacking = homes.filter(({ space }) => homes.every((other) => other.space !== space || other.sealed));
  return [...homes, ...lacking.map((home) => ({ ...home, name: fileName(home.file, false), sealed: false }))];
}

/** Gets files onto the device, each at most once at a time. */
export class Downloads {
  private readonly shelf: Shelf;
  private readonly ledger: FileLedger;
  private readonly activity: Activity;
  private readonly endpoint: Endpoint | undefined;
  private readonly running = new Map<
    string,
    { done: Promise<Blob>; line: Line | undefined; asked: boolean }
  >();
  private readonly waiting: (() => void)[] = [];
  private places = SMALL_AT_ONCE;

  constructor(shelf: Shelf, ledger: FileLedger, activity: Activity, endpoint: Endpoint | undefined) {
    this.shelf = shelf;
    this.ledger = ledger;
    this.activity = activity;
    this.endpoint = endpoint;
  }

  /** `asked` if the app waits for it. A pause then leaves it alone. */
  async ensure(file: string, asked: boolean): Promise<Blob> {
    this.shelf.store.assertUsable();
    const whole = await this.shelf.whole(file);
    if (whole) return whole;
    let run = this.running.get(file);
    if (!run) {
      const line = this.endpoint && new Line(this.endpoint);
      const done = this.fetch(file, line).finally(() => {
        this.running.delete(file);
        this.activity.end(file);
      });
      this.running.set(file, (run = { done, line, asked }));
    }
    run.asked ||= asked;
    return run.done;
  }

  stop(reason: HaversackError, askedToo: boolean): void {
    for (const { line, asked } of this.running.values()) if (askedToo || !asked) line?.api.stop(reason);
  }

  private async fetch(file: string, line: Line | undefined): Promise<Blob> {
    const { shelf } = this;
    const old = (await shelf.whole(file)) ?? (await shelf.revive(file));
    if (typeof old === 'object') return old;
    let homes = await homesOf(shelf.store, file);
    if (homes.length === 0) homes = await this.ledger.unlock().then(() => homesOf(shelf.store, file));

    let failure: HaversackError | undefined;
    for (const home of line ? (shelf.store.schema.version > 1 ? withPlainForms(homes) : homes) : []) {
      try {
        return await this.fetchFrom(home, line!);
      } catch (error) {
        // Another space may have it, as when its record has moved.
        if (!hasCode(error, 'not-found', 'forbidden', 'corrupt')) throw error;
        failure ??= error;
      }
    }
    if (old === 'damaged') {
      const message = 'The file is damaged on this device, and the server has no good copy. Add it again.';
      throw new HaversackError('corrupt', message, { cause: failure });
    }
    throw (
      failure ??
      new HaversackError('not-found', 'The file is not on this device, and no synced record here holds it.')
    );
  }

  private async fetchFrom(home: Home, line: Line): Promise<Blob> {
    const { shelf } = this;
    const { file, sealed } = home;
    async function receive(
      part: number,
      fits: (bytes: Uint8Array) => Promise<boolean> | boolean,
    ): Promise<Uint8Array> {
      for (const recheck of [false, true]) {
        const sent = await line.download(home, part, recheck);
        const bytes = sealed ? openPart(file, part, sent) : sent;
        if (bytes && (await fits(bytes))) return bytes;
      }
      throw new HaversackError(
        'corrupt',
        'What the server sent is not this file. A proxy may alter it, or it was uploaded wrongly.',
      );
    }

    const leave = await this.takePlace();
    try {
      const blob = await shelf.begin(file, await receive(0, (bytes) => isManifestOf(file, bytes)));
      const total = partCount(blob.size);
      if (blob.size > LARGE_BYTES) leave();
      const missing: number[] = [];
      for (let part = 1; part <= total; part++)
        if (!blob.resumed || !(await shelf.fits(blob, part, await shelf.raw(blob, part)))) missing.push(part);
      const done = this.activity.begin(file, 'downloading', missing.length, total);
      await line.eachPart(missing, async (part) => {
        await shelf.put(blob, part, await receive(part, (bytes) => shelf.fits(blob, part, bytes)));
        done();
      });
      return await shelf.finish(blob, (batch) => noteFetched(batch, home));
    } finally {
      leave();
    }
  }

  /** Gives the function that frees the place, which may be called twice. */
  private async takePlace(): Promise<() => void> {
    if (this.places > 0) this.places--;
    else await new Promise<void>((go) => this.waiting.push(go));
    let held = true;
    return () => {
      if (!held) return;
      held = false;
      const next = this.waiting.shift();
      if (next) next();
      else this.places++;
    };
  }
}
