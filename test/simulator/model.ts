// The model knows nothing of revisions, bases or merging. Every value that a user writes is a word
// that exists nowhere else, a "mark", so what became of a write can be told by looking for its marks.

export interface Place {
  space: string;
  collection: string;
  id: string;
}

/** A copy of a record, anywhere. A personal space is named `personal:<user>`. */
export interface Holding extends Place {
  content: unknown;
  /** It has plain text in an encrypted field. */
  forged?: boolean;
}

export interface LogEntry {
  entryId?: string;
  space?: string;
  /** The edit was made on a record that the server had. */
  hadBase?: boolean;
  collection: string;
  id: string;
  /** The copies that the app can get back; null for a delete. */
  sides: unknown[];
}

interface Write extends Place {
  device: string;
  added: string[];
  /** What its author saw, and wrote over. */
  removed: string[];
  /** A restore may have destroyed it before it could take effect for good. */
  undone: boolean;
  /** Its author has no copy, so any restore may. */
  forgotten?: boolean;
}

export function marksIn(content: unknown): string[] {
  const text = typeof content === 'string' ? content : JSON.stringify(content ?? null);
  // Ciphertext can look like anything.
  return text.replace(/~x[\w.+/=-]*|\b1\.[0-9a-f]{16}\.[\w+/=]*/g, '').match(/\bw\d+\b/g) ?? [];
}

const recordOf = ({ collection, id }: Omit<Place, 'space'>): string => `${collection}/${id}`;

/** Each mark with the space that it is in. */
function placedMarks(holdings: readonly Holding[]): Set<string> {
  return new Set(
    holdings.flatMap(({ space, content }) => marksIn(content).map((mark) => `${mark} ${space}`)),
  );
}

export class Model {
  private marks = 0;
  private readonly writes: Write[] = [];
  private readonly transactions: Write[][] = [];
  private readonly logs: LogEntry[] = [];
  private readonly replaced = new Set<string>();
  private readonly destroyed = new Set<string>();
  /** Marks that a user, or a device's backup, deliberately brought back. */
  readonly revived = new Set<string>();
  private readonly moved = new Set<string>();
  /** Marks that the server had stored, and a restore took from it. */
  private readonly erased = new Set<string>();
  /** For each mark, the server's commit that first stored it. */
  private readonly firstStored = new Map<string, string>();

  newMark(): string {
    return `w${++this.marks}`;
  }

  /** Writes that a device has acknowledged. Several at once are a transaction. */
  wrote(device: string, edits: readonly (Place & { before: unknown; after: unknown })[]): void {
    const known = new Set(this.writes.flatMap(({ added }) => added));
    const writes = edits.map(({ before, after, ...place }): Write => {
      const [old, now] = [marksIn(before), marksIn(after)];
      const brought = now.filter((mark) => !old.includes(mark));
      const removed = old.filter((mark) => !now.includes(mark));
      for (const mark of removed) this.replaced.add(mark);
      for (const mark of brought) if (known.has(mark)) this.revived.add(mark);
      return { ...place, device, added: brought.filter((mark) => !known.has(mark)), removed, undone: false };
    });
    this.writes.push(...writes);
    if (writes.length > 1) this.transactions.push(writes);
  }

  /** The forger wrote over a secret. Its loss is no device's fault, and nor is its return. */
  forged(secret: unknown): void {
    for (const mark of marksIn(secret)) this.replaced.add(mark);
  }

  movedRecord(place: Place): void {
    this.moved.add(recordOf(place));
  }

  /** The user asked for this content to be written again, from a log. */
  retried(content: unknown): void {
    for (const mark of marksIn(content)) this.revived.add(mark);
  }

  /** Entries that are in a log at the end, or were when a user or a restore removed them. */
  logged(entries: readonly LogEntry[]): void {
    this.logs.push(...entries);
  }

  stored(commit: string, content: unknown): void {
    for (const mark of marksIn(content)) if (!this.firstStored.has(mark)) this.firstStored.set(mark, commit);
  }

  /** A restore turned all the copies in the world from `before` into `after`. */
  private lose(before: readonly Holding[], after: readonly Holding[], only?: Set<string>): void {
    const left = placedMarks(after);
    for (const placed of placedMarks(before)) {
      if (!left.has(placed) && (only?.has(placed) ?? true)) this.destroyed.add(marksIn(placed)[0]!);
    }
  }

  /** Gives the marks that the server no longer has, each with the space that has lost it. */
  serverRestored(
    before: readonly Holding[],
    after: readonly Holding[],
    devices: readonly Holding[],
  ): [mark: string, space: string][] {
    this.lose(before, [...after, ...devices]);
    for (const write of this.writes) write.undone ||= !!write.forgotten;
    const kept = placedMarks(after);
    const gone = [...placedMarks(before)].filter((placed) => !kept.has(placed));
    for (const placed of gone) this.erased.add(placed);
    return gone.map((placed) => placed.split(' ') as [string, string]);
  }

