import { HaversackError, messageOf } from '../../errors.ts';
import { withGapsFilled } from '../../schema/defaults.ts';
import { stepsAfter } from '../../schema/migrate.ts';
import { type Fields, sameValue } from '../../schema/values.ts';
import { type Content, contentOf, type Copy, needsKey, plainContent } from '../codec/copy.ts';
import { isLive, type RecordCodec } from '../codec/record-codec.ts';
import type { Keys } from '../codec/sealing.ts';
import type { Batch } from '../commit/batch.ts';
import { keysBySpace } from '../commit/store-context.ts';
import type { Store } from '../commit/store.ts';
import { notePastDeletions } from '../ledger/deletions.ts';
import { namesInPush } from '../ledger/pushes.ts';
import { hasUnsentEdit, nameOf, type Row, viewOf } from '../records/row.ts';
import type { Scan } from '../records/scan.ts';
import { bindingParents } from '../records/table.ts';
import { queuedUnedited } from './local-edit.ts';

// A view is derived from its copy again when the schema changes, or a key arrives.

export interface Review {
  /** The rows arrived while their collection was unknown. */
  readonly unchecked?: boolean;
  /** The schema version that their views were made for. */
  readonly viewsAt?: number;
}

function reviewed(codec: RecordCodec, row: Row, keys: Keys, unchecked: boolean, migrating: boolean): Content {
  const shown = row.aside === null && !(unchecked && row.queued === null);
  const ownWork = hasUnsentEdit(row) && row.own;
  const admission = { previous: row.aside === null ? viewOf(row) : null, trusted: shown || ownWork };
  if (!shown) return codec.admit(row.id, row, keys, admission);
  try {
    return codec.derive(row.id, row, keys, admission);
  } catch (cause) {
    if (migrating && !needsKey(row)) {
      const message = `Could not migrate "${row.collection}" record "${row.id}", so nothing was changed. ${messageOf(cause)}`;
      throw new HaversackError('migration-failed', message, { cause });
    }
    // A rule was tightened with no migration. Unsent work stays in sight, for the user to mend.
    return ownWork
      ? { ...contentOf(row), needs: 'check' }
      : { ...plainContent(row), aside: messageOf(cause) };
  }
}

/**
 * A migration may count on what the app before showed and no copy holds. Where its defaults make a difference, the
 * row takes them in, and is queued so that devices that never saw them agree.
 */
function withSeenDefaults(batch: Batch, codec: RecordCodec, row: Row, keys: Keys, version: number): Row {
  const { id, view } = row;
  if (!isLive(row) || view === null) return row;
  const seenOf = (copy: Copy): Fields | undefined => {
    const content = codec.admit(id, copy, keys, { previous: view, trusted: true });
    return content.aside === null
      ? codec.show(id, content.view ?? content.text!, keys, 'if-possible')
      : undefined;
  };
  try {
    const queued = row.queued === null ? queuedUnedited(batch, row) : row;
    const [filled, base] = codec.asSeenAt(version, id, { ...row, view }, queued.base, keys);
    const [bare, withThem] = [seenOf(row), seenOf(filled)];
    if (withThem && !sameValue(bare, withThem)) return { ...queued, ...filled, base };
    // It takes only a value that was coerced, or a fallback. That opens the database, and is not for the server.
    return bare ? row : { ...row, text: view, view: null, schema: version };
  } catch {
    // Its key is missing, or a migration fails. The review finds that out again, and knows what to do.
    return row;
  }
}

/** A record that has never left the device has no other copy to agree with. It takes its defaults in for good, as at an insert. */
function withDefaultsKept(codec: RecordCodec, id: string, content: Content, keys: Keys): Content {
  if (!isLive(content) || content.view === null || needsKey(content) || content.needs === 'check')
    return content;
  const { stored, seen, secrets } = codec.read(id, content, keys);
  const filled = withGapsFilled(stored, seen);
  const opened = { stored: filled, seen: sameValue(filled, seen) ? filled : seen, secrets };
  try {
    return { ...content, ...codec.write(id, opened, keys), schema: codec.versionRead(content) };
  } catch {
    // With them it would be too large to upload.
    return content;
  }
}

/** A batch holds this many rows, or characters of them, in memory. The rest is spilled. */
const [HELD_ROWS, HELD_TEXT] = [300, 2 * 1024 * 1024];
/** Few enough to be garbage before the collector takes them for long-lived. */
const PAGE_ROWS = 150;

/** Puts each row whose view changes into the batch; in a rebuild, every row. True if any of those has a view of its own. */
export async function reviewRows(
  batch: Batch,
  scan: Scan,
  { unchecked = false, viewsAt }: Review = {},
): Promise<boolean> {
  const { store } = batch;
  const keysOf = keysBySpace(store);
  const inPushes = new Map<string, Set<string>>();
  const neverLeft = async (row: Row): Promise<boolean> => {
    if (row.rev !== null || row.base !== null || row.lost) return false;
    if (!inPushes.has(row.space)) inPushes.set(row.space, await namesInPush(store, row.space));
    return !inPushes.get(row.space)!.has(nameOf(row));
  };
  const parents = new Set<string>();
  let [derived, text] = [false, 0];
  for (let page; (page = await scan.next(PAGE_ROWS));) {
    const part = batch.changes.length < HELD_ROWS && text < HELD_TEXT ? batch : batch.part();
    for (const values of page) {
      const before = store.records.codec.row(values);
      const codec = store.tables.get(before.collection)?.codec;
      if (!codec) continue;
      const keys = codec.locks(before.text) ? await keysOf(before.space) : undefined;
      const migrating =
        viewsAt !== undefined && stepsAfter(store.schema, before.collection, viewsAt).length > 0;
      const row = migrating ? withSeenDefaults(batch, codec, before, keys, viewsAt) : before;
      let content = reviewed(codec, row, keys, unchecked, migrating);
      if (content.view !== null && (await neverLeft(row)))
        content = withDefaultsKept(codec, row.id, content, keys);
      // Two connections may word the same refusal differently, and must not take turns at it.
      const stillAside = before.aside !== null && content.aside !== null && content.needs === before.needs;
      if (!batch.rebuild && (stillAside || sameValue(content, contentOf(before)))) continue;
      part.put(before, { ...row, ...content });
      derived ||= content.view !== null;
      text += before.text?.length ?? 0;
      if (content.aside === before.aside) continue;
      batch.topics.add('set-aside');
      for (const { link } of bindingParents(store.tables.get(row.collection)!)) parents.add(link.parent);
    }
    if (part !== batch) await batch.spill(part);
  }
  // A child that was hidden may have missed its parent's delete.
  if (parents.size > 0) notePastDeletions(batch, [...parents]);
  return derived;
}

/** Reads the rows that waited for a key which is now at hand. */
export async function unlockRows(store: Store): Promise<void> {
  if (!store.hasKeys) return;
  for (const [space, keyId] of await store.records.missingKeys()) {
    if (!(await store.keys(space))?.has(keyId)) continue;
    await store.write('remote', (batch) => {
      // A live query that failed for want of the key must run again, though its rows may look the same.
      batch.sweeping = true;
      batch.topics.add('conflicts').add('rejections');
      return reviewRows(batch, store.records.scanNeeding(`key ${keyId}`, space));
    });
  }
}

/** Another connection may have set aside, by narrower rules, what this one accepts. */
export async function reviewSetAside(store: Store): Promise<void> {
  for (const [name, aside] of await store.records.unusual([...store.tables.keys()]))
    if (aside) await store.write('remote', (batch) => reviewRows(batch, store.records.scanSetAside(name)));
}
