import { HaversackError } from '../../errors.ts';
import { PERSONAL_SPACE } from '../../protocol/space-id.ts';
import type { Batch } from '../../store/commit/batch.ts';
import type { Store } from '../../store/commit/store.ts';
import { bringBackFollowers, writeAgain } from '../../store/integrity/bring-back.ts';
import { Cascade, type CascadeOptions } from '../../store/integrity/cascade.ts';
import { newOrphans, type Orphan } from '../../store/integrity/orphans.ts';
import { checkUnique } from '../../store/integrity/unique.ts';
import { deletionsAfter, dropDeletions, readDeletion } from '../../store/ledger/deletions.ts';
import { logConflict } from '../../store/ledger/logs.ts';
import { assertWritable, type SpaceEntry } from '../../store/ledger/space-table.ts';
import { isVisible, type Row, type RowKey } from '../../store/records/row.ts';
import { refusalOf } from '../../store/refusal.ts';
import { causeOf } from '../../store/write/trail.ts';

const PAGE = 500;

/**
 * A child of another space counts only if this device had the parent, and the child is the user's. In someone else's,
 * the id may mean a record of theirs that this device cannot see.
 */
async function concernsIn(batch: Batch, tombstones: readonly Row[]): Promise<(orphan: Orphan) => boolean> {
  const seen = new Set<Row>();
  for (const row of tombstones) if ((await readDeletion(batch.store, row))?.seen) seen.add(row);
  return ({ child, parent }) =>
    child.space === parent.space || (seen.has(parent) && (child.own || child.space === PERSONAL_SPACE));
}

/** Whatever this deletes or clears is kept in the conflict log. */
function applyRules(
  batch: Batch,
  tombstones: readonly Row[],
  yields?: CascadeOptions['yields'],
): Promise<void> {
  return batch.attempt(async () => {
    const cascade = new Cascade(batch, 'orphaned', { concerns: await concernsIn(batch, tombstones), yields });
    await cascade.run(tombstones);
    for (const was of cascade.before.values())
      logConflict(batch, was, 'resolved', { base: null, mine: was, theirs: batch.latest(was)! });
  });
}

/** A child refuses the delete. The parent comes back, and so do the parents that it cannot be without. */
async function refuseDelete(batch: Batch, tombstone: Row): Promise<void> {
  const { store } = batch;
  const { was, final } = (await readDeletion(store, tombstone)) ?? {};
  if (final) throw new HaversackError('in-use', 'The server would not have the parent back.');
  await assertWritable(store, tombstone.space);
  const after = was && (await writeAgain(batch, tombstone, tombstone, was));
  if (!isVisible(after)) throw new HaversackError('not-found', 'This device has no copy of the parent.');
  const [table, change] = [store.tables.get(after.collection)!, { key: after, before: tombstone, after }];
  await checkUnique(batch, table, [change], false);
  logConflict(batch, after, 'resolved', { base: null, mine: after, theirs: tombstone });
  for (const { edge, parent } of await newOrphans(batch, table, [change])) {
    if (batch.latest(parent)?.text !== null) continue;
    if (edge.link.onDelete === 'clear') await applyRules(batch, [parent]);
    else await refuseDelete(batch, parent);
  }
  await bringBackFollowers(batch, [{ key: after, seq: tombstone.seq }]);
}

/** Gives those that must wait for a key. */
async function settle(batch: Batch, tombstones: readonly Row[]): Promise<Row[]> {
  let code = await applyRules(batch, tombstones).then(() => undefined, refusalOf);
  if (code === undefined) return [];
  const [only, another] = tombstones as [Row, Row?];
  if (another) {
    const waiting: Row[] = [];
    for (const row of tombstones)
      if (batch.latest(row)?.text === null) waiting.push(...(await settle(batch, [row])));
    return waiting;
  }
  if (code === 'in-use') {
    const obstacle = await batch.attempt(() => refuseDelete(batch, only)).then(() => undefined, refusalOf);
    // If the parent cannot come back, the children give way. A device that just lacks a copy or the right leaves that to their author.
    const yields = ({ child }: Orphan): boolean =>
      child.own || (obstacle !== 'not-found' && obstacle !== 'forbidden');
    code = obstacle && (await applyRules(batch, [only], yields).then(() => undefined, refusalOf));
  }
  return code === 'wrong-key' ? [only] : [];
}

/**
 * Applies `onDelete` to the children that have met a deleted parent. It comes after every space's pull, since the
 * page after a parent's delete may bring its children's, or the parent again.
 */
export async function settleOrphans(store: Store, space: SpaceEntry): Promise<void> {
  // A refused delete may need a copy from an earlier page, so none is dropped until the end.
  const done: { key: RowKey; version: number | undefined }[] = [];
  for (let page, after = 0; (page = await deletionsAfter(store, space.id, after, PAGE)).length > 0;) {
    const keys = page.map(({ key }) => key);
    after = page[page.length - 1]!.n;
    const settled = await store.write('remote', async (batch) => {
      const rows = await batch.rows(space.id, keys);
      const unsent = rows.filter((row) => row?.text === null && row.queued !== null);
      const deleted = rows.filter(
        (row): row is Row => row?.queued === null && store.tables.has(row.collection) && !!causeOf(row),
      );
      const waiting = new Set([...unsent, ...(await settle(batch, deleted))]);
      return keys.flatMap((key, at) => (waiting.has(rows[at]) ? [] : [{ key, version: rows[at]?.version }]));
    });
    done.push(...settled);
  }
  if (done.length === 0) return;
  await store.write('remote', async (batch) => {
    const rows = await batch.rows(
      space.id,
      done.map(({ key }) => key),
    );
    // The app may have deleted the record anew meanwhile.
    dropDeletions(
      batch,
      done.flatMap(({ key, version }, at) => (rows[at]?.text || rows[at]?.version === version ? [key] : [])),
    );
  });
}
