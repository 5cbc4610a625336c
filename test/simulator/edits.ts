import { HaversackError } from '../../src/errors.ts';
import { Album } from './album.ts';
import { COLLECTIONS, FALLBACK, FAMILY, recordSchema } from './app-schema.ts';
import type { Counters } from './counters.ts';
import type { Device } from './device.ts';
import { Families } from './families.ts';
import { type Holding, marksIn, type Place } from './model.ts';
import { Patches } from './patches.ts';
import type { World } from './world.ts';

// What users do to records. There are few ids, so that devices often meet on the same record.

const IDS = ['r1', 'r1', 'r2', 'r3'];
/** What a user can run into by no fault of the engine. */
const REFUSALS = [
  'forbidden',
  'not-found',
  'already-exists',
  'ambiguous-id',
  'in-use',
  'invalid-argument',
  'validation',
  'storage-error',
  'wrong-key',
  'upgrade-required',
  'offline',
  'unsent-work',
];

type Edit = Place & { before: unknown; after: unknown };

const SHAPES = [0, 1, 2, 3, 4].map((release) => Object.keys(recordSchema(release).shape));

/** The fields of a record that the device's release knows. A user writes over only what they can see. */
function known({ release }: Device, record) {
  if (!record) return record;
  const fields = Object.fromEntries(SHAPES[release]!.map((field) => [field, record[field]]));
  return release > 0 ? fields : { ...fields, nested: { ...record.nested, z: undefined } };
}

export class Editor {
  readonly families: Families;
  readonly album: Album;
  private readonly world: World;
  private readonly counters: Counters;
  private readonly patches: Patches;
  private readonly collections: string[];
  /** For each device, the patch that takes back its last update. */
  private readonly undos = new Map<Device, { place: Place; patch: object; release: number }>();

  constructor(world: World, counters: Counters) {
    this.world = world;
    this.counters = counters;
    this.families = new Families(world, this);
    this.album = new Album(world, this);
    this.patches = new Patches(world);
    this.collections = ['merged', world.dice.pick(COLLECTIONS)!, world.dice.pick(COLLECTIONS)!];
  }

  async write(device: Device, place?: Place, deleteRate?: number): Promise<void> {
    await this.attempt(device, async (edits) =>
      this.change(device, device.db!, place ?? (await this.choosePlace(device)), edits, deleteRate),
    );
  }

  /** An update of the caller's choosing. */
  async patch(device: Device, place: Place, patchOf: (record) => object): Promise<void> {
    await this.attempt(device, async (edits) => {
      const records = device.db!.collections[place.collection];
      const before = await records.get(place.id, { space: place.space });
      if (!before) return;
      const patch = patchOf(before);
      this.updates(device, place, before, patch, edits);
      await records.update(place.id, patch, { space: place.space });
    });
  }

  /** Two or three transactions in a row, which overlap and so join into groups, or get sealed. */
  async transactions(device: Device): Promise<void> {
    const { dice } = this.world;
    const { space } = (await device.atOnce(() => this.choosePlace(device))) ?? {};
    for (let left = dice.between(1, 3); left > 0 && space && device.db; left--) {
      const chosen = Array.from(
        { length: dice.between(2, 3) },
        () => `${dice.pick(this.collections)} ${dice.pick(IDS)}`,
      );
      await this.attempt(device, (edits) =>
        device.db!.transaction(async (tx) => {
          for (const [collection, id] of [...new Set(chosen)].map((name) => name.split(' '))) {
            await this.change(device, tx, { space, collection: collection!, id: id! }, edits);
          }
        }),
      );
    }
  }

  async undo(device: Device): Promise<void> {
    const { place, patch, release } = this.undos.get(device) ?? {};
    this.undos.delete(device);
    if (!place || release !== device.release) return;
    await this.attempt(device, async (edits) => {
      const records = device.db!.collections[place.collection];
      const before = await records.get(place.id, { space: place.space });
      if (!before) return;
      this.updates(device, place, before, patch!, edits);
      await records.update(place.id, patch, { space: place.space });
      this.world.count('undo');
    });
  }

