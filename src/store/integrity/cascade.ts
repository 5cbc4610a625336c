import { HaversackError } from '../../errors.ts';
import { patchAt, valueAt } from '../../schema/field-paths.ts';
import { emptyValueOf, type OnDelete } from '../../schema/relations.ts';
import type { Fields } from '../../schema/values.ts';
import type { Batch } from '../commit/batch.ts';
import { closeConflict } from '../ledger/logs.ts';
import { readSpaces } from '../ledger/space-table.ts';
import type { VisibleRow } from '../query/row-lookup.ts';
import { isVisible, placeOf, type Row } from '../records/row.ts';
import { bindingChildren, type Edge, type Table } from '../records/table.ts';
import { DELETED, edit } from '../write/local-edit.ts';
import { Patcher } from '../write/patcher.ts';
import { type Orphan, orphansOf } from './orphans.ts';
import { markDelete } from './upload-order.ts';

export function withoutParents({ link }: Edge, record: Fields, ids: ReadonlySet<string>): Fields {
  const held = valueAt(record, link.by.keys) as string[];
  return patchAt(record, link.by.keys, link.many ? held.filter((id) => !ids.has(id)) : emptyValueOf(link.by));
}

export interface CascadeOptions {
  /** Picks among the first parents' children. */
  readonly concerns?: (orphan: Orphan) => boolean;
  /** For a delete that cannot be refused any more: picks the children that must give way, by being cleared or else deleted. */
  readonly yields?: ((orphan: Orphan) => boolean) | undefined;
}

/** Applies `onDelete` to the children of deleted records, and to theirs. */
export class Cascade {
  /** Each link that was followed, and each child as it was before the first. */
  readonly followed: Orphan[] = [];
  readonly before = new Map<string, VisibleRow>();
  private readonly batch: Batch;
  private readonly cause: 'cascade' | 'orphaned';
  private readonly options: CascadeOptions;
  private readOnly: Set<string> | undefined;

  constructor(batch: Batch, cause: 'cascade' | 'orphaned', options: CascadeOptions = {}) {
    this.batch = batch;
    this.cause = cause;
    this.options = options;
  }

  /** Throws `in-use` if a child that stays refuses the delete. The batch must then be put back. */
  async run(tombstones: readonly Row[]): Promise<void> {
    const others: Orphan[][] = [];
    for (let level = tombstones, depth = 1; level.length > 0; depth++) {
      const next: Row[] = [];
      for (const orphans of await this.orphansByEdge(level, depth)) {
        if (this.ruleFor(orphans) !== 'cascade') others.push(orphans);
        else for (const orphan of orphans) await this.delete(orphan, depth, next);
      }
      level = next;
    }
    // These come last, since the child may have gone by another relation.
    for (const orphans of others) {
      const staying = orphans.filter(({ child }) => isVisible(this.batch.latest(child)));
      if (staying.length === 0) continue;
      if (this.ruleFor(orphans) === 'refuse') throw inUse(staying);
      await this.clear(staying);
    }
  }

  private ruleFor(orphans: readonly Orphan[]): OnDelete {
    const { onDelete, many, by } = orphans[0]!.edge.link;
    const { yields } = this.options;
    if (onDelete !== 'refuse' || !yields || !orphans.some(yields)) return onDelete;
    return many || emptyValueOf(by) !== false ? 'clear' : 'cascade';
  }

  private async orphansByEdge(level: readonly Row[], depth: number): Promise<Orphan[][]> {
    const found: Orphan[][] = [];
    for (const name of new Set(level.map(({ collection }) => collection))) {
      const parents = level.filter(({ collection }) => collection === name);
      for (const edge of bindingChildren(this.batch.store.tables.get(name)!)) {
        const orphans = await orphansOf(this.batch, edge, parents, this.cause === 'cascade' || depth > 1);
        const { concerns } = this.options;
        found.push(depth === 1 && concerns ? orphans.filter(concerns) : orphans);
      }
    }
    return found.filter((orphans) => orphans.length > 0);
  }

  /** The child as it is now, if it is there and this user may change it. */
  private async take(orphan: Orphan): Promise<VisibleRow | undefined> {
    const { batch } = this;
    this.readOnly ??= new Set(
      (await readSpaces(batch.store)).flatMap(({ id, role }) => (role === 'viewer' ? [id] : [])),
    );
    const was = batch.latest(orphan.child);
    if (!isVisible(was) || this.readOnly.has(was.space)) return undefined;
    if (!this.before.has(placeOf(was))) this.before.set(placeOf(was), was);
    this.followed.push(orphan);
    return was;
  }

  private async delete(orphan: Orphan, depth: number, next: Row[]): Promise<void> {
    const row = await this.take(orphan);
    if (!row) return;
    const { batch } = this;
    // There is nothing left to choose, and waiting would hold up the parent's delete.
    await closeConflict(batch, row);
    const tombstone = { ...edit(batch, row, row, DELETED), held: null };
    next.push(markDelete(batch, tombstone, this.cause, depth));
  }

  private async clear(orphans: readonly Orphan[]): Promise<void> {
    const { edge } = orphans[0]!;
    const patcher = new Patcher(this.batch, edge.target);
    const lost = new Map<VisibleRow, Set<string>>();
    for (const orphan of orphans) {
      const row = await this.take(orphan);
      if (row) (lost.get(row) ?? lost.set(row, new Set()).get(row)!).add(orphan.parent.id);
    }
    for (const [row, ids] of lost) await patcher.patch(row, (record) => withoutParents(edge, record, ids));
  }
}

function inUse(orphans: readonly Orphan[]): HaversackError {
  const { edge, parent, child } = orphans[0]!;
  const message =
    `"${parent.collection}" record "${parent.id}" cannot be deleted while "${child.collection}" record "${child.id}" refers to it by ` +
    `"${edge.link.by.name}". Delete or change such records first; nothing was changed.`;
  return new HaversackError('in-use', message);
}

/** Whether a child can refuse the delete of one of the table's records, directly or down a cascade. */
export function mayBeRefused(table: Table): boolean {
  const reached = new Set([table]);
  for (const { children } of reached) {
    if (children.some(({ link }) => link.onDelete === 'refuse')) return true;
    for (const { link, target } of children) if (link.onDelete === 'cascade') reached.add(target);
  }
  return false;
}
