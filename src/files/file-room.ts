import { HaversackError } from '../errors.ts';
import type { FileFolder, FileHost } from '../platform/file-host.ts';
import { memoryFolder } from '../platform/memory-folder.ts';
import { type FileRef, isFileRef } from '../schema/file-field.ts';
import type { Store } from '../store/commit/store.ts';
import { markGone, writeBlob } from '../store/files/blobs.ts';
import { FileLedger } from '../store/files/file-ledger.ts';
import { isSafeOnServer, stopWanting } from '../store/files/homes.ts';
import { anyLinks } from '../store/files/links.ts';
import { filesMayFollow, type SyncEngine } from '../sync/engine.ts';
import type { StatusBoard } from '../sync/status.ts';
import { Activity } from './activity.ts';
import { Archive } from './archive.ts';
import { describeSource } from './describe.ts';
import { Downloads } from './downloads.ts';
import { checkedBlob, checkedParts } from './read-file.ts';
import { Shelf } from './shelf.ts';
import { openSource } from './source.ts';
import { Transfers } from './transfers.ts';
import type { AddFileOptions, Files, FileSource } from './types.ts';
import { watchFile } from './watch-file.ts';

export interface RoomOptions {
  readonly store: Store;
  /** Of the database. Undefined for one in memory. */
  readonly place: { readonly file: string; readonly directory: string | undefined } | undefined;
  readonly graceMs: number;
}

/** What a platform's `file()` loads. */
export type OpenFiles = (options: RoomOptions) => Promise<FileRoom>;

function idOf(file: FileRef): string {
  if (isFileRef(file)) return file.id;
  throw new HaversackError(
    'invalid-argument',
    'This takes a file: what db.files.add gave, or a record holds.',
  );
}

/** All that a database has for its files. */
export class FileRoom {
  readonly files: Files;
  private readonly host: FileHost;
  private readonly folder: FileFolder;
  private readonly graceMs: number;
  private readonly shelf: Shelf;
  private readonly ledger: FileLedger;
  private readonly activity = new Activity();
  private readonly watchers = new Set<() => void>();
  private downloads: Downloads;
  private engine: SyncEngine | undefined;
  private transfers: Transfers | undefined;

  private constructor(host: FileHost, { store, place, graceMs }: RoomOptions) {
    this.host = host;
    this.graceMs = graceMs;
    this.folder = place ? host.folder(place.file, place.directory) : memoryFolder();
    this.shelf = new Shelf(store, this.folder, host);
    this.ledger = new FileLedger(store);
    this.downloads = new Downloads(this.shelf, this.ledger, this.activity, undefined);
    this.files = {
      add: (source, options) => this.add(source, options ?? {}),
      read: (file) => this.read(file),
      stream: (file) => checkedParts(this.shelf, this.downloads, idOf(file)),
      uri: async (file) =>
        this.shelf.uri(await checkedBlob(this.shelf, this.downloads, idOf(file)), file.type),
      evict: (file) => this.evict(file),
      watch: (file, listener) => {
        store.assertUsable();
        const { shelf, downloads, activity } = this;
        const stop = watchFile(
          { shelf, downloads, activity },
          this.engine,
          { ...file, id: idOf(file) },
          listener,
        );
        this.watchers.add(stop);
        return () => void (this.watchers.delete(stop) && stop());
      },
    };
  }

  static async open(host: FileHost, options: RoomOptions): Promise<FileRoom> {
    const { store } = options;
    const room = new FileRoom(store.platform.files ?? host, options);
    await room.ledger.open();
    store.files = room.ledger;
    return room;
  }

  /** Files follow each sync of the records. */
  connect(engine: SyncEngine, board: StatusBoard): void {
    const { shelf, ledger, activity } = this;
    const downloads = (this.downloads = new Downloads(shelf, ledger, activity, engine.endpoint));
    const transfers = (this.transfers = new Transfers({ shelf, downloads, activity }, ledger, engine, board));
    this.engine = engine;
    // The status reports a failure.
    engine.runs.on(({ error, awaited }) => {
      if (!engine.paused && !awaited && filesMayFollow(error)) transfers.run(false).catch(() => {});
    });
    shelf.store.events.on(({ topics, foreign }) => {
      if (topics.some((topic) => topic !== 'files' && topic !== 'spaces'))
        transfers.planner.logsChanged = true;
      // A space has gone, and its files follow. If this fails, clean-up takes them.
      if (!foreign && topics.includes('files') && topics.includes('spaces')) this.collect().catch(() => {});
    });
  }

  /** Resolves once every file that is due has gone up, and every one that is wanted has come. */
  async sync(): Promise<void> {
    await this.transfers?.run(true);
  }

  pause(): void {
    this.stop(new HaversackError('sync-disabled', 'Sync was paused. Call db.sync.resume().'), false);
  }

  /** Removes the files whose grace period is over, and gives their number. */
  async collect(): Promise<number> {
    await this.ledger.unlock();
    await this.ledger.age(await this.shelf.slots(), this.graceMs);
    return this.shelf.removeGone();
  }

  archive(): Archive {
    return new Archive(this.shelf, this.downloads, this.ledger);
  }

  anyInRecords(): Promise<boolean> {
    return anyLinks(this.shelf.store);
  }

  close(): void {
    for (const stop of this.watchers) stop();
    this.stop(
      new HaversackError('closed', 'The database was closed during a transfer, which will resume.'),
      true,
    );
    this.ledger.close();
    this.folder.close();
  }

  private stop(reason: HaversackError, askedToo: boolean): void {
    this.transfers?.stop(reason, askedToo);
    if (askedToo || !this.transfers?.isAwaited) this.downloads.stop(reason, askedToo);
  }

  private async add(given: FileSource, options: AddFileOptions): Promise<FileRef> {
    const { shelf } = this;
    const { store } = shelf;
    store.assertUsable();
    const source = await openSource(this.host, given);
    try {
      const about = describeSource(store.schema, source, options);
      const blob = await shelf.copy(source);
      this.ledger.protect(blob.file);
      await shelf.note((batch) => writeBlob(batch, blob));
      return { id: blob.file, ...about };
    } finally {
      await source.close();
    }
  }

  private async read(file: FileRef): Promise<Uint8Array> {
    const { shelf, downloads } = this;
    const whole = new Uint8Array((await downloads.ensure(idOf(file), true)).size);
    let filled = 0;
    for await (const bytes of checkedParts(shelf, downloads, file.id)) {
      whole.set(bytes, filled);
      filled += bytes.length;
    }
    return whole;
  }

  private async evict(file: FileRef): Promise<boolean> {
    const { shelf } = this;
    const id = idOf(file);
    const freed = await shelf.note(async (batch) => {
      if (!(await isSafeOnServer(shelf.store, id))) return false;
      markGone(batch, id);
      stopWanting(batch, id);
      return true;
    });
    await shelf.removeGone();
    return freed;
  }
}
