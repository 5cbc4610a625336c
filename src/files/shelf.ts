import { bytesToHex } from '@noble/hashes/utils.js';
import { HaversackError } from '../errors.ts';
import type { FileFolder, FileHost, OpenSource } from '../platform/file-host.ts';
import { rethrowAsStorageError } from '../platform/sqlite-error.ts';
import { PART_BYTES, partCount, partLength } from '../protocol/files.ts';
import type { Batch } from '../store/commit/batch.ts';
import type { Store } from '../store/commit/store.ts';
import {
  type Blob,
  dropSlots,
  findBlob,
  goneSlots,
  isKept,
  markDamaged,
  markGone,
  writeBlob,
} from '../store/files/blobs.ts';
import { stopWanting } from '../store/files/homes.ts';
import { hashIn, idOf, manifestOf, sizeIn } from './manifest.ts';
import { unreadable } from './source.ts';

const SLOT = /^[0-9a-f]{32}$/;
/** So that one part is hashed while the next is read. */
const CHECKED_AT_ONCE = 3;

/** The bytes of the files on this device. They go to disk before the row that says so, and leave it after. */
export class Shelf {
  readonly store: Store;
  private readonly folder: FileFolder;
  private readonly host: FileHost;

  constructor(store: Store, folder: FileFolder, host: FileHost) {
    this.store = store;
    this.folder = folder;
    this.host = host;
  }

  /** Commits a change to the tables of files. */
  note<T>(work: (batch: Batch) => Promise<T> | T): Promise<T> {
    return this.store.write('remote', (batch) => (batch.topics.add('files'), work(batch)));
  }

  whole(file: string): Promise<Blob | undefined> {
    return findBlob(this.store, file, 'whole');
  }

  async hash(bytes: Uint8Array): Promise<string> {
    return bytesToHex(await this.host.sha256(bytes));
  }

  /** Copies a source into a slot that no row knows yet. */
  async copy(source: OpenSource): Promise<Blob> {
    const { store, folder } = this;
    const { size } = source;
    const slot = store.random.token();
    const hashes: Uint8Array[] = [];
    try {
      for (let part = 1; part <= partCount(size); part++) {
        store.assertUsable();
        const length = partLength(size, part);
        const bytes = await source
          .read((part - 1) * PART_BYTES, length)
          .catch((cause) => Promise.reject(unreadable(cause)));
        if (bytes.length !== length) throw unreadable('it changed while it was being copied');
        const [hash] = await Promise.all([this.host.sha256(bytes), folder.write(slot, part, bytes)]);
        hashes.push(hash);
      }
      await folder.flush(slot);
    } catch (error) {
      // Clean-up takes what this cannot.
      await folder.remove(slot).catch(() => {});
      rethrowAsStorageError(error);
    }
    const manifest = manifestOf(size, hashes);
    return { slot, file: idOf(manifest, store.random.token()), state: 'whole', size, manifest };
  }

  /** Unchecked. */
  raw({ slot }: Blob, part: number): Promise<Uint8Array> {
    return this.folder.read(slot, part).catch(rethrowAsStorageError);
  }

  async fits({ manifest }: Blob, part: number, bytes: Uint8Array | undefined): Promise<boolean> {
    return !!bytes?.length && (await this.hash(bytes)) === hashIn(manifest, part);
  }

  /** Undefined if it is not as it was stored. The blob then counts as damaged. */
  async part(blob: Blob, part: number): Promise<Uint8Array | undefined> {
    const bytes = await this.raw(blob, part);
    if (await this.fits(blob, part, bytes)) return bytes;
    await this.spoil(blob);
    return undefined;
  }

  async isSound(blob: Blob): Promise<boolean> {
    const parts = partCount(blob.size);
    let next = 1;
    let sound = true;
    const checkSome = async (): Promise<void> => {
      while (sound && next <= parts) {
        const part = next++;
        if (!(await this.fits(blob, part, await this.raw(blob, part)))) sound = false;
      }
    };
    await Promise.all(Array.from({ length: Math.min(parts, CHECKED_AT_ONCE) }, checkSome));
    if (sound && (await this.raw(blob, parts + 1)).length === 0) return true;
    await this.spoil(blob);
    return false;
  }

  /** A copy that was found damaged may only have been out of reach. */
  async revive(file: string): Promise<Blob | 'damaged' | undefined> {
    const blob = await findBlob(this.store, file, 'damaged');
    return blob && ((await this.isSound(blob)) ? this.finish(blob) : 'damaged');
  }

  /** The slot for a file that is coming in: the one that an earlier try left, or a new one. */
  begin(file: string, manifest: Uint8Array): Promise<Blob & { resumed: boolean }> {
    return this.store.write('remote', async (batch) => {
      const left = await findBlob(this.store, file, 'partial');
      const blob = left ?? {
        slot: this.store.random.token(),
        file,
        state: 'partial',
        size: sizeIn(manifest),
        manifest,
      };
      if (!left) writeBlob(batch, blob);
      return { ...blob, resumed: !!left };
    });
  }

  put({ slot }: Blob, part: number, bytes: Uint8Array): Promise<void> {
    return this.folder.write(slot, part, bytes).catch(rethrowAsStorageError);
  }

  /** Once every part is there. It takes the place of any other copy. */
  async finish(blob: Blob, alsoNote?: (batch: Batch) => void): Promise<Blob> {
    await this.folder.flush(blob.slot).catch(rethrowAsStorageError);
    const whole = await this.note(async (batch) => {
      const other = await this.whole(blob.file);
      if (!other && !(await isKept(this.store, blob.slot)))
        throw new HaversackError(
          'not-found',
          'The file was removed from this device while it was coming in.',
        );
      const kept: Blob = other ?? { ...blob, state: 'whole' };
      writeBlob(batch, kept);
      markGone(batch, blob.file, kept.slot);
      stopWanting(batch, blob.file);
      alsoNote?.(batch);
      return kept;
    });
    await this.removeGone();
    return whole;
  }

  uri({ slot, size }: Blob, type: string): Promise<string> {
    return this.folder.uri(slot, type, partCount(size)).catch(rethrowAsStorageError);
  }

  async slots(): Promise<string[]> {
    return (await this.folder.slots().catch(rethrowAsStorageError)).filter((slot) => SLOT.test(slot));
  }

  /** Gives how many it removed. */
  async removeGone(): Promise<number> {
    const slots = await goneSlots(this.store);
    for (const slot of slots) await this.folder.remove(slot).catch(rethrowAsStorageError);
    if (slots.length > 0) await this.store.write('remote', (batch) => dropSlots(batch, slots));
    return slots.length;
  }

  private async spoil({ slot, state }: Blob): Promise<void> {
    if (state === 'whole') await this.note((batch) => markDamaged(batch, slot));
  }
}
