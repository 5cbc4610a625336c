import { HaversackError } from '../errors.ts';
import type { CommitRef, RecordKey, ServerRecord } from '../protocol/wire.ts';
import { plainContent } from '../store/codec/copy.ts';
import { unlessWrongKey } from '../store/codec/record-codec.ts';
import type { Keys } from '../store/codec/sealing.ts';
import type { Batch } from '../store/commit/batch.ts';
import { unansweredPushId } from '../store/ledger/pushes.ts';
import type { SpaceEntry } from '../store/ledger/space-table.ts';
import { want } from '../store/ledger/wanted.ts';
import {
  confirmedCopy,
  confirmedRow,
  hasUnsentEdit,
  placeOf,
  type Row,
  type RowKey,
  viewOf,
} from '../store/records/row.ts';
import { mended } from './mend.ts';
import { Reconciliation } from './merge/reconcile.ts';
import type { Consultation } from './merge/resolvers.ts';
import { meetOwnMove, meetTheirMove } from './moves/meet-move.ts';
import { logEqualCounts, logOverruledDelete, originalOf, yieldToTheirMove } from './moves/same-move.ts';
import { prunedTombstones } from './pruned.ts';
import { meetCascade } from './relations/meet-cascade.ts';
import { noticeContest } from './relations/notice-deletes.ts';
import { commitAnswer, type Session, SpaceChanged } from './session.ts';

/** Rows are read this many at a time. In a browser and on a device, each read lets the screen draw. */
const SLICE = 500;

function stampsOf({ stamps }: ServerRecord): string | null {
  return stamps ? JSON.stringify(stamps) : null;
}

function hasAlready(row: Row, { seq, data, schema }: ServerRecord): boolean {
  const copy = row.seq === seq ? confirmedCopy(row) : null;
  return copy?.text === data && (data === null || copy.schema === schema);
}

/** The server's copies of one space's records, on their way into one batch. */
class Arrivals {
  private readonly session: Session;
  private readonly batch: Batch;
  private readonly space: string;
  private readonly keys: Keys;
  private readonly consultation: Consultation;

  constructor(session: Session, batch: Batch, space: string, keys: Keys, consultation: Consultation) {
    this.session = session;
    this.batch = batch;
    this.space = space;
    this.keys = keys;
    this.consultation = consultation;
  }

  async take(records: readonly ServerRecord[]): Promise<void> {
    const { batch, space } = this;
    let rows: (Row | undefined)[] = [];
    for (const [index, record] of records.entries()) {
      if (index % SLICE === 0) rows = await batch.rows(space, records.slice(index, index + SLICE));
      const row = rows[index % SLICE];
      if (row && (row.seq > record.seq || hasAlready(row, record))) {
        const stamps = row.seq === record.seq ? stampsOf(record) : row.stamps;
        if (stamps !== row.stamps) batch.put(row, { ...row, stamps });
        continue;
      }
      const theirs = this.arrived(record, row);
      const simple = !row || (row.queued === null && row.movedTo === null && row.seq < record.seq);
      const next = simple ? theirs : await this.met(row, theirs).catch(unlessWrongKey);
      // It waits for a key, a resolver or a moved copy, and holds up nothing else. The cursor passes it, so it is fetched by id.
      if (!next) want(batch, theirs);
      else batch.put(row, next);
      // The copy of a move waits until its original is up to date.
      if (!next && row?.movedTo) this.session.fetched.delete(placeOf(row));
      if (next && (next.aside !== null || row?.aside)) batch.topics.add('set-aside');
    }
  }

  private arrived(record: ServerRecord, row: Row | undefined): Row {
    const { batch, space } = this;
    const { collection, id, data: text, version, schema, rev, seq } = record;
    const codec = batch.store.tables.get(collection)?.codec;
    if (codec && text !== null && schema > codec.schemaVersion) {
      const message = `The server has "${collection}" records of schema version ${schema}, and this app has ${codec.schemaVersion}. Update the app to sync again.`;
      throw new HaversackError('upgrade-required', message);
    }
    const copy = { text, version, schema };
    // The cursor will not pass this record again, so it is kept for an app that knows its collection.
    const content =
      codec?.admit(id, copy, this.keys, row?.aside === null ? { previous: viewOf(row) } : undefined) ??
      plainContent(copy);
    return confirmedRow({ space, collection, id, stamps: stampsOf(record) }, content, rev, seq, batch.now);
  }

  /** Whether the copy was asked for after the move's delete was known. Before that, it may not have been there yet. */
  private isFresh(copy: RowKey, tombstone: Row): boolean {
    const { fetched, followed } = this.session;
    const move = `${tombstone.rev} ${placeOf(copy)}`;
    if (!followed.has(move)) fetched.delete(placeOf(copy));
    followed.add(move);
    return fetched.has(placeOf(copy));
  }

  /** Undefined if the row must wait. */
  private async met(row: Row, theirs: Row): Promise<Row | undefined> {
    const { batch, keys, consultation } = this;
    const codec = batch.store.tables.get(row.collection)?.codec;
    if (row.movedTo !== null) return meetOwnMove(batch, row, theirs, consultation);
    if (row.seq === theirs.seq) return codec ? mended(codec, row, theirs, keys) : row;
    if (!hasUnsentEdit(row)) return theirs;
    noticeContest(batch, row, theirs);
    const afterCascade = await meetCascade(batch, row, theirs, keys);
    if (afterCascade) return afterCascade;
    // They may have made the same move, which the original will show.
    const original = await originalOf(batch, row);
    if (original && !this.isFresh(original, theirs)) return this.waitFor(original);
    const joined = original && (await yieldToTheirMove(batch, original, row, theirs));
    if (joined) return new Reconciliation(batch, joined, theirs, keys, consultation).result();
    if (original) await logEqualCounts(batch, original, row, theirs);
    const move = await meetTheirMove(batch, row, theirs, consultation, (key) => this.isFresh(key, theirs));
    if (move === 'never') {
      const result = await new Reconciliation(batch, row, theirs, keys, consultation).result();
      if (original) logOverruledDelete(batch, row, theirs, result);
      return result;
    }
    if (typeof move === 'string') return move === 'done' ? theirs : undefined;
    return this.waitFor(move);
  }

  /** Has the other half of a move fetched first. */
  private waitFor(key: RowKey): undefined {
    want(this.batch, key);
    this.session.followsMove = true;
    return undefined;
  }
}

/** Takes the server's copies into the database in one commit, merging where there are unsent edits. */
export function receive(
  session: Session,
  asked: SpaceEntry,
  answer: { head: CommitRef | null; records: readonly ServerRecord[]; absent?: readonly RecordKey[] },
  first?: (batch: Batch, space: SpaceEntry) => Partial<SpaceEntry> | void,
): Promise<SpaceEntry> {
  const { store, resolvers } = session;
  return resolvers.consult((consultation) =>
    commitAnswer(store, asked, answer.head, async (batch, space) => {
      // Merging into a record whose push may have applied would use the wrong base, and lose an undo.
      if (await unansweredPushId(store, space.id)) throw new SpaceChanged();
      const changes = first?.(batch, space);
      await new Arrivals(session, batch, space.id, await store.keys(space.id), consultation).take(
        answer.absent
          ? [...answer.records, ...(await prunedTombstones(batch, space, answer.absent))]
          : answer.records,
      );
      consultation.assertAnswered();
      return changes;
    }),
  );
}
