import { base64 } from '@scure/base';
import { HaversackError, messageOf } from '../errors.ts';
import { partCount } from '../protocol/files.ts';
import type { Fields } from '../schema/values.ts';
import type { Keys } from '../store/codec/sealing.ts';
import type { Blob } from '../store/files/blobs.ts';
import type { FileLedger } from '../store/files/file-ledger.ts';
import { type Mentions, mentionsOf } from '../store/files/mentions.ts';
import type { Downloads } from './downloads.ts';
import { isManifestOf, openPart, sealPart } from './manifest.ts';
import { checkedParts } from './read-file.ts';
import type { Shelf } from './shelf.ts';

// In an export the files follow the records, part by part as the server would hold them.

function invalid(problem: string): HaversackError {
  return new HaversackError('validation', problem);
}

/** The files of one export or import. */
export class Archive {
  /** How many files have been written or read. */
  count = 0;
  private readonly shelf: Shelf;
  private readonly downloads: Downloads;
  private readonly ledger: FileLedger;
  private readonly mentions: Mentions = new Map();
  private readonly holders = new Map<string, string>();
  private incoming: { name: string; next: number; blob: Blob } | undefined;

  constructor(shelf: Shelf, downloads: Downloads, ledger: FileLedger) {
    this.shelf = shelf;
    this.downloads = downloads;
    this.ledger = ledger;
  }

  /** Notes the files of a record that is in it. */
  note(key: { collection: string; id: string }, text: string, keys: Keys): void {
    for (const [name, mention] of mentionsOf(this.shelf.store, key, text, keys)) {
      if (mention.file !== null || !this.mentions.has(name)) this.mentions.set(name, mention);
      this.holders.set(name, `"${key.collection}" record "${key.id}"`);
    }
  }

  async *lines(onDeviceOnly: boolean): AsyncGenerator<string> {
    const { shelf, downloads } = this;
    for (const [name, { file, sealed }] of this.mentions) {
      if (onDeviceOnly && !(file !== null && (await shelf.whole(file)))) continue;
      try {
        if (file === null)
          throw new HaversackError('wrong-key', 'getFieldKey gave no key for the field that holds it.');
        const line = (part: number, bytes: Uint8Array): string =>
          `{"file":"${name}","part":${part},"bytes":"${base64.encode(sealed ? sealPart(file, part, bytes) : bytes)}"}\n`;
        yield line(0, (await downloads.ensure(file, true)).manifest);
        let part = 0;
        for await (const bytes of checkedParts(shelf, downloads, file)) yield line(++part, bytes);
        this.count++;
      } catch (cause) {
        const message = `The export is incomplete: a file of ${this.holders.get(name)} is out of reach. ${messageOf(cause)} To leave out such files, pass files: 'on-device'.`;
        throw new HaversackError(cause instanceof HaversackError ? cause.code : 'storage-error', message, {
          cause,
        });
      }
    }
  }

  /** Stores one part. If the import fails, nothing refers to what it stored, and clean-up takes it. */
  async take({ file: name, part, bytes: text }: Fields): Promise<void> {
    const { shelf, incoming } = this;
    const { file, sealed } = this.mentions.get(String(name)) ?? {};
    if (!file) throw invalid('It is part of a file that no record before it holds.');
    if (incoming ? incoming.name !== name || incoming.next !== part : part !== 0)
      throw invalid('A part of a file is missing before it.');
    const number = part as number;
    const sent = decode(text);
    const bytes = sent && sealed ? openPart(file, number, sent) : sent;
    if (!bytes || !(incoming ? await shelf.fits(incoming.blob, number, bytes) : isManifestOf(file, bytes)))
      throw invalid('This part of a file is damaged.');

    this.ledger.protect(file);
    const blob = incoming?.blob ?? (await this.soundCopy(file)) ?? (await shelf.begin(file, bytes));
    if (number > 0 && blob.state !== 'whole') await shelf.put(blob, number, bytes);
    this.incoming =
      number < partCount(blob.size) ? { name: String(name), next: number + 1, blob } : undefined;
    if (this.incoming) return;
    if (blob.state !== 'whole') await shelf.finish(blob);
    this.count++;
  }

  private async soundCopy(file: string): Promise<Blob | undefined> {
    const blob = await this.shelf.whole(file);
    return blob && (await this.shelf.isSound(blob)) ? blob : undefined;
  }
}

function decode(text: unknown): Uint8Array | undefined {
  try {
    return base64.decode(text as string);
  } catch {
    return undefined;
  }
}
