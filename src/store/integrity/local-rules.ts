import { HaversackError } from '../../errors.ts';
import { copyOf } from '../codec/copy.ts';
import type { Batch } from '../commit/batch.ts';
import type { StoreContext } from '../commit/store-context.ts';
import { noteDeletions } from '../ledger/deletions.ts';
import { type Follower, noteFollowers } from '../ledger/followers.ts';
import { keyOnly } from '../ledger/logs.ts';
import { unansweredPushId } from '../ledger/pushes.ts';
import { hasUnsentEdit, isVisible, placeOf, type RowChange } from '../records/row.ts';
import { bindingChildren, type Table } from '../records/table.ts';
import { bringBackFollowers, revivedBy } from './bring-back.ts';
import { Cascade, mayBeRefused } from './cascade.ts';
import { newOrphans, type Orphan } from './orphans.ts';
import { checkUnique } from './unique.ts';
import { markDelete, sendFirst, sendFreersFirst } from './upload-order.ts';

export interface RuleOptions {
  /** The records come from an export, which may hold duplicates and must still come back whole. */
  readonly restoring?: boolean;
}

/** Whether the schema has a unique key, or an `onDelete` other than `'keep'`. */
export function hasRules({ tables }: Pick<StoreContext, 'tables'>): boolean {
  return [...tables.values()].some(
    (table) => table.codec.definition.unique?.length || bindingChildren(table).length > 0,
  );
}

export function byTable({ store }: Batch, changes: readonly RowChange[]): [Table, RowChange[]][] {
  return [...new Set(changes.map(({ key }) => key.collection))].flatMap((name) => {
    const table = store.tables.get(name);
    return table ? [[table, changes.filter(({ key }) => key.collection === name)]] : [];
  });
}

async function hasSentNothing({ store }: Batch, changes: readonly RowChange[]): Promise<boolean> {
  if (store.syncedAt !== null || changes.some(({ before }) => before!.rev !== null)) return false;
  for (const space of new Set(changes.map(({ key }) => key.space)))
    if (await unansweredPushId(store, space)) return false;
  return true;
}

async function followDeletes(batch: Batch, changes: readonly RowChange[]): Promise<void> {
  const { tables } = batch.store;
  const deletes = changes.filter(
    ({ key, before, after }) =>
      isVisible(before) &&
      after?.text === null &&
      after.queued !== null &&
      bindingChildren(tables.get(key.collection)!).length > 0,
  );
  if (deletes.length === 0) return;
  const cascade = new Cascade(batch, 'cascade');
  await cascade.run(deletes.map(({ after }) => markDelete(batch, after!, 'deleted', 0)));

  // A database that has never synced has no delete that could fail.
  if (await hasSentNothing(batch, deletes)) return;
  const deletions = deletes.map(({ key, before }) => ({
    key,
    seen: true,
    was: mayBeRefused(tables.get(key.collection)!) ? copyOf(before!) : undefined,
  }));
  noteDeletions(batch, deletions, 'REPLACE');
  const followers = cascade.followed.map(({ child, parent, edge }): Follower => {
    const follower = { key: keyOnly(child), parent: keyOnly(parent), link: edge.link.name };
    const was = cascade.before.get(placeOf(child))!;
    if (edge.link.onDelete !== 'cascade') return follower;
    return { ...follower, was: copyOf(was), base: hasUnsentEdit(was) ? was.base : undefined };
  });
  noteFollowers(batch, followers);
}

function parentIsDeleted({ child, parent, edge }: Orphan): HaversackError {
  const message = `"${child.collection}" record "${child.id}" refers to "${parent.collection}" record "${parent.id}", which was deleted. Nothing was changed.`;
  return new HaversackError('not-found', message, {
    issues: [{ path: edge.link.by.name, message: 'was deleted' }],
  });
}

/** Runs one of the app's writes, with what the schema's rules add to it. If they refuse it, it leaves no trace. */
export function underRules<T>(
  batch: Batch,
  work: () => Promise<T>,
  { restoring = false }: RuleOptions = {},
): Promise<T> {
  return batch.attempt(async () => {
    const start = batch.steps.length;
    const result = await work();
    await followDeletes(batch, batch.changesSince(start));
    for (const [table, changes] of byTable(batch, batch.changesSince(start))) {
      await checkUnique(batch, table, changes, restoring);
      const [orphan] = await newOrphans(batch, table, changes);
      if (orphan) throw parentIsDeleted(orphan);
      sendFreersFirst(
        batch,
        table,
        changes.flatMap(({ after }) => (after && after.queued !== null ? [after] : [])),
      );
      for (const { before, after } of changes)
        if (before?.text === null && isVisible(after)) sendFirst(batch, batch.latest(after)!);
    }
    // The user has ended an open conflict against their own delete.
    const resolved = batch.changesSince(start).filter(({ before, after }) => before?.held && !after?.held);
    await bringBackFollowers(batch, revivedBy(resolved));
    return result;
  });
}
