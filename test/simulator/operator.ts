import { HaversackError } from '../../src/errors.ts';
import { createAdmin } from '../../src/server/admin/create-admin.ts';
import { appSchema, COLLECTIONS } from './app-schema.ts';
import type { Counters } from './counters.ts';
import type { Device } from './device.ts';
import type { Editor } from './edits.ts';
import type { Place } from './model.ts';
import type { Restores } from './restores.ts';
import { syncFully } from './scenes.ts';
import { Crash } from './server.ts';
import { inBackground } from './sharing.ts';
import type { World } from './world.ts';

const DAY_MS = 86_400_000;
/** What the backend can run into by no fault of the engine. */
const REFUSALS = ['not-found', 'quota-exceeded', 'validation', 'wrong-key', 'forbidden', 'migration-failed'];

/** The app's backend, the server's operator, and owners who look after their spaces. */
export class Operator {
  private readonly world: World;
  private readonly editor: Editor;
  private readonly counters: Counters;
  private readonly admin;
  /** What the operator has written down, to do again after a restore or a crash. */
  private readonly erased = new Map<string, { restores: number; finished: boolean }>();

  constructor(world: World, editor: Editor, counters: Counters) {
    this.world = world;
    this.editor = editor;
    this.counters = counters;
    const { lastRelease, features, time, dice, server } = world;
    this.admin = createAdmin(server.context, appSchema(lastRelease, features, time, dice));
  }

  /** A job edits or deletes a record, or adds to a counter. */
  async write(device: Device, chosen?: Place, deleteRate = 0.3): Promise<void> {
    const { world } = this;
    const { dice, model } = world;
    if (!chosen && dice.chance(0.3)) return this.count(device.userId);
    const row = dice.pick(
      world
        .onServer()
        .filter(({ collection, content, forged }) => content && !forged && COLLECTIONS.includes(collection))
        .filter(({ collection, id }) => !chosen || (collection === chosen.collection && id === chosen.id))
        .filter(({ space }) => !chosen || space === world.spaceName(device.userId, chosen.space)),
    );
    if (!row) return;
    const { content: before, forged: _, ...place } = row;
    const patch = dice.chance(deleteRate) ? null : { [dice.pick(['a', 'b'])!]: model.newMark() };
    world.inspector.backendEdits(place, Object.keys(patch ?? {}));
    const records = this.recordsOf(place);
    if (
      !(await this.changes(place, () => (patch ? records.update(place.id, patch) : records.delete(place.id))))
    )
      return;
    world.note('backend', 'writes', [place, patch]);
    world.count('backend write');
    model.wrote('backend', [{ ...place, before, after: patch && { ...before, ...patch } }]);
    // No device may hear of it before a restore.
    model.forgot('backend', place.space);
  }

  async prune(): Promise<void> {
    const olderThanDays = this.world.dice.pick([0, 0, 500, 3000])! / DAY_MS;
    const report = await this.attempt(() => this.admin.prune({ olderThanDays }));
    this.world.note('operator', 'prunes', report);
    for (const [kind, dropped] of Object.entries(report ?? {}))
      if (dropped) this.world.count(`pruned ${kind}`);
  }

  /** A device is away, perhaps with an edit or an unanswered push, while a record is deleted and its tombstone pruned. */
  async lateDevice(late: Device, restores: Restores | undefined): Promise<void> {
    const { world, editor } = this;
    const { dice, network } = world;
    const place = await late.atOnce(() => editor.choosePlace(late));
    if (!place) return;
    // A record with no past, so that no log can explain its return.
    if (dice.chance(0.5)) place.id = `x${world.time.now}`;
    if (restores) await restores.backUp();
    if (dice.chance(0.4)) network.jinxed.add(late.name);
    await editor.write(late, place, 0);
    if (late.db && dice.chance(0.5)) await this.counters.add(late);
    await syncFully(late);
    const { online } = late;
    late.setOnline(false);
    await world.time.advance(200);
    if (late.db && dice.chance(0.6)) await editor.write(late, place);
    const others = world.devices.filter((other) => other !== late);
    if (restores && dice.chance(0.5)) {
      for (const other of others) await syncFully(other);
      await restores.restoreServer('latest');
      for (const other of others) await syncFully(other);
    }
    const deleter = dice.pick(
      others.filter(({ db, userId }) => db && (place.space !== 'personal' || userId === late.userId)),
    );
    if (deleter && dice.chance(0.7)) {
      await syncFully(deleter);
      if (deleter.db) await editor.write(deleter, place, 1);
      await syncFully(deleter);
    } else await this.write(late, place, 1);
    for (const other of others) if (dice.chance(0.5)) await syncFully(other);
    await this.prune();
    if (restores && dice.chance(0.2)) await restores.restoreServer();
    world.count('late device');
    late.setOnline(online);
  }

  /** A space is deleted, its owner hears of that, and a restore brings it back. */
  async lostDeletion(restores: Restores): Promise<void> {
    const { world } = this;
    const [space, owner] = world.dice.pick([...world.owners])!;
    await restores.backUp();
    await this.attempt(() => this.admin.spaces.delete(space));
    await syncFully(world.dice.pick(world.devices.filter(({ userId }) => userId === owner))!);
    await restores.restoreServer('latest');
  }

  async erase(userId: string): Promise<void> {
    const { world } = this;
    world.note('operator', 'erases', userId);
    this.counters.giveUp(userId);
    const finished = !!(await this.attempt(() => this.admin.eraseUser(userId, { deleteSharedSpaces: true })));
    this.erased.set(userId, { restores: world.restores, finished });
    world.count('erasure');
  }

