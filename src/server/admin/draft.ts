import type { Change, RecordCopy } from '../../protocol/wire.ts';
import { isPlainText } from '../../protocol/limits.ts';
import type { Target } from '../service/access.ts';
import { keyOf } from '../service/inputs.ts';
import type { Query } from '../sql/sql.ts';

/** One space within one database transaction: what is stored, under the writes that are still to be committed. */
export class Draft {
  readonly query: Query;
  readonly target: Target;
  private written = new Map<string, RecordCopy>();
  private readonly liveBefore = new Set<string>();

  constructor(query: Query, target: Target) {
    this.query = query;
    this.target = target;
  }

  /** A deleted record has a copy too. */
  async copyOf(collection: string, id: string): Promise<RecordCopy | undefined> {
    if (!isPlainText(id)) return undefined;
    return this.written.get(keyOf({ collection, id })) ?? (await this.load(collection, [id]))[0];
  }

  /** The stored copies, in no order. */
  async load(collection: string, ids: readonly string[]): Promise<RecordCopy[]> {
    // The limit keeps this one probe of the index for each id, however small the collection is thought to be.
    return this.query<RecordCopy>(
      `select copy.* from unnest($3::text[]) as asked (id), lateral (
        select collection, id, data, version, schema from haversack_records r
        where r.space_id = $1 and r.collection = $2 and r.id = asked.id limit 1
      ) copy`,
      [this.target.key, collection, ids],
    );
  }

  writtenTo(collection: string): RecordCopy[] {
    return [...this.written.values()].filter((copy) => copy.collection === collection);
  }

  /** `before` is what `copyOf` gave. */
  put(before: RecordCopy | undefined, after: RecordCopy): void {
    const key = keyOf(after);
    if (!this.written.has(key) && before?.data) this.liveBefore.add(key);
    this.written.set(key, after);
  }

  /** Leaves no trace of `work` if it fails. */
  async attempt<T>(work: () => Promise<T>): Promise<T> {
    const before = new Map(this.written);
    try {
      return await work();
    } catch (error) {
      this.written = before;
      throw error;
    }
  }

  /** Without the records that came and went. */
  changes(): Change[] {
    return [...this.written].flatMap(([key, copy]) =>
      copy.data === null && !this.liveBefore.has(key) ? [] : { ...copy, base: null },
    );
  }
}
