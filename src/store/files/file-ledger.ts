import { fileName } from '../../protocol/files.ts';
import type { Batch } from '../commit/batch.ts';
import type { FileKeeper, OwingFiles, Store } from '../commit/store.ts';
import { FILES_LINKED, metaStatement, readMeta } from '../open/meta-table.ts';
import type { RowKey } from '../records/row.ts';
import { adoptSlots, ageBlobs, CREATE_BLOBS, expireBlobsOf, unlinkedBlobs } from './blobs.ts';
import { earlierCopiesOwingFiles } from './earlier-copies.ts';
import { followRows, relinkRows } from './follow-rows.ts';
import {
  ageHomes,
  assumeHomes,
  countUnsentFiles,
  CREATE_HOMES,
  dropSpaceHomes,
  isSourceOfOwed,
  noteLogged,
} from './homes.ts';
import {
  CREATE_LINKS,
  dropSpaceLinks,
  dropStrayLinks,
  isLinked,
  lockedRows,
  rowsOwingFiles,
} from './links.ts';
import { filesUnderWay, loggedFiles } from './logged-files.ts';
import type { Mentions } from './mentions.ts';

const FRESH_MS = 24 * 60 * 60_000;

/** Keeps the three tables of files in step with the records. Only a database whose schema has a file has them. */
export class FileLedger implements FileKeeper {
  pending = 0;
  private readonly store: Store;
  /** What was added here and is in no record yet. A jump of the clock must not end its grace period. */
  private readonly fresh = new Map<string, () => void>();

  constructor(store: Store) {
    this.store = store;
  }

  /** After a change of layout the rows are read again: an app that knew no files may have written them. */
  async open(): Promise<void> {
    const { store } = this;
    if ((await readMeta(store)).has(FILES_LINKED)) return this.recount();
    await store.write('remote', (batch) => {
      for (const sql of [...CREATE_BLOBS, ...CREATE_LINKS, ...CREATE_HOMES]) batch.run(sql);
      dropStrayLinks(batch);
    });
    const scan = store.records.scan();
    for (let page; (page = await scan.next());)
      await this.relink(page.map((values) => store.records.codec.key(values)));
    await store.write('remote', (batch) => void batch.statements.push(metaStatement(FILES_LINKED, '1')));
    await this.recount();
  }

  async follow(batch: Batch): Promise<void> {
    for (const file of await followRows(batch, batch.changes)) this.unprotect(file);
  }

  async leave(batch: Batch, space: string, sentToo: boolean): Promise<OwingFiles> {
    const rows = (await batch.rowsAt(await rowsOwingFiles(this.store, space, sentToo))).filter(
      (row) => !!row,
    );
    const earlier = await earlierCopiesOwingFiles(batch, space, rows);
    expireBlobsOf(batch, space);
    dropSpaceLinks(batch, space);
    dropSpaceHomes(batch, space);
    batch.topics.add('files');
    return { rows, earlier };
  }

  isSource(space: string): Promise<boolean> {
    return isSourceOfOwed(this.store, space);
  }

  async recount(): Promise<void> {
    this.pending = await countUnsentFiles(this.store);
  }

  protect(file: string): void {
    this.unprotect(file);
    this.fresh.set(
      file,
      this.store.platform.setTimer(FRESH_MS, () => this.fresh.delete(file), true),
    );
  }

  close(): void {
    for (const file of [...this.fresh.keys()]) this.unprotect(file);
  }

  /** Reads the rows whose files could not be named for want of a key. */
  async unlock(): Promise<void> {
    await this.relink(await lockedRows(this.store));
  }

  async noteLogs(batch: Batch): Promise<Mentions> {
    const bySpace = [...(await loggedFiles(this.store))];
    const logged: Mentions = new Map(bySpace.flatMap(([, mentions]) => [...mentions]));
    for (const [space, mentions] of bySpace) assumeHomes(batch, space, mentions, batch.now);
    noteLogged(batch, [...logged.keys()]);
    return logged;
  }

  /** Marks as gone the bytes that nothing has referred to for `graceMs`. `slots` is what the folder holds. */
  async age(slots: readonly string[], graceMs: number): Promise<void> {
    const { store } = this;
    await store.write('remote', (batch) => {
      dropStrayLinks(batch);
      adoptSlots(batch, slots);
    });
    await store.write('remote', async (batch) => {
      const logged = await filesUnderWay(store, await this.noteLogs(batch));
      const isHeld = async (file: string): Promise<boolean> => {
        const sealed = fileName(file, true);
        if (this.fresh.has(file) || logged.has(sealed) || logged.has(fileName(file, false))) return true;
        return isLinked(store, sealed);
      };
      const cutoff = batch.now - graceMs;
      const [unused, expired]: [string[], string[]] = [[], []];
      for (const { slot, file, unusedSince } of await unlinkedBlobs(store)) {
        if (file !== null && (await isHeld(file))) continue;
        (unusedSince !== null && unusedSince <= cutoff ? expired : unused).push(slot);
      }
      ageHomes(batch, batch.now, cutoff);
      ageBlobs(batch, unused, expired, batch.now);
      batch.topics.add('files');
    });
  }

  private unprotect(file: string): void {
    this.fresh.get(file)?.();
    this.fresh.delete(file);
  }

  private async relink(keys: readonly RowKey[]): Promise<void> {
    if (keys.length === 0) return;
    await this.store.write('remote', async (batch) => {
      await relinkRows(
        batch,
        (await batch.rowsAt(keys)).filter((row) => !!row),
      );
    });
  }
}