  /** An owner, or the backend, deletes or renames a space, or changes a role. */
  async manage(): Promise<void> {
    const { world, admin } = this;
    const { dice, devices } = world;
    const [space, owner] = dice.pick([...world.owners]) ?? [];
    if (!space) return;
    const host = dice.pick(devices.filter(({ userId, db }) => db && userId === owner));
    const { userId } = dice.pick(devices.filter((device) => device.userId !== owner))!;
    const [role, name] = [dice.pick(['editor', 'editor', 'viewer'] as const)!, `Home ${world.time.now}`];
    const act = dice.weighted({ delete: 1, rename: 1, role: 2 });
    world.note(host?.name ?? 'backend', act, [space, userId, role]);
    if (host && dice.chance(0.6)) {
      const { spaces } = host.db!;
      const calls = {
        delete: () => spaces.delete(space),
        rename: () => spaces.rename(space, name),
        role: () => spaces.setRole(space, userId, role),
      };
      return inBackground(world, calls[act]());
    }
    const calls = {
      delete: () => admin.spaces.delete(space),
      rename: () => admin.spaces.rename(space, name),
      role: () => admin.spaces.setMember(space, userId, role),
    };
    await this.attempt(calls[act]);
    if (
      world.tables.members.some((row) => row.space_id === space && row.user_id === userId && row.role) &&
      act === 'role'
    )
      world.secrecy.admitted(space, userId);
  }

  /** The quota comes, goes or changes. */
  setQuota(bytes = this.world.dice.pick([300, 1200, 3000, Infinity])!): void {
    this.world.note('operator', 'sets the quota', bytes);
    Object.assign(this.world.server.context.limits, { spaceBytes: bytes });
  }

  /** A user frees a space on this device, or gets it back. */
  async choose(device: Device): Promise<void> {
    const { world } = this;
    const listed = (await device.atOnce(() => device.db!.spaces.list())) ?? [];
    const space = world.dice.pick(
      listed.filter(({ id, held }) => held !== undefined && !world.sheds.has(id)),
    );
    if (!space || !device.db) return;
    if (!space.held) return inBackground(world, device.db.spaces.download(space.id));
    const holdings = () => world.onDevices([device]).filter((held) => held.space === space.id);
    await syncFully(device);
    if (device.db && world.dice.chance(0.3))
      await this.editor.write(device, { space: space.id, collection: 'merged', id: 'r1' });
    const before = holdings();
    // Offline, it cannot know of a restore, and may drop the last copy of what that erased.
    if (device.db) await this.editor.attempt(device, () => device.db!.spaces.offload(space.id));
    if (before.length === 0 || holdings().length > 0) return;
    world.note(device.name, 'offloads', space.id);
    world.count('offload');
    world.model.purged(device.name, space.id, before, world.elsewhere(device), world.restored);
    world.model.forgot(device.name, space.id);
  }

  /** Lifts the quota, and does again what the manual says to after a restore. An owner's device needs no telling. */
  async calm(): Promise<void> {
    const { world, admin } = this;
    this.setQuota(Infinity);
    for (const [userId, { restores, finished }] of this.erased)
      if (!finished || restores < world.restores) await this.erase(userId);
    const remembered = world.devices.flatMap(({ disk }) =>
      disk.rows(`SELECT id FROM logs WHERE kind = 'deleted-spaces'`),
    );
    for (const space of world.removals.deleted) {
      const seenTo = remembered.some(([id]) => id.endsWith(space)) && !world.removals.refused.has(space);
      if (!world.restored || seenTo) continue;
      await this.attempt(() => admin.spaces.delete(space));
    }
  }

  private recordsOf({ space, collection }: Place) {
    const [, userId] = space.split(':');
    return (userId ? this.admin.personal(userId) : this.admin.space(space)).collections[collection];
  }

  private async count(userId: string): Promise<void> {
    const { world } = this;
    const [place] = world
      .onServer()
      .filter(({ collection, id, content }) => collection === 'counters' && id === userId && content);
    // In mid-move the server has it twice, or a device may be about to delete this copy.
    if (!place) return;
    const step = world.lastRelease < 2 ? 1 : 10;
    const add = () => this.recordsOf(place).update(userId, ({ count }) => ({ count: count + step }));
    if (!(await this.changes(place, add))) return;
    world.note('backend', 'adds one', userId);
    world.count('backend increment');
    this.counters.added(userId);
  }

  /** Whether `work` wrote the record, even if a crash kept it from saying so. */
  private async changes({ space, collection, id }: Place, work: () => Promise<unknown>): Promise<boolean> {
    const stored = (): string =>
      JSON.stringify(
        this.world
          .onServer()
          .filter((held) => held.space === space && held.collection === collection && held.id === id),
      );
    const before = stored();
    await this.attempt(work);
    return stored() !== before;
  }

  private async attempt<T>(work: () => Promise<T>): Promise<T | undefined> {
    const { world } = this;
    const { server, dice, network } = world;
    if (dice.chance(network.faultRate)) server.fuse = dice.between(0, dice.pick([8, 60])!);
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof Crash) && !(error instanceof HaversackError && REFUSALS.includes(error.code)))
        throw error;
      world.note('backend', 'fails', (error as Error).message);
      return undefined;
    } finally {
      server.fuse = undefined;
      await world.followWrite({ device: 'backend' });
    }
  }
}
