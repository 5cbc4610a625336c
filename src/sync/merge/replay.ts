import { sameValue } from '../../schema/values.ts';
import type { Copy } from '../../store/codec/copy.ts';
import { isLive, type LiveCopy, type Opened } from '../../store/codec/record-codec.ts';
import type { Batch } from '../../store/commit/batch.ts';
import { logConflict } from '../../store/ledger/logs.ts';
import type { Row } from '../../store/records/row.ts';
import { DELETED, edit } from '../../store/write/local-edit.ts';
import { mergedCopy, mergeSides } from '../../store/write/merge-copies.ts';
import { askResolver } from './ask.ts';
import { chosenCopy, withSharedDefaults } from './copies.ts';
import type { Consultation } from './resolvers.ts';

/** One change to a record, in the space whose key opens its copies. */
export interface RecordChange {
  readonly space: string;
  readonly from: Copy | null;
  readonly to: LiveCopy;
}

/**
 * Makes a change again on another copy of its record: one that has moved, or has changed since. `later` says
 * which of the two wins a field that both changed. Logs whatever loses. Throws if the result fails the schema.
 * False, with nothing done, if the collection's resolver has yet to answer.
 */
export async function replay(
  batch: Batch,
  target: Row & LiveCopy,
  change: RecordChange,
  later: 'change' | 'target',
  consultation: Consultation,
): Promise<boolean> {
  const { store } = batch;
  const { id } = target;
  const { codec } = store.tables.get(target.collection)!;
  const { conflicts } = codec.definition;
  const [sourceKeys, keys] = [await store.keys(change.space), await store.keys(target.space)];
  const base = isLive(change.from) ? codec.read(id, change.from, sourceKeys) : null;
  const changed = withSharedDefaults(codec, codec.read(id, change.to, sourceKeys), base)!;
  if (sameValue(changed.stored, base?.stored)) return true;
  if (change.space !== target.space) codec.sealing.checkOpened(id, changed.stored);
  const current = withSharedDefaults(codec, codec.read(id, target, keys), base)!;
  const [mine, theirs] = later === 'change' ? [changed, current] : [current, changed];

  const asks = typeof conflicts === 'function' && !sameValue(current.stored, base?.stored);
  const answer = asks ? askResolver(consultation, target, codec, { base, mine, theirs }) : undefined;
  if (answer === 'late') return false;
  let result: Opened | null;
  let loses = asks;
  if (typeof answer === 'object') {
    result = answer.record && chosenCopy(codec, id, answer.record, { base, mine, theirs });
  } else {
    const merged = mergeSides(codec, { base, mine, theirs });
    result = mergedCopy(codec, id, merged.fields, mine, theirs);
    loses ||= merged.clashes.length > 0;
  }
  const written = result ? codec.write(id, result, keys) : DELETED;
  if (loses) {
    // An entry's copies are all under the key of its own space.
    const resealed = (side: Opened | null): Copy | null =>
      side && {
        text: codec.write(id, side, keys).text,
        version: target.version,
        schema: store.schema.version,
      };
    logConflict(
      batch,
      target,
      'resolved',
      {
        base: resealed(base),
        mine: resealed(mine),
        theirs: resealed(theirs),
      },
      { byFields: typeof answer !== 'object' },
    );
  }
  edit(batch, target, target, written);
  return true;
}
