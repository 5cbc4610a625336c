import { decodeValue, encodeFields, encodeValue } from '../../schema/encoding.ts';
import { uniqueKeysOf } from '../../schema/unique-keys.ts';
import type { Fields } from '../../schema/values.ts';
import { Packer } from '../../store/codec/packer.ts';
import type { Opened } from '../../store/codec/record-codec.ts';
import { Scratch } from '../../store/commit/scratch.ts';
import type { Store } from '../../store/commit/store.ts';
import { usedBytes } from '../../store/file-health.ts';
import { nameOf, type RowKey } from '../../store/records/row.ts';
import { RepeatFinder } from './repeat-finder.ts';
import { notImported } from './not-imported.ts';

/** A checked record from a file. */
export interface Incoming extends RowKey {
  readonly opened: Opened;
  /** For a record of an export: the space that it was in. */
  readonly from?: string;
  /** Where in the file it stands, for messages. */
  readonly position: string;
}

type Spooled = [
  space: string,
  collection: string,
  id: string,
  from: string | null,
  position: string,
  secrets: string[],
  stored: Fields,
  seen?: Fields,
];

/** An import of up to this many records and characters stays in memory. */
const HELD = { records: 1000, text: 2 * 1024 * 1024 };
/** Small enough to be garbage before the collector takes it for long-lived. */
const PAGE = { records: 200, text: 32 * 1024 };

/** Keeps an import's records from their reading until their commit, which may have to be tried more than once. */
export class Spool {
  count = 0;
  /** The size of the database before anything was spooled to disk. Undefined while all is in memory. */
  sizeBefore: number | undefined;
  private readonly store: Store;
  private readonly repeats = new RepeatFinder();
  private held: Incoming[][] = [[]];
  private text = { page: 0, all: 0 };
  private scratch: Scratch | undefined;
  private packer: Packer | undefined;

  constructor(store: Store) {
    this.store = store;
  }

  async add(record: Incoming, size: number): Promise<void> {
    for (const token of this.tokensOf(record)) this.repeats.add(token);
    this.count++;
    this.text.all += size;
    this.text.page += size;
    if (this.held[this.held.length - 1]!.push(record) < PAGE.records && this.text.page < PAGE.text) return;
    if (this.count > HELD.records || this.text.all > HELD.text) await this.flush();
    this.held.push([]);
    this.text.page = 0;
  }

  /** Gives, for each name that several records have, the first two of them. */
  async finish(): Promise<Map<string, [Incoming, Incoming]>> {
    const [first, twice] = [new Map<string, Incoming>(), new Map<string, [Incoming, Incoming]>()];
    if (!this.repeats.finish()) return twice;
    for await (const page of this.pages()) {
      for (const record of page) {
        const name = nameOf(record);
        if (first.has(name) && !twice.has(name)) twice.set(name, [first.get(name)!, record]);
        else if (this.repeats.mayRepeat(name)) first.set(name, record);
      }
    }
    return twice;
  }

  /** Whether another record may have its id, or one of its unique keys. */
  mayClash(record: Incoming): boolean {
    return this.repeats.any && this.tokensOf(record).some((token) => this.repeats.mayRepeat(token));
  }

  async *pages(): AsyncGenerator<Incoming[]> {
    for (let number = 1; number <= (this.scratch?.length ?? 0); number++) {
      const [packed] = await this.scratch!.read(number);
      const page = decodeValue(this.packer!.unpack(packed)!) as Spooled[];
      yield page.map(([space, collection, id, from, position, secrets, stored, seen = stored]) => ({
        space,
        collection,
        id,
        from: from ?? undefined,
        position,
        opened: { stored, seen, secrets },
      }));
    }
    yield* this.held;
  }

  async discard(): Promise<void> {
    await this.scratch?.discard();
  }

  private tokensOf(record: Incoming): string[] {
    const { definition } = this.store.tables.get(record.collection)!.codec;
    const keys = definition.unique ? uniqueKeysOf(definition, record.opened.seen) : [];
    return [nameOf(record), ...keys.map(({ text }) => record.collection + text)];
  }

  private async flush(): Promise<void> {
    const { store } = this;
    this.sizeBefore ??= await usedBytes(store);
    this.scratch ??= new Scratch(store, ['page']);
    // Secrets are in plain text here, so they reach the disk only under a key that ends with this import.
    this.packer ??= new Packer(store.random, store.hasKeys ? store.random.bytes(32) : undefined);
    for (const page of this.held.splice(0))
      await this.scratch.append([[this.packer.pack(`[${page.map(this.encode).join()}]`, false)]]);
  }

  private readonly encode = ({ space, collection, id, from, position, opened }: Incoming): string => {
    const { stored, seen, secrets } = opened;
    const { recordDepth } = this.store.limits;
    try {
      const fields = (seen === stored ? [stored] : [stored, seen]).map((each) =>
        encodeFields(each, recordDepth),
      );
      return `${encodeValue([space, collection, id, from ?? null, position, secrets]).slice(0, -1)},${fields.join()}]`;
    } catch (error) {
      throw notImported(error, position);
    }
  };
}
