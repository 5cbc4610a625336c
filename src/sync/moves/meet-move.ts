import { isArrival } from '../../protocol/marks.ts';
import { copyOf } from '../../store/codec/copy.ts';
import { isLive, type LiveCopy } from '../../store/codec/record-codec.ts';
import type { Batch } from '../../store/commit/batch.ts';
import { closeConflict, conflictLog, keyOnly, logConflict } from '../../store/ledger/logs.ts';
import { dropSnapshots } from '../../store/ledger/snapshots.ts';
import { confirmedCopy, isVisible, type Row, type RowKey } from '../../store/records/row.ts';
import { refusalOf } from '../../store/refusal.ts';
import { currentRow, markedBetween, markedVersion, nextSpace, trailOf } from '../../store/write/trail.ts';
import { replay } from '../merge/replay.ts';
import type { Consultation } from '../merge/resolvers.ts';
import { cameBack, isOnlyHere, joinTheirMove } from './same-move.ts';

/** `later`: it needs a key or a resolver's answer. `never`: the result would fail the schema. */
async function forward(...parameters: Parameters<typeof replay>): Promise<'done' | 'later' | 'never'> {
  try {
    return (await replay(...parameters)) ? 'done' : 'later';
  } catch (error) {
    return refusalOf(error) === 'wrong-key' ? 'later' : 'never';
  }
}

/**
 * Someone changed a record that this device is moving. The original will be deleted, so their edit goes to the copy.
 * Undefined if that must wait.
 */
export async function meetOwnMove(
  batch: Batch,
  row: Row,
  theirs: Row,
  consultation: Consultation,
): Promise<Row | undefined> {
  const { store } = batch;
  const codec = store.tables.get(row.collection)?.codec;
  const base = row.lost ? null : confirmedCopy(row);
  // Once the original is deleted, its base stands for it. That came from the server, and may have been forged.
  const moved = isLive(row) ? row : isLive(base) && codec ? codec.trustedPart(base) : base;
  if (theirs.text === null) {
    // The copy stays. Unless they made the same move, that goes against what they did.
    if ((await nextSpace(store, theirs))?.id === row.movedTo) await joinTheirMove(batch, row);
    else if (!isOnlyHere(row)) logConflict(batch, row, 'resolved', { base, mine: moved, theirs });
    return theirs;
  }
  // Someone has made another record with this id, or moved one here, which is not ours to take away.
  if (isOnlyHere(row) && (theirs.text !== row.text || isArrival(theirs.version))) return theirs;
  if (isLive(base) && markedBetween(base.version, theirs.version) && !(await cameBack(batch, row, theirs))) {
    // They moved it too, and this one came after. Both stay, since it may be another record.
    logConflict(batch, row, 'resolved', { base, mine: moved, theirs });
    return theirs;
  }

  // An equal edit is still another one, unless it can be this device's own write.
  const isEcho = theirs.text === row.text && (row.echo || !isLive(base));
  if (!isEcho && theirs.text !== base?.text) {
    const copy = await currentRow(batch, row);
    const change = { space: row.space, from: base, to: theirs as Row & LiveCopy };
    const mergeable = codec && isLive(base) && isVisible(copy) && codec.untrustedIn(change.to).length === 0;
    const outcome = mergeable ? await forward(batch, copy, change, 'target', consultation) : 'never';
    if (outcome === 'later') return undefined;
    if (outcome === 'never') logConflict(batch, row, 'resolved', { base, mine: row, theirs });
  }
  // The original's own unsent edits went with the copy.
  if (row.text !== null) return { ...theirs, movedTo: row.movedTo };
  const version = markedVersion(store, row, row.movedTo!, theirs.version);
  return { ...row, base: copyOf(theirs), rev: theirs.rev, seq: theirs.seq, version };
}

/**
 * Someone has moved a record that has an unsent edit here, so the edit follows it. Gives the copy's key if that
 * must be fetched first. With `never` the edit cannot follow, and this is a conflict like any other.
 */
export async function meetTheirMove(
  batch: Batch,
  row: Row,
  theirs: Row,
  consultation: Consultation,
  isFresh: (key: RowKey) => boolean,
): Promise<'done' | 'later' | 'never' | RowKey> {
  const { space, row: copy } = (await trailOf(batch, theirs)).pop() ?? {};
  if (!space || row.lost || !batch.store.tables.has(row.collection)) return 'never';
  // A conflict that waits for the user goes on waiting.
  const open = row.held === null ? undefined : await conflictLog.get(batch.store, row.held);
  const from = open ? open.base : row.base;
  if (!isLive(from) || (open && !open.awaitsResolver)) return 'never';
  const key = { ...keyOnly(row), space: space.id };
  if (!isVisible(copy)) return space.frozen || isFresh(key) ? 'never' : key;

  if (isLive(row)) {
    const change = { space: row.space, from, to: row };
    const outcome =
      space.role === 'viewer' ? 'never' : await forward(batch, copy, change, 'change', consultation);
    if (outcome !== 'done') return outcome;
  } else {
    logConflict(batch, copy, 'resolved', { base: null, mine: row, theirs: copy });
  }
  await closeConflict(batch, row);
  dropSnapshots(batch, row);
  return 'done';
}
