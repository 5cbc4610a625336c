import type { Conflict } from '../../src/index.node.ts';
import { FAMILY } from './app-schema.ts';
import type { Device } from './device.ts';
import type { Editor } from './edits.ts';
import { syncFully } from './scenes.ts';
import { inBackground } from './sharing.ts';
import type { World } from './world.ts';

const CODES = ['A', 'B', 'C', 'D'];
const PARENTS = { visits: ['sites', 'siteId'], photos: ['visits', 'visitId'] } as const;

/**
 * Sites have a unique code, and visits, which have photos. What a user deletes or clears by a cascade, they have seen.
 * The model must find any other mark on the server or in a log.
 */
export class Families {
  private readonly world: World;
  private readonly editor: Editor;
  private readonly undos = new WeakMap<object, () => Promise<void>>();
  private ids = 0;

  constructor(world: World, editor: Editor) {
    this.world = world;
    this.editor = editor;
  }

  /** One random write. */
  async write(device: Device): Promise<void> {
    const { dice } = this.world;
    const weights = {
      addSite: 3,
      addChild: 5,
      relabel: 2,
      editLists: 5,
      undoDelete: 1,
      recode: 2,
      swap: 1,
      reparent: 1,
      remove: 3,
      removeMany: 1,
      move: 1,
    };
    const name = dice.weighted(weights);
    await this.writing(device, () => this[name](device));
  }

  /** One device deletes a site while another adds to it, edits it, or takes its code; then they sync in either order. */
  async clash(device: Device): Promise<void> {
    const { world } = this;
    const { dice } = world;
    const other = dice.pick(world.devices.filter((each) => each !== device && each.db));
    let site;
    await this.writing(device, async () => {
      site = (await this.pick(device, 'sites')) ?? (await this.addSite(device));
      if (dice.chance(0.6))
        await this.addChild(device, 'photos', await this.addChild(device, 'visits', site));
    });
    if (!other || !site) return;
    for (const each of [device, other]) await syncFully(each);
    world.count('family clash');
    const wasOnline = other.online;
    other.setOnline(false);
    const { id, space } = site;
    await this.writing(other, async () => {
      const twist = dice.weighted({ visit: 4, photo: 2, relabel: 2, site: 3, lists: 3 });
      if (twist === 'lists') return this.editLists(other);
      if (twist === 'site') return this.addSite(other, space, `for ${id}`);
      if (twist === 'relabel')
        return other.db!.collections.sites.update(id, { a: world.model.newMark() }, { space });
      const [visit] = await other.db!.collections.visits.find({ where: { siteId: id } });
      return twist === 'photo' && visit
        ? this.addChild(other, 'photos', visit)
        : this.addChild(other, 'visits', site);
    });
    await this.writing(device, async () => {
      const { sites, visits } = device.db!.collections;
      if (dice.chance(0.2)) return this.editLists(device);
      if (dice.chance(0.15)) return this.undoDelete(device);
      if (world.features.onDelete === 'refuse') await visits.deleteMany({ where: { siteId: id } });
      await sites.delete(id, { space });
    });
    if (dice.chance(0.5))
      await this.writing(device, () =>
        this.addSite(device, space, dice.pick([site.code, `for ${id}`, `for ${id}`])),
      );
    const ending = dice.weighted({ inTurn: 2, lateChild: 1, overlapping: 3 });
    if (ending === 'lateChild') await this.lateChild(device);
    other.setOnline(wasOnline);
    const inTurn = ending !== 'overlapping';
    for (const each of dice.pick([
      [device, other],
      [other, device],
    ])!) {
      if (inTurn) await this.syncAndLook(each, site);
      else if (each.db) inBackground(world, each.db.sync.now());
      await world.time.advance(dice.between(0, 900));
    }
    if (inTurn) for (const each of [device, other]) await this.syncAndLook(each, site);
  }

  /** A child reaches the server after its parent's delete, and its author loses signal before it can hear of that. */
  private async lateChild(deleter: Device): Promise<void> {
    const { world } = this;
    const { network, devices } = world;
    const author = devices.find((each) => each !== deleter && each.db && each.userId === deleter.userId);
    if (!author) return;
    const [{ faultRate }, { online }] = [network, author];
    network.faultRate = 0;
    for (const each of [deleter, author]) each.setOnline(true);
    let site;
    await this.writing(
      deleter,
      async () => (site = await this.addSite(deleter, 'personal', `late ${this.ids}`)),
    );
    for (const each of [deleter, author]) await syncFully(each);
    author.setOnline(false);
    if (site) {
      await this.writing(author, () => this.addChild(author, 'visits', site));
      await this.writing(deleter, () => deleter.db!.collections.sites.delete(site.id));
      await syncFully(deleter);
      network.jinxed.add(author.name);
      author.setOnline(true);
      await syncFully(author);
      author.setOnline(false);
      await this.syncAndLook(deleter, site);
    }
    author.setOnline(online);
    network.faultRate = faultRate;
  }