  async move(device: Device, place?: Place): Promise<void> {
    await this.attempt(device, async () => {
      const collection = place?.collection ?? this.world.dice.pick(this.collections)!;
      const records = device.db!.collections[collection];
      const spaces = ['personal', ...(await this.sharedSpaces(device))];
      const moves = [];
      for (const space of spaces) {
        for (const { id } of await records.find({ space })) {
          for (const to of spaces)
            if (!(await records.get(id, { space: to }))) moves.push({ space, collection, id, to });
        }
      }
      const from = this.world.dice.pick(
        moves.filter(({ space, id }) => !place || (space === place.space && id === place.id)),
      );
      if (!from) return;
      this.world.note(device.name, 'moves', from);
      this.world.model.movedRecord(from);
      this.world.inspector.moves(from);
      this.world.movedAt.set(device.name, this.world.time.now);
      await records.move(from.id, from.to, { space: from.space });
      this.world.count('move');
    });
  }

  /** Resolves a conflict: one that waits, or with `any` perhaps one already settled, whose loser it puts back. */
  async resolve(device: Device, any: boolean): Promise<boolean> {
    const { world } = this;
    let found = false;
    let named: string | undefined;
    const earlier = world.onDevices([device]);
    await this.attempt(device, async (edits) => {
      const db = device.db!;
      const conflict = world.dice.pick(
        (await db.conflicts.list()).filter(({ resolved }) => any || !resolved),
      );
      if (!conflict) return;
      found = true;
      if (conflict.collection === 'counters') return this.counters.resolve(device, conflict);
      if (conflict.collection === 'docs') return this.album.resolve(device, conflict);
      if (FAMILY.includes(conflict.collection)) return this.families.resolve(device, conflict);
      const { space, collection, recordId: id, mine, theirs } = conflict;
      named = world.spaceName(device.userId, space);
      const side = world.dice.pick([mine, theirs]);
      const after = side && { ...side, a: world.model.newMark() };
      const before = await db.collections[collection].get(id, { space });
      const entries = world.logsOnDisk(device).filter(({ entryId }) => entryId === conflict.id);
      world.model.logged([
        { collection, id, sides: [known(device, mine), known(device, theirs)] },
        ...entries,
      ]);
      world.model.retried([after, entries]);
      world.inspector.edits(device, { collection, id });
      edits.push({
        space,
        collection,
        id,
        before: after ? known(device, before) : before && this.whole(device, { space, collection, id }),
        after: after && known(device, after),
      });
      await db.conflicts.resolve(conflict.id, after);
      world.count('resolve');
    });
    // If the record has moved since, it is written where it is now.
    if (named)
      this.wroteOver(
        device,
        earlier.filter(({ space }) => space !== named),
      );
    return found;
  }

  async handleRejection(device: Device): Promise<void> {
    const { world } = this;
    await this.overwriting(device, async () => {
      const db = device.db!;
      const rejections = await db.rejections.list();
      const rejection = world.dice.pick(rejections);
      if (!rejection) return;
      world.fileWatch.noteRejections(device);
      const entries = world.logsOnDisk(device).filter(({ sides }) => sides.length === 1);
      const retry = world.dice.chance(0.7);
      world.note(device.name, retry ? 'retries' : 'discards', rejection);
      if (!retry) {
        world.model.logged(entries.filter(({ entryId }) => entryId === rejection.id));
        return db.rejections.discard(rejection.id);
      }
      for (const mark of marksIn(entries)) world.banned.delete(mark);
      world.model.retried(entries);
      for (const entry of entries) world.inspector.edits(device, entry);
      await db.rejections.retry(rejection.id);
      const { space, collection, recordId } = rejection;
      const rows = device.disk.rows(
        'SELECT 1 FROM records WHERE space = ? AND collection = ? AND id = ?',
        space,
        collection,
        recordId,
      );
      if (
        rejection.record === null &&
        rows.length === 0 &&
        entries.some(({ entryId, hadBase }) => entryId === rejection.id && hadBase)
      )
        world.problems.add(
          `${device.name} retried the delete of ${collection}/${recordId}, and nothing came of it`,
        );
      world.count('retry');
    });
  }

  /** For work that writes over records as the device has them now, without saying how. */
  async overwriting(device: Device, work: () => Promise<unknown>): Promise<void> {
    const before = this.world.onDevices([device]);
    await this.attempt(device, work);
    this.wroteOver(device, before);
  }

