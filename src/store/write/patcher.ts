import { HaversackError } from '../../errors.ts';
import { PERSONAL_SPACE } from '../../protocol/space-id.ts';
import type { CollectionDefinition } from '../../schema/collection.ts';
import { Container } from '../../schema/container.ts';
import { fieldPath, patchAt } from '../../schema/field-paths.ts';
import { checkInputSize } from '../../schema/input-size.ts';
import { copyValue, type Fields, has, isPlainObject, own, sameValue, without } from '../../schema/values.ts';
import { type Keys, sealedIn } from '../codec/sealing.ts';
import type { Batch } from '../commit/batch.ts';
import { keysBySpace, type StoreContext } from '../commit/store-context.ts';
import { assertWritable } from '../ledger/space-table.ts';
import { type StoredRecord, toFound } from '../query/found.ts';
import type { VisibleRow } from '../query/row-lookup.ts';
import { isSyncFacts } from '../query/sync-facts.ts';
import type { Edge, Table } from '../records/table.ts';
import { edit } from './local-edit.ts';

/** The fields to change, or a function that gives them for the record as it is. */
export type Patch = Fields | ((record: StoredRecord) => unknown);

export function invalid(path: string, message: string): HaversackError {
  return new HaversackError('validation', message, { issues: [{ path, message }] });
}

export function checkObject(value: unknown, what: string): asserts value is Fields {
  if (!isPlainObject(value)) throw invalid('', `${what} must be a plain object.`);
}

/** A write through a relation would be dropped in silence, so only what a query could have put there passes. */
function checkIncluded({ name: collection }: Table, { name, link, up }: Edge, input: Fields): void {
  const value = name === undefined ? undefined : own(input, name);
  if (value === undefined) return;
  const records: unknown[] = value === null ? [] : [value].flat();
  const asRead = records.every((record) => isPlainObject(record) && typeof record.id === 'string');
  const named = !up || records.length === 0 || has(input, link.by.keys[0]!);
  if (
    asRead &&
    named &&
    (has(input, 'id') || (up && has(input, link.by.keys[0]!)) || Object.keys(input).length > 1)
  )
    return;
  const cure = up ? `Set "${link.by.name}"` : `Write to "${link.child}"`;
  throw invalid(name!, `"${name}" is a relation of "${collection}", and cannot be written. ${cure} instead.`);
}

/** A key such as 'address.city' changes that one value. */
export function withPathsSet({ schema }: CollectionDefinition, patch: Fields, record: Fields): Fields {
  let fields = patch;
  for (const name of Object.keys(patch)) {
    const keys =
      name.includes('.') && !new Container(schema, record).knows(name) && fieldPath(schema, name)?.keys;
    if (keys)
      fields = { ...without(fields, [name]), ...patchAt({ ...record, ...fields }, keys, patch[name]) };
  }
  return fields;
}

/** What the app passed to a write, without what a query had included in it. Refuses it if it is too large. */
export function takeInput(
  { limits }: Pick<StoreContext, 'limits'>,
  table: Table,
  id: string,
  input: Fields,
): Fields {
  const { name, parents, children, codec } = table;
  const { schema } = codec.definition;
  const included =
    parents.length + children.length > 0
      ? ['_count', ...[...parents, ...children].flatMap((edge) => edge.name ?? [])]
      : [];
  if (input._sync !== undefined && isSyncFacts(input._sync)) included.push('_sync');
  const extra = included.filter((key) => has(input, key) && !has(schema.shape, key));
  for (const edge of extra.length > 0 ? [...parents, ...children] : []) checkIncluded(table, edge, input);
  const fields = extra.length > 0 ? without(input, extra) : input;
  checkInputSize(fields, schema, limits, `"${name}" record "${id}"`);
  return fields;
}

/** Runs at the call, so that the app may reuse its object while the write waits its turn. */
export function takePatch(store: StoreContext, table: Table, id: string, patch: unknown): Patch {
  if (typeof patch === 'function') return patch as Patch;
  checkObject(patch, 'A patch');
  return { ...takeInput(store, table, id, patch) };
}

/** Changes records of one collection, asking for each space's role and keys once. */
export class Patcher {
  private readonly batch: Batch;
  private readonly table: Table;
  private readonly writable = new Set([PERSONAL_SPACE]);
  private readonly keysOf: (space: string) => Promise<Keys>;

  constructor(batch: Batch, table: Table) {
    this.batch = batch;
    this.table = table;
    this.keysOf = keysBySpace(batch.store);
  }

  async checkWritable(space: string): Promise<void> {
    if (!this.writable.has(space)) await assertWritable(this.batch.store, space);
    this.writable.add(space);
  }

  /** With `unlessSame`, nothing is written if that form of the record stays as it is. */
  async patch(before: VisibleRow, patch: Patch, unlessSame?: 'stored' | 'seen'): Promise<StoredRecord> {
    const { codec } = this.table;
    const { id, space } = before;
    if (!this.writable.has(space)) await this.checkWritable(space);
    const keys = codec.locks(before.text) ? await this.keysOf(space) : undefined;
    const opened = codec.read(id, before, keys);
    const fields =
      typeof patch === 'function'
        ? this.answer(id, patch(toFound(space, id, copyValue(codec.forApp(opened))).record))
        : patch;
    if (fields.id !== undefined && fields.id !== id)
      throw invalid('id', 'An id cannot change. Insert a new record instead.');
    const changes = withPathsSet(
      codec.definition,
      keys ? without(fields, sealedIn(fields)) : fields,
      opened.seen,
    );
    const after = { ...codec.validator.patched(id, opened, changes), secrets: opened.secrets };
    if (!unlessSame || !sameValue(after[unlessSame], opened[unlessSame]))
      edit(this.batch, before, before, codec.write(id, after, keys));
    return toFound(space, id, codec.forApp(after)).record;
  }

  private answer(id: string, patch: unknown): Fields {
    if (patch instanceof Promise) {
      patch.catch(() => {});
      throw invalid(
        '',
        'An update function cannot be async. To wait between a read and a write, use db.transaction.',
      );
    }
    checkObject(patch, 'What an update function returns');
    return takeInput(this.batch.store, this.table, id, patch);
  }
}
