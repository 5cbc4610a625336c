import { SHARED_LOG } from '../../protocol/limits.ts';
import type { RejectionCode } from '../../protocol/wire.ts';
import { type Copy, copyOf } from '../codec/copy.ts';
import { isLive } from '../codec/record-codec.ts';
import type { Batch, Topic } from '../commit/batch.ts';
import type { PackedReader } from '../commit/store-context.ts';
import { editorOf, type Row, type RowKey } from '../records/row.ts';

interface Entry {
  readonly id: string;
  readonly key: RowKey;
  readonly at: number;
  /** Entries with the same family are looked up together. */
  readonly family: string;
}

/** A list that only the app empties. Its copies keep their encrypted fields sealed. */
class Log<T extends Entry> {
  readonly kind: Topic;

  constructor(kind: Topic) {
    this.kind = kind;
  }

  /** Adds the entry, or replaces the one with its id. */
  put(batch: Batch, entry: T): void {
    const sql =
      'INSERT INTO logs VALUES (NULL, ?, ?, ?, ?) ON CONFLICT (id) DO UPDATE SET family = excluded.family, entry = excluded.entry';
    batch.run(sql, entry.id, this.kind, entry.family, batch.store.packer.pack(JSON.stringify(entry)));
    batch.topics.add(this.kind);
  }

  remove(batch: Batch, id: string): void {
    batch.run('DELETE FROM logs WHERE kind = ? AND id = ?', this.kind, id);
    batch.topics.add(this.kind);
  }

  clear(batch: Batch): void {
    batch.run('DELETE FROM logs WHERE kind = ?', this.kind);
    batch.topics.add(this.kind);
  }

  removeResolved(batch: Batch, id: string): void {
    batch.run(`DELETE FROM logs WHERE kind = ? AND id = ? AND family = 'resolved'`, this.kind, id);
  }

  async get(store: PackedReader, id: string): Promise<T | undefined> {
    return (await this.read(store, 'AND id = ?', String(id)))[0];
  }

  /** Oldest first. */
  list(store: PackedReader, family?: string): Promise<T[]> {
    return family === undefined ? this.read(store, '') : this.read(store, 'AND family = ?', family);
  }

  async count(store: PackedReader): Promise<number> {
    return (await store.value('SELECT count(*) FROM logs WHERE kind = ?', this.kind))!;
  }

  private async read(store: PackedReader, condition: string, ...params: string[]): Promise<T[]> {
    const rows = await store.query(
      `SELECT entry FROM logs WHERE kind = ? ${condition} ORDER BY n`,
      this.kind,
      ...params,
    );
    return rows.map(([entry]) => JSON.parse(store.packer.unpack(entry)!) as T);
  }
}

export interface ConflictDetails {
  /** While open: the collection's resolver has yet to answer. */
  readonly awaitsResolver?: boolean | undefined;
  /** While open: what its assistant proposes for this very `mine` and `theirs`. */
  readonly suggestion?: Copy | undefined;
  /** The sides were merged field by field. If not, one of them lost whole, whatever the collection's rules. */
  readonly byFields?: boolean | undefined;
  /** Who wrote each side, if that is known. Unless it says otherwise, `mine` is this device's user's. */
  readonly mineBy?: string | undefined;
  readonly theirsBy?: string | undefined;
  /** It is no conflict between devices, or another device shares it. */
  readonly unshared?: boolean;
}

export interface ConflictEntry extends Entry, ConflictDetails {
  /** `open` while the record waits for the app. */
  readonly family: 'open' | 'resolved';
  readonly base: Copy | null;
  readonly mine: Copy | null;
  readonly theirs: Copy | null;
}

/** Its family is the transaction that was refused. */
export interface RejectionEntry extends Entry {
  readonly code: RejectionCode;
  readonly message: string;
  readonly base: Copy | null;
  readonly mine: Copy;
}

/** A row that repair took out, or a forged copy that an unsent edit replaced. */
export interface SetAsideEntry extends Entry {
  readonly reason: string;
  readonly text: string | null;
}

export const conflictLog = new Log<ConflictEntry>('conflicts');
export const rejectionLog = new Log<RejectionEntry>('rejections');
export const setAsideLog = new Log<SetAsideEntry>('set-aside');

export function keyOnly({ space, collection, id }: RowKey): RowKey {
  return { space, collection, id };
}

/**
 * What a log keeps as `mine`, whose plain text is later sealed as the user's own. A row that came from the server, as
 * one that is offered again after a restore did, may have been set aside as forged. This device's own edit may be set
 * aside too, until the key that seals it comes, and the log then has the only copy.
 */
export function asMine({ store }: Batch, { collection }: RowKey, row: Copy & Partial<Row>): Copy {
  const codec = row.aside && !row.own ? store.tables.get(collection)?.codec : undefined;
  return copyOf(codec && isLive(row) ? codec.trustedPart(row) : row);
}

/** Logs a new conflict, and gives its id. */
export function logConflict(
  batch: Batch,
  key: RowKey,
  family: ConflictEntry['family'],
  sides: Record<'base' | 'mine' | 'theirs', (Copy & Partial<Row>) | null>,
  details?: ConflictDetails,
): string {
  const id = batch.store.random.uuid();
  const [base, theirs] = [sides.base, sides.theirs].map((copy) => copy && copyOf(copy));
  // Entries of the shared log are written once and deleted once, so nothing of value can lose.
  if (key.collection === SHARED_LOG) return id;
  const mineBy = sides.mine?.own === false ? editorOf(sides.mine) : undefined;
  const theirsBy = editorOf(sides.theirs ?? {});
  const entry = {
    id,
    key: keyOnly(key),
    at: batch.now,
    family,
    base: base!,
    mine: sides.mine && asMine(batch, key, sides.mine),
    theirs: theirs!,
    mineBy,
    theirsBy,
    ...details,
  };
  conflictLog.put(batch, entry);
  if (family === 'resolved') batch.settled.push(entry);
  batch.conflicted.push(key);
  return id;
}

/** Marks the conflict that holds a row as resolved, keeping the row's own copy as its `mine`. */
export async function closeConflict(batch: Batch, row: Row): Promise<void> {
  const entry = row.held === null ? undefined : await conflictLog.get(batch.store, row.held);
  if (!entry) return;
  const closed = { ...entry, family: 'resolved', mine: copyOf(row), suggestion: undefined } as const;
  conflictLog.put(batch, closed);
  batch.settled.push(closed);
}
