import { HaversackError } from '../../src/errors.ts';
import { COLLECTIONS } from './app-schema.ts';
import type { Device } from './device.ts';
import { type Holding, marksIn, type Place } from './model.ts';
import type { World } from './world.ts';

// What users do to records. There are few ids, so that devices often meet on the same record.

const IDS = ['r1', 'r1', 'r2', 'r3'];
/** What a user can run into by no fault of the engine. */
const REFUSALS = [
  'forbidden',
  'not-found',
  'already-exists',
  'invalid-argument',
  'validation',
  'storage-error',
];

type Edit = Place & { before: unknown; after: unknown };

export class Editor {
  private readonly world: World;
  private readonly collections: string[];
  /** For each device, the patch that takes back its last update. */
  private readonly undos = new Map<Device, { place: Place; patch: object }>();

  constructor(world: World) {
    this.world = world;
    this.collections = ['merged', world.dice.pick(COLLECTIONS)!, world.dice.pick(COLLECTIONS)!];
  }

  async write(device: Device): Promise<void> {
    await this.attempt(device, async (edits) =>
      this.change(device, device.db!, await this.choosePlace(device), edits),
    );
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
    const { place, patch } = this.undos.get(device) ?? {};
    this.undos.delete(device);
    if (!place) return;
    await this.attempt(device, async (edits) => {
      const records = device.db!.collections[place.collection];
      const before = await records.get(place.id, { space: place.space });
      edits.push({ ...place, before, after: { ...before, ...patch } });
      await records.update(place.id, patch, { space: place.space });
      this.world.count('undo');
    });
  }

  async move(device: Device): Promise<void> {
    await this.attempt(device, async () => {
      const collection = this.world.dice.pick(this.collections)!;
      const records = device.db!.collections[collection];
      const spaces = ['personal', ...(await this.sharedSpaces(device))];
      const moves = [];
      for (const space of spaces) {
        for (const { id } of await records.find({ space })) {
          for (const to of spaces)
            if (!(await records.get(id, { space: to }))) moves.push({ space, collection, id, to });
        }
      }
      const from = this.world.dice.pick(moves);
      if (!from) return;
      this.world.note(device.name, 'moves', from);
      this.world.model.movedRecord(from);
      await records.move(from.id, from.to, { space: from.space });
      this.world.count('move');
    });
  }

  /** Resolves a conflict: one that waits, or with `any` perhaps one already settled, whose loser it puts back. */
  async resolve(device: Device, any: boolean): Promise<boolean> {
    const { world } = this;
    let found = false;
    await this.attempt(device, async (edits) => {
      const db = device.db!;
      const conflict = world.dice.pick(
        (await db.conflicts.list()).filter(({ resolved }) => any || !resolved),
      );
      if (!conflict) return;
      found = true;
      const { space, collection, recordId: id, mine, theirs } = conflict;
      const side = world.dice.pick([mine, theirs]);
      const after = side && { ...side, a: world.model.newMark() };
      const before = await db.collections[collection].get(id, { space });
      world.model.logged([{ collection, id, sides: [mine, theirs] }]);
      world.model.retried(after);
      edits.push({ space, collection, id, before, after });
      await db.conflicts.resolve(conflict.id, after);
      world.count('resolve');
    });
    return found;
  }

  async handleRejection(device: Device): Promise<void> {
    const { world } = this;
    let before: Holding[] = [];
    await this.attempt(device, async () => {
      const db = device.db!;
      const rejections = await db.rejections.list();
      const rejection = world.dice.pick(rejections);
      if (!rejection) return;
      const retry = world.dice.chance(0.7);
      world.note(device.name, retry ? 'retries' : 'discards', rejection);
      if (!retry) {
        world.model.logged([
          { collection: rejection.collection, id: rejection.recordId, sides: [rejection.record] },
        ]);
        return db.rejections.discard(rejection.id);
      }
      for (const mark of marksIn(rejections)) world.banned.delete(mark);
      world.model.retried(rejections);
      before = world.onDevices([device]);
      await db.rejections.retry(rejection.id);
      world.count('retry');
    });
    // A retry writes over the records as the user sees them now.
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
    return (await db!.spaces.list()).filter(({ role }) => role !== 'viewer').map(({ id }) => id);
  }

  private async choosePlace(device: Device): Promise<Place> {
    const { dice } = this.world;
    const space = (dice.chance(0.7) && dice.pick(await this.sharedSpaces(device))) || 'personal';
    return { space, collection: dice.pick(this.collections)!, id: dice.pick(IDS)! };
  }

  private mark(): string {
    const { model, dice, banned } = this.world;
    const mark = model.newMark();
    if (dice.chance(0.02)) banned.add(mark);
    return mark;
  }

  private patchFor(record): object {
    const { dice } = this.world;
    const words = record.text.split(' ');
    const at = dice.between(0, words.length);
    const patches = [
      () => ({ a: this.mark() }),
      () => ({ b: dice.chance(0.8) ? this.mark() : undefined }),
      () => ({ nested: { ...record.nested, [dice.pick(['x', 'y'])!]: this.mark() } }),
      () => ({ text: words.toSpliced(at, dice.between(0, 1), this.mark()).join(' ') }),
      () => ({ text: [...words, this.mark()].join(' ') }),
      () => (dice.chance(0.5) ? { low: record.high, a: this.mark() } : { high: record.low, b: this.mark() }),
    ];
    return dice.pick(patches)!();
  }

  private async change(device: Device, scope, place: Place, edits: Edit[]): Promise<void> {
    const { id, space } = place;
    const records = scope.collections[place.collection];
    const before = await records.get(id, { space });
    if (!before) {
      const after = {
        id,
        a: this.mark(),
        nested: { x: '', y: '' },
        text: `one ${this.mark()} three`,
        low: 0,
        high: 9,
      };
      edits.push({ ...place, before, after });
      await records.insert(after, { space });
    } else if (this.world.dice.chance(0.15)) {
      edits.push({ ...place, before, after: null });
      await records.delete(id, { space });
    } else {
      const patch = this.patchFor(before);
      edits.push({ ...place, before, after: { ...before, ...patch } });
      await records.update(id, patch, { space });
      this.undos.set(device, {
        place,
        patch: Object.fromEntries(Object.keys(patch).map((key) => [key, before[key]])),
      });
    }
  }

  /** `work` lists each edit before it makes it. One that reached the disk counts, even if a crash kept it from being acknowledged. */
  private async attempt(device: Device, work: (edits: Edit[]) => Promise<unknown>): Promise<void> {
    const { world } = this;
    const edits: Edit[] = [];
    const { commits } = device.disk;
    try {
      const acknowledged = await device.atOnce(() => work(edits).then(() => true));
      if (edits.length === 0 || (!acknowledged && device.disk.commits === commits)) return;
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