  deviceRestored(
    device: string,
    before: readonly Holding[],
    after: readonly Holding[],
    elsewhere: readonly Holding[],
  ): void {
    this.lose(before, [...after, ...elsewhere]);
    for (const write of this.writes) write.undone ||= write.device === device;
    for (const { content } of after) this.retried(content);
  }

  /** A removed member's device drops a space. If it had the last copy of what a restore erased, that is gone. */
  purged(
    device: string,
    space: string,
    dropped: readonly Holding[],
    elsewhere: readonly Holding[],
    afterRestore: boolean,
  ): void {
    this.lose(dropped, elsewhere, this.erased);
    for (const write of this.writes)
      write.undone ||= afterRestore && write.device === device && write.space === space;
  }

  forgot(device: string, space: string): void {
    for (const write of this.writes) write.forgotten ||= write.device === device && write.space === space;
  }

  /** A space was deleted or erased, with these marks. So were the tombstones that would delete again after a restore. */
  removed(space: string, marks: Iterable<string>): void {
    for (const mark of marks) this.destroyed.add(mark);
    for (const write of this.writes) write.forgotten ||= write.space === space;
  }

  /** `final` is what the server holds at the end. `frozen` is what devices keep of spaces that it has lost them. */
  violations(final: readonly Holding[], frozen: readonly Holding[]): string[] {
    return [
      ...this.lostWrites([...final, ...frozen]),
      ...this.undeadMarks(final, frozen),
      ...this.strayMarks(final),
      ...this.tornTransactions(),
    ];
  }

  private entriesAbout(place: Place): LogEntry[] {
    return this.logs.filter((entry) => recordOf(entry) === recordOf(place));
  }

  private lostWrites(final: readonly Holding[]): string[] {
    return this.writes.flatMap((write) => {
      const present = final
        .filter((holding) => recordOf(holding) === recordOf(write))
        .map(({ content }) => content);
      const kept = marksIn([present, this.entriesAbout(write)]);
      return write.added
        .filter((mark) => !kept.includes(mark) && !this.replaced.has(mark) && !this.destroyed.has(mark))
        .map((mark) => `${mark}, which ${write.device} wrote to ${recordOf(write)}, is lost`);
    });
  }

  /** A delete or an undo has no mark of its own. It is lost if what it removed is back, and no log says why. */
  private undeadMarks(final: readonly Holding[], frozen: readonly Holding[]): string[] {
    const at = (holdings: readonly Holding[], write: Write): Holding[] =>
      holdings.filter((holding) => holding.space === write.space && recordOf(holding) === recordOf(write));
    return this.writes.flatMap((write) => {
      if (write.undone || this.moved.has(recordOf(write))) return [];
      const present = marksIn(at(final, write).map(({ content }) => content));
      const entries = [
        ...this.entriesAbout(write).map(({ sides }) => sides),
        ...at(frozen, write).map(({ content }) => [content]),
      ];
      // A conflict between a copy with the mark and one without; or a copy without it that could not upload.
      const explains = (mark: string, sides: unknown[]): boolean =>
        sides.filter((side) => !marksIn(side).includes(mark)).length === 1;
      return write.removed
        .filter((mark) => present.includes(mark) && !this.revived.has(mark))
        .filter((mark) => !entries.some((sides) => explains(mark, sides)))
        .map((mark) => `${mark}, which ${write.device} removed from ${recordOf(write)}, is back`);
    });
  }

  private strayMarks(final: readonly Holding[]): string[] {
    return final.flatMap((holding) =>
      marksIn(holding.content).flatMap((mark) => {
        const write = this.writes.find(({ added }) => added.includes(mark));
        const home =
          write &&
          recordOf(write) === recordOf(holding) &&
          (write.space === holding.space || this.moved.has(recordOf(write)));
        return home ? [] : [`${mark} is in ${recordOf(holding)} of ${holding.space}, where nobody wrote it`];
      }),
    );
  }

  /**
   * What reaches the server of a transaction does so in one commit. The rest must have been written
   * over or have lost a conflict: a rejection takes all of it or none. A user may put a part back later.
   */
  private tornTransactions(): string[] {
    const inConflicts = marksIn(this.logs.filter(({ sides }) => sides.length > 1));
    const rejected = marksIn(this.logs).filter(
      (mark) => !inConflicts.includes(mark) && !this.replaced.has(mark),
    );
    return this.transactions.flatMap((writes) => {
      const marks = writes
        .flatMap((write) => (this.moved.has(recordOf(write)) ? [] : write.added))
        .filter((mark) => !this.revived.has(mark));
      const fates = new Set(
        marks.flatMap((mark) => this.firstStored.get(mark) ?? (rejected.includes(mark) ? 'rejected' : [])),
      );
      return fates.size > 1
        ? [`The transaction that wrote ${marks.join(', ')} reached the server in parts`]
        : [];
    });
  }
}
