import { patchAt } from '../../schema/field-paths.ts';
import { parentIdsOf } from '../../schema/relations.ts';
import { type Fields, sameValue } from '../../schema/values.ts';
import type { Copy } from '../codec/copy.ts';
import { isLive } from '../codec/record-codec.ts';
import type { Batch } from '../commit/batch.ts';
import { dropFollowers, type Follower, readFollowers } from '../ledger/followers.ts';
import { logConflict } from '../ledger/logs.ts';
import { assertWritable } from '../ledger/space-table.ts';
import type { VisibleRow } from '../query/row-lookup.ts';
import { hasUnsentEdit, isVisible, placeOf, type Row, type RowChange, type RowKey } from '../records/row.ts';
import { bindingChildren, edgeNamed } from '../records/table.ts';
import { refusalOf } from '../refusal.ts';
import { edit } from '../write/local-edit.ts';
import { mergedCopy, mergeSides } from '../write/merge-copies.ts';
import { Patcher } from '../write/patcher.ts';
import { causeOf } from '../write/trail.ts';
import { sendFirst } from './upload-order.ts';

/** Writes an earlier copy again, as a new edit. It needs no key. Undefined if the schema now refuses it. */
export async function writeAgain(
  batch: Batch,
  key: RowKey,
  row: Row | undefined,
  was: Copy,
): Promise<Row | undefined> {
  const { store } = batch;
  const codec = store.tables.get(key.collection)?.codec;
  const keys = codec?.locks(was.text) ? await store.keys(key.space) : undefined;
  const content = codec?.admit(key.id, was, keys, { trusted: true });
  if (!content || (content.aside !== null && content.needs === null)) return undefined;
  const edited = edit(batch, key, row, content);
  const after = { ...edited, schema: content.schema, aside: content.aside };
  batch.put(edited, after);
  return sendFirst(batch, after);
}

/** Whether the change takes back an unsent delete of a parent. */
export function undoesDelete(batch: Batch, { key, before, after }: RowChange): boolean {
  const table = batch.store.tables.get(key.collection);
  return (
    before?.text === null &&
    before.queued !== null &&
    isVisible(after) &&
    !!table &&
    bindingChildren(table).length > 0
  );
}

/** The child shows the server's copy again. The edits that it had besides go on top of that. */
async function editAgain(batch: Batch, row: VisibleRow, base: Copy | null, was: Copy): Promise<void> {
  const { id, collection, space } = row;
  const { codec } = batch.store.tables.get(collection)!;
  const keys = await batch.store.keys(space);
  const [from, mine, theirs] = [base, was, row].map((copy) =>
    isLive(copy) ? codec.read(id, copy, keys) : undefined,
  );
  const { fields, clashes } = mergeSides(codec, { base: from ?? null, mine: mine!, theirs: theirs! });
  if (clashes.length > 0) logConflict(batch, row, 'resolved', { base, mine: was, theirs: row });
  if (sameValue(fields, theirs!.stored)) return;
  edit(batch, row, row, codec.write(id, mergedCopy(codec, id, fields, mine!, theirs!), keys));
}

async function bringBack(
  batch: Batch,
  { key, parent, link, was, base }: Follower,
  row: Row | undefined,
): Promise<void> {
  const table = batch.store.tables.get(key.collection);
  const relation = table && edgeNamed(table, link)?.link;
  if (!relation) return;
  await assertWritable(batch.store, key.space);
  if (!isVisible(row)) {
    const cause = causeOf(batch.store, row);
    if (was && (!row || cause === 'cascade' || cause === 'orphaned')) await writeAgain(batch, key, row, was);
  } else if (was) {
    // A row that is unsent has come back by the user's own hand, with those edits.
    if (base !== undefined && !hasUnsentEdit(row)) await editAgain(batch, row, base, was);
  } else {
    const relink = (record: Fields): Fields => {
      const ids = parentIdsOf(relation, record);
      if (relation.many ? ids.includes(parent.id) : ids.length > 0) return {};
      return patchAt(record, relation.by.keys, relation.many ? [...ids, parent.id] : parent.id);
    };
    await new Patcher(batch, table).patch(row, relink, 'stored');
  }
}

async function rowsAt(batch: Batch, keys: readonly RowKey[]): Promise<Map<string, Row | undefined>> {
  const rows = new Map<string, Row | undefined>();
  for (const space of new Set(keys.map((key) => key.space))) {
    const inSpace = keys.filter((key) => key.space === space);
    (await batch.rows(space, inSpace)).forEach((row, at) => rows.set(placeOf(inSpace[at]!), row));
  }
  return rows;
}

/**
 * Brings back what went with the `revived` parents, or with one that an edit of this device has kept from being deleted.
 * With `pulled`, it also forgets the children of the parents that are gone for good.
 */
export async function settleFollowers(
  batch: Batch,
  revived: readonly RowKey[],
  pulled: boolean,
): Promise<void> {
  const followers = await readFollowers(batch.store);
  const stored = await rowsAt(
    batch,
    followers.flatMap(({ key, parent }) => [key, parent]),
  );
  const now = (key: RowKey): Row | undefined =>
    (batch.changeOf(key) ?? { after: stored.get(placeOf(key)) }).after;
  const byParent = new Map<string, Follower[]>();
  for (const follower of followers) {
    const place = placeOf(follower.parent);
    (byParent.get(place) ?? byParent.set(place, []).get(place)!).push(follower);
  }
  const isSaved = ({ own, key, parent }: Follower): boolean => {
    const [row, child] = [now(parent), now(key)];
    return (
      !own &&
      isVisible(row) &&
      row.own &&
      row.held === null &&
      !isVisible(child) &&
      (hasUnsentEdit(row) || row.seq > (child?.seq ?? 0))
    );
  };

  // A Set's iterator also visits what is added on the way.
  const done = new Set([
    ...revived.flatMap((key) => byParent.get(placeOf(key)) ?? []),
    ...(pulled ? followers.filter(isSaved) : []),
  ]);
  for (const follower of done) {
    const { key, was, base = null } = follower;
    await batch
      .attempt(() => bringBack(batch, follower, now(key)))
      .catch((error: unknown) => {
        refusalOf(error);
        if (was)
          logConflict(
            batch,
            key,
            'resolved',
            { base, mine: was, theirs: now(key) ?? null },
            { unshared: true },
          );
      });
    if (was && isVisible(now(key))) for (const next of byParent.get(placeOf(key)) ?? []) done.add(next);
  }

  const isSettled = (row: Row | undefined): boolean => !row || row.queued === null;
  // What waits: a parent whose delete is unsent, one whose delete has yet to arrive, and all that went with those.
  const waiting = new Set(
    followers.filter((follower) => {
      const parent = now(follower.parent);
      return (
        !done.has(follower) &&
        (!pulled ||
          !isSettled(parent) ||
          (!follower.own && isVisible(parent) && !isVisible(now(follower.key))))
      );
    }),
  );
  for (const { key, was } of waiting)
    if (was) for (const next of byParent.get(placeOf(key)) ?? []) if (!done.has(next)) waiting.add(next);
  // A child with several parents waits for none of them once one is gone.
  const gone = new Set(followers.flatMap((each) => (waiting.has(each) || each.own ? [] : placeOf(each.key))));
  dropFollowers(
    batch,
    followers.filter((each) => !waiting.has(each) || (!each.own && gone.has(placeOf(each.key)))),
  );
}