  /** Each device that has the rule settles a deleted site's visits itself, and does not count on another to. */
  private async syncAndLook(device: Device, { id, space }): Promise<void> {
    const { world } = this;
    const [{ db, disk }, { features }] = [device, world];
    const deleted = `SELECT 1 FROM records WHERE id = ? AND space = ? AND size = 0 AND queued IS NULL`;
    const children = `SELECT 1 FROM records WHERE data ->> 'siteId' = ? AND space = ? AND held IS NULL`;
    // Another connection may be in mid-sync, and a restored space cannot be written to.
    const mayLook = !device.options.twin && features.onDelete !== 'refuse' && !world.restored;
    if (!db) return;
    db.sync.pause();
    const role = await device.finish(() =>
      db.sync
        .now()
        .then(async () => (await db.spaces.list()).find((each) => each.id === space)?.role ?? space)
        .catch(() => undefined),
    );
    if (device.db !== db) return;
    const writes = role === 'personal' || role === 'owner' || role === 'editor';
    if (mayLook && writes && !world.movedFamilies.has(id) && disk.rows(deleted, id, space).length > 0) {
      world.count('looked for orphans');
      if (disk.rows(children, id, space).length > 0)
        world.problems.add(`${device.name} has synced, and shows a visit of ${id}, which is deleted`);
    }
    db.sync.resume();
  }

  /** Whatever the user chooses may have lost its parent or its code since. Then they give it up. */
  async resolve(device: Device, { id, mine, theirs, collection, recordId }: Conflict): Promise<void> {
    const { world } = this;
    const entries = world.logsOnDisk(device).filter(({ entryId }) => entryId === id);
    world.model.logged([{ collection, id: recordId, sides: [mine, theirs] }, ...entries]);
    world.model.retried(entries);
    await this.noting(device, async () => {
      for (const side of [world.dice.pick([mine, theirs]), null, mine ?? theirs, theirs]) {
        try {
          return await device.db!.conflicts.resolve(id, side!);
        } catch (error) {
          if (!['not-found', 'already-exists', 'in-use'].includes(error.code)) throw error;
        }
      }
    });
  }

  private async writing(device: Device, work: () => Promise<unknown>): Promise<void> {
    // The app may crash between two of the work's steps.
    const whileAlive = (): Promise<unknown> => work().catch((error) => device.db && Promise.reject(error));
    if (device.db) await this.noting(device, () => this.editor.attempt(device, whileAlive));
  }

  /** Tells the model what the work did to the device's disk. */
  private async noting(device: Device, work: () => Promise<unknown>): Promise<void> {
    const { world } = this;
    const held = () =>
      new Map(
        world
          .onDevices([device])
          .filter(({ collection }) => FAMILY.includes(collection))
          .map(({ content, ...place }) => [JSON.stringify(place), content]),
      );
    const before = held();
    try {
      await work();
    } finally {
      for (const [name, after] of held()) {
        if ((before.get(name) ?? null) === after) continue;
        const place = JSON.parse(name);
        world.note(device.name, 'writes', { ...place, after });
        // A cascade that fails comes back without an entry of its own, and children move with their parent.
        world.model.movedRecord(place);
        world.model.wrote(device.name, [{ ...place, before: before.get(name), after }]);
      }
    }
  }

  private async pick({ db }: Device, collection: string) {
    const record = this.world.dice.pick(await db!.collections[collection].find({ include: { _sync: true } }));
    return record && { ...record, space: record._sync.space };
  }

  private async addSite(device: Device, space?: string, code = this.world.dice.pick(CODES)) {
    const { dice, model } = this.world;
    space ??= (await this.editor.choosePlace(device)).space;
    const site = { id: `s${++this.ids}`, code, a: model.newMark() };
    const { sites } = device.db!.collections;
    return {
      ...(await (dice.chance(0.3)
        ? sites.upsert(site, { by: ['code'], space })
        : sites.insert(site, { space }))),
      space,
    };
  }

  private async addChild(
    device: Device,
    collection = this.world.dice.pick(['visits', 'photos'] as const)!,
    parent?,
  ) {
    const [parents, by] = PARENTS[collection];
    parent ??= await this.pick(device, parents);
    if (!parent) return undefined;
    const child = { id: `${collection[0]}${++this.ids}`, [by]: parent.id, a: this.world.model.newMark() };
    return device.db!.collections[collection].insert(child);
  }

  private async change(device: Device, collection: string, patch: object): Promise<void> {
    const record = await this.pick(device, collection);
    if (record)
      await device.db!.collections[collection].update(record.id, () => patch, { space: record.space });
  }