  private wroteOver(device: Device, before: readonly Holding[]): void {
    const { world } = this;
    const after = world.onDevices([device]);
    for (const { content, ...place } of before) {
      const now = after.find(
        ({ space, collection, id }) =>
          space === place.space && collection === place.collection && id === place.id,
      );
      if (now && now.content !== content)
        world.model.wrote(device.name, [{ ...place, before: content, after: now.content }]);
    }
  }

  private async sharedSpaces({ db }: Device): Promise<string[]> {
    return (await db!.spaces.list())
      .filter(({ id, role, held }) => role !== 'viewer' && held !== false && !this.world.sheds.has(id))
      .map(({ id }) => id);
  }

  async choosePlace(device: Device): Promise<Place> {
    const { dice } = this.world;
    const space = (dice.chance(0.7) && dice.pick(await this.sharedSpaces(device))) || 'personal';
    return { space, collection: dice.pick(this.collections)!, id: dice.pick(IDS)! };
  }

  /** A delete also takes the secrets that the app does not know, and so cannot see. */
  private whole(device: Device, { space, collection, id }: Place): unknown {
    const name = this.world.spaceName(device.userId, space);
    return this.world
      .onDevices([device])
      .find((held) => held.space === name && held.collection === collection && held.id === id)?.content;
  }

  private updates(device: Device, place: Place, before, patch: object, edits: Edit[]): void {
    const changed = Object.keys(patch).filter((field) => patch[field] !== before[field] || !('id' in patch));
    this.world.inspector.edits(
      device,
      place,
      changed.map((field) => (field === 'secret' ? 'notes' : field)),
    );
    const after = { ...before, ...patch };
    // The first release cannot remove a card's holder, but by paying in cash.
    if (device.release === 0 && after.pay.by === 'card')
      after.pay = { ...after.pay, holder: before.pay.holder };
    edits.push({ ...place, before: known(device, before), after: known(device, after) });
  }

  private async change(device: Device, scope, place: Place, edits: Edit[], deleteRate = 0.15): Promise<void> {
    const { id, space } = place;
    const records = scope.collections[place.collection];
    const before = await records.get(id, { space });
    if (!before) {
      const after = this.patches.newRecord(device, id);
      this.world.inspector.edits(device, place);
      edits.push({ ...place, before, after });
      await records.insert(after, { space });
    } else if (this.world.dice.chance(deleteRate)) {
      this.world.inspector.edits(device, place);
      edits.push({ ...place, before: this.whole(device, place), after: null });
      await records.delete(id, { space });
    } else {
      const patch = this.patches.for(device, before);
      this.updates(device, place, before, patch, edits);
      await records.update(id, patch, { space });
      const fields = Object.keys(patch).filter(
        (field) => patch[field] !== before[field] && before[field] !== FALLBACK,
      );
      this.undos.set(device, {
        place,
        patch: Object.fromEntries(fields.map((field) => [field, before[field]])),
        release: device.release,
      });
    }
  }

  /** `work` lists each edit before it makes it. One that reached the disk counts, even if a crash kept it from being acknowledged. */
  async attempt(device: Device, work: (edits: Edit[]) => Promise<unknown>): Promise<void> {
    const { world } = this;
    const edits: Edit[] = [];
    // A commit need not be the edit's: a read may first unlock a row whose key has come.
    const versions = () =>
      device.disk.rows('SELECT collection, id, space, version FROM records ORDER BY 1, 2, 3');
    const edited = (rows: unknown[][]): string =>
      String(
        rows.filter((row) => edits.some(({ collection, id }) => collection === row[0] && id === row[1])),
      );
    const before = versions();
    try {
      const acknowledged = await device.atOnce(() => work(edits).then(() => true));
      if (edits.length === 0 || (!acknowledged && edited(versions()) === edited(before))) return;
    } catch (error) {
      if (error instanceof HaversackError && REFUSALS.includes(error.code))
        return world.note(device.name, 'is refused', error.message);
      throw error;
    }
    world.note(device.name, 'writes', edits);
    world.count(edits.length > 1 ? 'transaction' : 'write');
    if (device.disk.rows('SELECT 1 FROM snapshots LIMIT 1').length > 0) world.count('sealed group');
    world.model.wrote(
      device.name,
      edits.map((edit) => ({ ...edit, space: world.spaceName(device.userId, edit.space) })),
    );
  }
}
