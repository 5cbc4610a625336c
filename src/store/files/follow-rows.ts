import { filesOf } from '../../schema/file-field.ts';
import { needsKey } from '../codec/copy.ts';
import type { Keys } from '../codec/sealing.ts';
import type { Batch } from '../commit/batch.ts';
import { keysBySpace } from '../commit/store-context.ts';
import { isVisible, type Row, type RowChange, viewOf } from '../records/row.ts';
import { markBlobsUsed } from './blobs.ts';
import { addHomes, doubtHomes, type NewHome, releaseHomes } from './homes.ts';
import { fileNamed, type RowLinks, writeLinks } from './links.ts';
import { mayHoldFiles, type Mentions, mentionsOf, UNREAD } from './mentions.ts';

const TRUSTED_MS = 24 * 60 * 60_000;

/** A row that is moving has handed its files over to its copy. */
const currentText = (row: Row | undefined): string | null => (row?.movedTo === null ? row.text : null);

function confirmedText(row: Row | undefined): string | null {
  if (!row || row.rev === null || row.movedTo !== null) return null;
  return row.queued === null ? row.text : (row.base?.text ?? null);
}

function eagerFiles({ store }: Batch, row: Row | undefined, keys: Keys): Set<string> {
  const codec = row && store.tables.get(row.collection)?.codec;
  if (!codec || !isVisible(row)) return new Set();
  try {
    const files = filesOf(codec.definition.schema, codec.show(row.id, viewOf(row), keys));
    return new Set(files.filter(([, field]) => field.download === 'always').map(([{ id }]) => id));
  } catch {
    // Its key is missing. The row is followed again when that comes.
    return new Set();
  }
}

const sameNames = (a: Mentions, b: Mentions): boolean =>
  a.size === b.size && [...a.keys()].every((name) => b.has(name));

function bearsOnFiles({ store }: Batch, { key, before, after }: RowChange): boolean {
  const [was, is] = [before, after].map((row) => [currentText(row), confirmedText(row)]);
  const same =
    was![0] === is![0] &&
    was![1] === is![1] &&
    before?.needs === after?.needs &&
    before?.aside === after?.aside;
  return !same && [...was!, ...is!].some((text) => mayHoldFiles(store, key.collection, text));
}

/** Brings links and homes in line with changes to rows. Gives the files that the rows now refer to. */
export async function followRows(batch: Batch, changes: readonly RowChange[]): Promise<string[]> {
  const { store } = batch;
  const keysOf = keysBySpace(store);
  const links: RowLinks[] = [];
  const homes: NewHome[] = [];
  const released: { space: string; name: string; moved: boolean }[] = [];
  const resealed: { space: string; name: string }[] = [];
  for (const { key, before, after } of changes.filter((change) => bearsOnFiles(batch, change))) {
    const { space } = key;
    const keys = await keysOf(space);
    const read = async (text: string | null): Promise<Mentions> => {
      const found = mentionsOf(store, key, text, keys);
      for (const [name, { file, sealed }] of found)
        if (file === null && name !== UNREAD)
          found.set(name, { file: (await fileNamed(store, name)) ?? null, sealed });
      return found;
    };
    const [had, wrote] = [await read(confirmedText(before)), await read(currentText(before))];
    const [confirmed, current] = [await read(confirmedText(after)), await read(currentText(after))];
    // If a later version encrypted the field, the copy that this edit replaced may have held the file in plain.
    if (store.schema.version > 1 && before && before.queued !== null && after?.rev !== before.rev)
      for (const [name, { sealed }] of confirmed) if (sealed && had.has(name)) resealed.push({ space, name });
    // A row that could not be read until now has its files for the first time.
    const unlocked = !!before && (needsKey(before) || before.aside !== null);
    if (!unlocked && sameNames(had, confirmed) && sameNames(wrote, current)) continue;
    links.push({ key, confirmed, current });

    const fresh = [...confirmed].filter(([name]) => unlocked || !had.has(name));
    const eager = fresh.length > 0 ? eagerFiles(batch, after, keys) : undefined;
    for (const [name, { file, sealed }] of fresh) {
      const own = !!before?.own && !before.lost && wrote.has(name) && !had.has(name);
      if (file !== null) homes.push({ space, name, file, sealed, own, wanted: eager!.has(file) });
    }
    // Clean-up drops a cached row whose record is still there.
    for (const name of after ? had.keys() : [])
      if (!confirmed.has(name)) released.push({ space, name, moved: after!.movedTo !== null });
  }
  doubtHomes(batch, resealed, batch.now, TRUSTED_MS);
  if (links.length === 0) return [];

  const files = links.flatMap(({ confirmed, current }) =>
    [...confirmed.values(), ...current.values()].flatMap(({ file }) => file ?? []),
  );
  writeLinks(batch, links);
  addHomes(batch, homes, batch.now);
  releaseHomes(batch, released);
  markBlobsUsed(batch, files);
  batch.topics.add('files');
  return files;
}

/** For rows whose links may be missing or incomplete. */
export function relinkRows(batch: Batch, rows: readonly Row[]): Promise<string[]> {
  return followRows(
    batch,
    rows.map((row) => ({ key: row, before: undefined, after: row })),
  );
}