  private relabel(device: Device): Promise<void> {
    return this.change(device, this.world.dice.pick(FAMILY)!, { a: this.world.model.newMark() });
  }

  private async editLists(device: Device): Promise<void> {
    const { dice, model } = this.world;
    const visit = await this.pick(device, 'visits');
    if (!visit) return;
    const { tags = [], items = [] } = visit;
    const anywhere = (list: unknown[]): number => dice.between(0, list.length);
    if (dice.chance(0.3)) tags.splice(anywhere(tags), 1);
    const taken = items
      .splice(anywhere(items), 1)
      .map((item) => (dice.chance(0.4) ? { ...item, a: model.newMark() } : item));
    items.splice(anywhere(items), 0, ...(dice.chance(0.8) ? taken : []));
    items.splice(anywhere(items), 0, { id: `i${++this.ids}`, a: model.newMark() });
    await device.db!.collections.visits.update(
      visit.id,
      { tags: [...tags, model.newMark()], items },
      { space: visit.space },
    );
  }

  /** The next such step on the device takes the delete back. */
  private async undoDelete(device: Device): Promise<void> {
    const db = device.db!;
    const [undo, site] = [this.undos.get(db), await this.pick(device, 'sites')];
    this.undos.delete(db);
    if (undo) await undo().then(() => this.world.count('undone delete'));
    else if (site)
      this.undos.set(
        db,
        (await db.undoable((tx) => tx.collections.sites.delete(site.id, { space: site.space }))).undo,
      );
  }

  private recode(device: Device): Promise<void> {
    return this.change(device, 'sites', { code: this.world.dice.pick(CODES) });
  }

  private async swap(device: Device): Promise<void> {
    const { sites } = device.db!.collections;
    const { space } = (await this.pick(device, 'sites')) ?? { space: 'personal' };
    const [one, two] = await sites.find({ space });
    if (!two) return;
    for (const [id, code] of [
      [one.id, `spare ${++this.ids}`],
      [two.id, one.code],
      [one.id, two.code],
    ])
      await sites.update(id, { code }, { space });
  }

  private async reparent(device: Device): Promise<void> {
    const visit = await this.pick(device, 'visits');
    const site =
      visit && this.world.dice.pick(await device.db!.collections.sites.find({ space: visit.space }));
    if (site)
      await device.db!.collections.visits.update(visit.id, { siteId: site.id }, { space: visit.space });
  }

  private async remove(device: Device): Promise<void> {
    const collection = this.world.dice.pick(['sites', ...FAMILY])!;
    const record = await this.pick(device, collection);
    if (record) await device.db!.collections[collection].delete(record.id, { space: record.space });
  }

  private async removeMany(device: Device): Promise<void> {
    await device.db!.collections.sites.deleteMany({ where: { code: this.world.dice.pick(CODES) } });
  }

  private async move(device: Device): Promise<void> {
    const [site, { space }] = [await this.pick(device, 'sites'), await this.editor.choosePlace(device)];
    if (!site) return;
    this.world.movedAt.set(device.name, this.world.time.now);
    this.world.movedFamilies.add(site.id);
    for (const { id } of await device.db!.collections.visits.find({ where: { siteId: site.id } }))
      this.world.movedFamilies.add(id);
    await device.db!.collections.sites.move(site.id, space, { space: site.space });
    this.world.count('family move');
  }
}

/** What the server must not hold in the end. */
export function familyFaults(world: World): string[] {
  const { features, counts, movedFamilies } = world;
  const all = world.onServer().filter(({ collection }) => FAMILY.includes(collection));
  const live = all.filter(({ content }) => content) as {
    space: string;
    collection: string;
    id: string;
    content: never;
  }[];
  const faults: string[] = [];
  for (const { space, collection, id, content } of live) {
    const twin = live.find(
      (other) => other.space === space && other.id < id && other.content.code === content.code,
    );
    if (collection === 'sites' && twin && features.serverHasSchema)
      faults.push(`sites/${id} and sites/${twin.id} share the code ${content.code} in ${space}`);

    const members = [...(content.tags ?? []), ...(content.items ?? []).map((item) => item.id)];
    if (new Set(members).size < members.length) faults.push(`${collection}/${id} has an item twice`);

    const parentId = collection === 'sites' ? undefined : content[PARENTS[collection][1]];
    const copies = all.filter((other) => other.id === parentId);
    if (
      !copies.some((other) => other.space === space) ||
      copies.some((other) => other.content) ||
      movedFamilies.has(parentId)
    )
      continue;
    // A refused delete needs a copy of the parent to put back.
    const copyMayBeGone = world.restored || world.deviceRestored || counts.purge;
    if (features.onDelete === 'refuse' && collection === 'visits' && copyMayBeGone) continue;
    faults.push(`${collection}/${id} is still a child of ${parentId}, which is deleted`);
  }
  return faults;
}
