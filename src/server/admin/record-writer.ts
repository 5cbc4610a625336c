import { HaversackError } from '../../errors.ts';
import type { RecordCopy } from '../../protocol/wire.ts';
import type { Schema } from '../../schema/define-schema.ts';
import { decodeFields, encodeFields } from '../../schema/encoding.ts';
import { checkRecordSize } from '../../schema/input-size.ts';
import { migrate } from '../../schema/migrate.ts';
import { parentIdsOf } from '../../schema/relations.ts';
import type { UniqueKey } from '../../schema/unique-keys.ts';
import { copyValue, type Fields, sameValue, without } from '../../schema/values.ts';
import { bindingParents, type Table } from '../../store/records/table.ts';
import { checkObject, invalid, type Patch, takeInput } from '../../store/write/patcher.ts';
import type { ServiceContext } from '../service/context.ts';
import type { Draft } from './draft.ts';
import { createdFields, patchedFields } from './edit-fields.ts';
import { Finder } from './query/finder.ts';
import { plan } from './query/plan.ts';
import { requireVisible, type SeenRecord } from './see-copy.ts';
import { isDeleted } from './tombstone.ts';

/** One collection's inserts and updates. Each checks everything before it changes the draft. */
export class RecordWriter {
  private readonly context: ServiceContext;
  private readonly schema: Schema;
  private readonly draft: Draft;
  private readonly table: Table;

  constructor(context: ServiceContext, schema: Schema, draft: Draft, table: Table) {
    this.context = context;
    this.schema = schema;
    this.draft = draft;
    this.table = table;
  }

  async insert(id: string, input: Fields): Promise<SeenRecord> {
    const { table } = this;
    const fields = createdFields(table, id, input);
    const before = await this.draft.copyOf(table.name, id);
    if (before?.data) {
      const message = `"${table.name}" already has a record "${id}". Use update, or another id.`;
      throw new HaversackError('already-exists', message);
    }
    return this.write(id, before, {}, fields);
  }

  /** With `unlessSame`, nothing is written if the record looks the same afterwards. */
  async update(id: string, patch: Patch, unlessSame = false): Promise<SeenRecord> {
    const { table } = this;
    const before = await this.draft.copyOf(table.name, id);
    if (!before?.data) throw new HaversackError('not-found', `"${table.name}" has no record "${id}".`);
    const seen = requireVisible(table, { ...before, data: before.data });
    const fields = typeof patch === 'function' ? this.answer(id, patch(copyValue(seen))) : patch;
    if (fields.id !== undefined && fields.id !== id)
      throw invalid('id', 'An id cannot change. Insert a new record instead.');
    const stored = migrate(this.schema, table.name, id, decodeFields(before.data), before.schema);
    const after = patchedFields(table, id, { stored, seen }, fields);
    return unlessSame && sameValue(after.seen, seen) ? seen : this.write(id, before, seen, after.stored);
  }

  async upsert(id: string, input: Fields, key: UniqueKey | undefined): Promise<SeenRecord> {
    const existing = key
      ? await this.holderOf(key)
      : (await this.draft.copyOf(this.table.name, id))?.data && id;
    return existing ? this.update(existing, without(input, ['id']), true) : this.insert(id, input);
  }

  private async holderOf({ fields, values }: UniqueKey): Promise<string | undefined> {
    const where = Object.fromEntries(fields.map((field, at) => [field, { eq: values[at] }]));
    const search = plan(this.table, 'find', { where, limit: 2 });
    const [holder, another] = await new Finder(this.context, this.schema, this.draft, search).find();
    if (!another) return holder?.id;
    const message = `Several "${this.table.name}" records have that ${fields.join(' and ')}. Match by id instead.`;
    throw new HaversackError('ambiguous-id', message);
  }

  private answer(id: string, patch: unknown): Fields {
    if (patch instanceof Promise) {
      patch.catch(() => {});
      throw invalid('', 'An update function cannot be async. To wait after a read, use a transaction.');
    }
    checkObject(patch, 'What an update function returns');
    return takeInput(this.context, this.table, id, patch);
  }

  private async write(
    id: string,
    before: RecordCopy | undefined,
    was: Fields,
    fields: Fields,
  ): Promise<SeenRecord> {
    const { table, context } = this;
    const data = encodeFields(fields, context.limits.recordDepth);
    checkRecordSize(data, context.limits, `"${table.name}" record "${id}"`);
    const version = (before?.version ?? 0) + 1;
    const after = { collection: table.name, id, data, version, schema: this.schema.version };
    const seen = requireVisible(table, after);
    await this.checkParents(was, seen);
    this.draft.put(before, after);
    return seen;
  }

  private async checkParents(before: Fields, after: SeenRecord): Promise<void> {
    for (const { link } of bindingParents(this.table)) {
      const named = new Set(parentIdsOf(link, before));
      for (const id of parentIdsOf(link, after).filter((each) => !named.has(each))) {
        const parent = await this.draft.copyOf(link.parent, id);
        if (!parent || !isDeleted(parent)) continue;
        const message = `"${link.child}" record "${after.id}" names "${link.parent}" record "${id}", which was deleted.`;
        throw new HaversackError('not-found', message);
      }
    }
  }
}
