import { HaversackError } from '../../errors.ts';
import type { Schema } from '../../schema/define-schema.ts';
import { parentIdsOf } from '../../schema/relations.ts';
import { withoutParents } from '../../store/integrity/cascade.ts';
import { namesOneOf } from '../../store/query/condition.ts';
import { bindingChildren, type Edge, type Table } from '../../store/records/table.ts';
import type { Cause } from '../../protocol/marks.ts';
import type { ServiceContext } from '../service/context.ts';
import type { Draft } from './draft.ts';
import { Finder } from './query/finder.ts';
import { plan } from './query/plan.ts';
import { RecordWriter } from './record-writer.ts';
import type { SeenRecord } from './see-copy.ts';
import { tombstoneOf } from './tombstone.ts';

/** Deletes a record, and applies `onDelete` to its children in the same space, and to theirs. */
export async function deleteRecord(
  context: ServiceContext,
  schema: Schema,
  draft: Draft,
  table: Table,
  id: string,
): Promise<void> {
  const most = context.limits.transactionRecords;
  let room = most;
  const later: [Edge, string[]][] = [];

  function childrenOf(edge: Edge, parents: readonly string[], limit: number): Promise<SeenRecord[]> {
    const search = { ...plan(edge.target, 'find', { limit }), conditions: [namesOneOf(edge, parents)] };
    return new Finder(context, schema, draft, search).find();
  }

  async function followers(edge: Edge, parents: readonly string[]): Promise<string[]> {
    const children = await childrenOf(edge, parents, room);
    if ((room -= children.length) > 0) return children.map((child) => child.id);
    const message = `Deleting "${table.name}" record "${id}" would change more than ${most} records. Delete or change its "${edge.target.name}" records first; nothing was changed.`;
    throw new HaversackError('too-large', message);
  }

  async function remove(from: Table, ids: readonly string[], cause?: Cause): Promise<void> {
    const gone: string[] = [];
    for (const each of ids) {
      const before = await draft.copyOf(from.name, each);
      if (!before?.data) continue;
      draft.put(before, tombstoneOf(before, schema.version, cause));
      gone.push(each);
    }
    for (const edge of gone.length > 0 ? bindingChildren(from) : []) {
      if (edge.link.onDelete === 'cascade') await remove(edge.target, await followers(edge, gone), 'cascade');
      else later.push([edge, gone]);
    }
  }

  async function clear(edge: Edge, parents: readonly string[]): Promise<void> {
    const writer = new RecordWriter(context, schema, draft, edge.target);
    const gone = new Set(parents);
    for (const child of await followers(edge, parents))
      await writer.update(child, (record) => withoutParents(edge, record, gone));
  }

  async function refuse(edge: Edge, parents: readonly string[]): Promise<void> {
    const [child] = await childrenOf(edge, parents, 1);
    if (!child) return;
    const { link } = edge;
    const parent = parentIdsOf(link, child).find((each) => parents.includes(each));
    const message = `"${link.parent}" record "${parent}" cannot be deleted while "${link.child}" record "${child.id}" refers to it by "${link.by.name}". Delete or change such records first; nothing was changed.`;
    throw new HaversackError('in-use', message);
  }

  // As on a device, a delete that bears on no child has no mark.
  if (bindingChildren(table).length === 0) return remove(table, [id]);
  await draft.attempt(async () => {
    await remove(table, [id], 'deleted');
    // These come last, since the child may have gone by another relation.
    for (const [edge, parents] of later)
      await (edge.link.onDelete === 'clear' ? clear : refuse)(edge, parents);
  });
}
