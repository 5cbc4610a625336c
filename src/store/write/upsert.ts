import { HaversackError } from '../../errors.ts';
import { PERSONAL_SPACE } from '../../protocol/space-id.ts';
import { fieldPath, valueAt } from '../../schema/field-paths.ts';
import { parentIdsOf } from '../../schema/relations.ts';
import { type UniqueKey, uniqueKeyWith } from '../../schema/unique-keys.ts';
import { type Fields, without } from '../../schema/values.ts';
import type { Batch } from '../commit/batch.ts';
import type { StoreContext } from '../commit/store-context.ts';
import { type StoredRecord, theOne } from '../query/found.ts';
import { fieldsOf, holdersOf, type VisibleRow } from '../query/row-lookup.ts';
import { isVisible } from '../records/row.ts';
import type { Table } from '../records/table.ts';
import { parentSpacesOf } from './homes.ts';
import { checkObject, invalid, Patcher, takeInput } from './patcher.ts';
import { checkNewId, type Draft, Writer } from './writer.ts';

/** A record to insert or update, and what tells which. */
export interface Upsert {
  readonly fields: Fields;
  readonly key: UniqueKey | undefined;
  /** Its id, or its key's text. */
  readonly match: string;
}

/** The entry of `unique` that `by` names. Undefined for the id. */
export function uniqueEntry({ name, codec }: Table, by: unknown): readonly string[] | undefined {
  if (by === undefined || (Array.isArray(by) && by.length === 1 && by[0] === 'id')) return undefined;
  const { unique = [] } = codec.definition;
  const entry = unique.find(
    (fields) =>
      Array.isArray(by) && fields.length === by.length && fields.every((field) => by.includes(field)),
  );
  if (entry) return entry;
  const message = `by must list the fields of a unique key of "${name}", which has ${JSON.stringify(unique)}. Add it to the collection's unique option.`;
  throw new HaversackError('invalid-argument', message);
}

/** The key as it would be stored: trimmed, say, or filled in with its default. */
export function keyIn({ codec }: Table, entry: readonly string[], fields: Fields): UniqueKey {
  const values = entry.map((name) => {
    const { keys, parts } = fieldPath(codec.definition.schema, name)!;
    const given = valueAt(fields, keys);
    const parsed = parts.map((part) => part!.safeParse(given)).find(({ success }) => success)?.data;
    if (parsed === undefined || parsed === null)
      throw invalid(name, `To match by "${name}", give it a valid value.`);
    return parsed;
  });
  return uniqueKeyWith(entry, values);
}

/** Runs at the call, so that the app may reuse its object while the write waits its turn. */
export function takeUpsert(
  store: StoreContext,
  table: Table,
  input: unknown,
  by: readonly string[] | undefined,
): Upsert {
  checkObject(input, 'A record');
  const id = input.id === undefined ? store.random.uuid() : input.id;
  checkNewId(id);
  const fields = { ...takeInput(store, table, id, input), id };
  const key = by && keyIn(table, by, fields);
  return { fields, key, match: key?.text ?? id };
}

/** The upserts that mean one record, as one. */
interface Joined extends Upsert {
  fields: Fields;
  /** The space of the parent that they name, if they match by a key and were given no space. */
  home: string | undefined;
  /** Their places in the list. */
  readonly indexes: number[];
}

/** A key is unique within a space, so equal keys under parents of different spaces are different records. */
async function joined(
  batch: Batch,
  table: Table,
  upserts: readonly Upsert[],
  space?: string,
): Promise<Joined[]> {
  const homes =
    upserts[0]?.key && space === undefined
      ? await parentSpacesOf(
          batch,
          table,
          upserts.map(({ fields }) => ({ id: fields.id as string, fields })),
        )
      : [];
  const byMatch = new Map<string, Joined[]>();
  for (const [index, upsert] of upserts.entries()) {
    const home = homes[index];
    const alike = byMatch.get(upsert.match) ?? byMatch.set(upsert.match, []).get(upsert.match)!;
    if (!home && alike.length > 1) throw ambiguous(table, upsert.key!);
    const earlier = alike.find((each) => !home || !each.home || each.home === home);
    if (!earlier) alike.push({ ...upsert, home, indexes: [index] });
    else {
      earlier.fields = { ...earlier.fields, ...upsert.fields, id: earlier.fields.id };
      earlier.home ??= home;
      earlier.indexes.push(index);
    }
  }
  return [...byMatch.values()].flat();
}

function ambiguous({ name }: Table, key: UniqueKey): HaversackError {
  const message = `Several "${name}" records have that ${key.fields.join(' and ')}. Pass { space } if they are in different spaces; db.check() lists those in one.`;
  return new HaversackError('ambiguous-id', message);
}

/** Whether the row has every parent that `fields` name. */
function hasParentsOf({ parents }: Table, row: VisibleRow, fields: Fields): boolean {
  return parents.every(
    ({ link }) =>
      link.many || parentIdsOf(link, fields).every((id) => parentIdsOf(link, fieldsOf(row)).includes(id)),
  );
}

/** With a key in several spaces, the one where the record would be inserted is meant. */
function meant(
  table: Table,
  { key, fields, match, home }: Joined,
  rows: VisibleRow[],
): VisibleRow | undefined {
  if (!key) return theOne(table, match, rows);
  const near = rows.filter((row) => !home || row.space === home || hasParentsOf(table, row, fields));
  if (near.length < 2) return near[0];
  const [only, another] = near.filter(({ space }) => space === (home ?? PERSONAL_SPACE));
  if (only && !another) return only;
  throw ambiguous(table, key);
}

/** Records that match each other apply in turn. `at` says which of them an error is about. */
export function upsertAll(
  batch: Batch,
  table: Table,
  upserts: readonly Upsert[],
  space: string | undefined,
  at: (error: unknown, index: number) => unknown,
): Promise<StoredRecord[]> {
  const [writer, patcher] = [new Writer(batch.store, table), new Patcher(batch, table)];
  return batch.attempt(async () => {
    const all = await joined(batch, table, upserts, space);
    const existing = upserts[0]?.key
      ? await holdersOf(
          batch,
          table,
          all.map(({ key }) => key!),
        )
      : await batch.rowsById(
          table.name,
          all.map(({ match }) => match),
        );
    const records = new Array<StoredRecord>(upserts.length);
    const give = ({ indexes }: Joined, record: StoredRecord): void =>
      indexes.forEach((index) => (records[index] = record));
    const drafts = new Map<Joined, Draft>();
    for (const upsert of all) {
      const { match, fields, indexes } = upsert;
      const rows = (existing.get(match) ?? [])
        .map((row) => batch.latest(row))
        .filter(isVisible)
        .filter((row) => space === undefined || row.space === space);
      try {
        const row = meant(table, upsert, rows);
        if (!row) drafts.set(upsert, writer.draft(fields));
        else give(upsert, await patcher.patch(row, without(fields, ['id']), 'seen'));
      } catch (error) {
        throw at(error, indexes[indexes.length - 1]!);
      }
    }
    const inserted = drafts.size > 0 ? await writer.insert(batch, [...drafts.values()], space) : [];
    [...drafts.keys()].forEach((upsert, index) => give(upsert, inserted[index]!));
    return records;
  });
}
