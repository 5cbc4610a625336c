import { changesView } from '../records/row-statements.ts';
import { hasUnsentEdit, isVisible, type RowChange, type RowKey } from '../records/row.ts';
import type { Batch, Topic } from './batch.ts';

/** Whether the app or the server caused a commit. */
export type Source = 'local' | 'remote';

/** What other tabs are told of a commit. */
export interface Notice {
  readonly source: Source;
  /** The collections whose visible records changed; null if any may have. */
  readonly collections: readonly string[] | null;
  /** Those in which a record that looks the same has another standing with the server. */
  readonly resynced?: readonly string[];
  readonly topics: readonly Topic[];
  /** The first of the records that changed, and whether the app sees each now. */
  readonly records: readonly (readonly [collection: string, id: string, visible: boolean])[];
}

export interface StoreEvent extends Notice {
  /** Another connection made it. */
  readonly foreign: boolean;
  /** Every change to what the app sees, when this connection made them and knows them all. */
  readonly changes: readonly RowChange[] | undefined;
  /** The changes behind `resynced`. */
  readonly syncChanges: readonly RowChange[];
  /** The commit's number, when this connection made it. */
  readonly tick: number;
  readonly conflicted: readonly RowKey[];
  readonly rejected: Batch['rejected'];
}

const NOTICED_RECORDS = 1000;
const ALL_TOPICS: Topic[] = ['conflicts', 'rejections', 'spaces', 'set-aside', 'files'];

function changesOnlySync(change: RowChange): boolean {
  const { before, after } = change;
  if (!isVisible(before) || !isVisible(after) || changesView(change)) return false;
  return (
    before.stamps !== after.stamps ||
    before.held !== after.held ||
    hasUnsentEdit(before) !== hasUnsentEdit(after)
  );
}

export function visibleChanges(batch: Batch): RowChange[] {
  return batch.changes.filter(
    (change) => changesView(change) && (isVisible(change.before) || isVisible(change.after)),
  );
}

export function eventOf(batch: Batch, source: Source): StoreEvent {
  const changes = visibleChanges(batch);
  const partial = batch.sweeping || batch.stage !== undefined;
  const collections = new Set<string>();
  for (const { key } of changes) collections.add(key.collection);
  const syncChanges = changes.length < batch.changes.length ? batch.changes.filter(changesOnlySync) : [];
  return {
    source,
    tick: batch.tick,
    syncChanges,
    resynced: [...new Set(syncChanges.map(({ key }) => key.collection))],
    foreign: false,
    collections: partial ? null : [...collections],
    topics: [...batch.topics],
    records: changes
      .slice(0, NOTICED_RECORDS)
      .map(({ key, after }) => [key.collection, key.id, isVisible(after)]),
    changes: partial ? undefined : changes,
    conflicted: batch.conflicted,
    rejected: batch.rejected,
  };
}

export function noticeOf({ source, collections, resynced, topics, records }: StoreEvent): string {
  return JSON.stringify({ source, collections, resynced, topics, records } satisfies Notice);
}

/** Another connection's commit. Without a notice, anything may have changed. */
export function foreignEvent(notice: string | null): StoreEvent {
  const unknown: Notice = { source: 'remote', collections: null, topics: ALL_TOPICS, records: [] };
  const told = notice === null ? unknown : (JSON.parse(notice) as Notice);
  return {
    ...told,
    foreign: true,
    changes: undefined,
    syncChanges: [],
    tick: 0,
    conflicted: [],
    rejected: [],
  };
}
