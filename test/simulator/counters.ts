import { HaversackError } from '../../src/errors.ts';
import type { Conflict } from '../../src/index.node.ts';
import { addUp } from './app-schema.ts';
import type { Device } from './device.ts';
import { syncFully } from './scenes.ts';
import { inBackground } from './sharing.ts';
import type { World } from './world.ts';

/**
 * Each user has a counter, which all their devices add to and their first device moves between their own space and
 * one that they never share. Another device may repeat a move. Unless a backup is restored, it must end in one place, at the exact sum.
 */
export class Counters {
  private readonly world: World;
  private readonly erased = new Set<string>();
  private readonly sums = new Map<string, number>();
  private readonly sheds = new Map<string, { space: string; mover: Device }>();

  constructor(world: World) {
    this.world = world;
  }

  async setUp(): Promise<void> {
    const { world } = this;
    for (const device of world.devices) {
      const { userId, db } = device;
      if (!this.sums.has(userId)) {
        this.sums.set(userId, 0);
        await device.finish(() => db!.collections.counters.insert({ id: userId, count: 0 }));
        // Only a user with several devices has anything to lose in a move.
        if (world.devices.filter((other) => other.userId === userId).length > 1) {
          const { id } = (await device.finish(() => db!.spaces.create({ name: 'Shed' })))!;
          this.sheds.set(userId, { space: id, mover: device });
          world.sheds.add(id);
        }
      }
      await device.finish(() => db!.sync.now());
    }
  }

  async add(device: Device): Promise<void> {
    const { userId: id, disk } = device;
    const { commits } = disk;
    const acknowledged = await this.attempt(device, async () => {
      const space = await this.spaceOf(device);
      const addOne = ({ collections: { counters } }) =>
        counters.update(id, ({ count }) => ({ count: count + (device.release < 2 ? 1 : 10) }), { space });
      if (!space || this.world.dice.chance(0.6)) return !!space && !!(await addOne(device.db));
      // Such transactions join into a group, which is sealed when it outgrows a push.
      return device.db!.transaction(async (tx) => {
        await tx.collections.counters.insertMany([{ count: 0 }, { count: 0 }], { space });
        return !!(await addOne(tx));
      });
    });
    // One that reached the disk counts, even if a crash kept it from being acknowledged.
    if (!(acknowledged ?? disk.commits > commits)) return;
    this.world.note(device.name, 'adds one');
    this.world.count('increment');
    this.added(id);
  }

  added(userId: string): void {
    this.sums.set(userId, this.sums.get(userId)! + 10);
  }

  /** The user is erased, and their counter with them. */
  giveUp(userId: string): void {
    this.erased.add(userId);
  }

  async move(device: Device): Promise<void> {
    const { userId } = device;
    const { space: shed, mover } = this.sheds.get(userId) ?? {};
    if (!mover?.db) return;
    const target = await this.attempt(mover, async () => {
      const space = await this.spaceOf(mover);
      if (!space) return undefined;
      const to = space === shed ? 'personal' : shed!;
      this.world.note(mover.name, 'moves its counter from', space);
      await mover.db!.collections.counters.move(userId, to, { space });
      this.world.count('counter move');
      return to;
    });
    if (target && device !== mover) await this.repeatMove(mover, device, target);
  }

  /** `twin` makes the same move, whatever it has heard of earlier ones. `mover` may lose signal with its own half done. */
  private async repeatMove(mover: Device, twin: Device, target: string): Promise<void> {
    const { world } = this;
    const { userId, online } = mover;
    const breaksOff = world.dice.chance(0.5);
    if (breaksOff) await this.syncHalfway(mover);
    else await syncFully(mover);
    if (twin.db)
      await this.attempt(twin, async () => {
        const space = await this.spaceOf(twin);
        if (!space || space === target) return;
        world.note(twin.name, 'also moves its counter from', space);
        await twin.db!.collections.counters.move(userId, target, { space });
        world.count(this.copiesOf(userId).length > 1 ? 'same move, half done' : 'same move');
      });
    if (!breaksOff) return;
    await syncFully(twin);
    mover.setOnline(online);
  }

  /** Takes the device offline once the server has its counter in both spaces, or after a while. */
  private async syncHalfway(device: Device): Promise<void> {
    const { world } = this;
    if (device.db) inBackground(world, device.db.sync.now());
    for (let waited = 0; this.copiesOf(device.userId).length < 2 && waited < 1500; waited += 20)
      await world.time.advance(20);
    device.setOnline(false);
  }

  /** As a user would whose resolver never answered. */
  async resolve(device: Device, conflict: Conflict): Promise<void> {
    if (!conflict.resolved)
      await device.db!.conflicts.resolve(conflict.id, addUp(conflict) ?? conflict.mine ?? conflict.theirs);
  }

  violations(): string[] {
    const { world } = this;
    if (world.restored || world.deviceRestored) return [];
    world.count('exact count');
    return [...this.sums].flatMap(([userId, sum]) => {
      if (this.erased.has(userId)) return [];
      const counts = this.copiesOf(userId).map(({ content }) => (content as { count: number }).count);
      return counts.length === 1 && counts[0] === sum
        ? []
        : [`${userId}'s counter is at ${counts.join(' and ')}, not ${sum}`];
    });
  }

  private copiesOf(userId: string): ReturnType<World['onServer']> {
    return this.world
      .onServer()
      .filter(({ collection, id, content }) => collection === 'counters' && id === userId && content);
  }

  /** In mid-move another device may see it in both. */
  private async spaceOf({ db, userId }: Device): Promise<string | undefined> {
    const holding = [];
    for (const space of ['personal', this.sheds.get(userId)?.space])
      if (space && (await db!.collections.counters.get(userId, { space }))) holding.push(space);
    return this.world.dice.pick(holding);
  }

  private async attempt<T>(device: Device, work: () => Promise<T>): Promise<T | false | undefined> {
    try {
      return await device.atOnce(work);
    } catch (error) {
      const refusals = ['storage-error', 'invalid-argument', 'already-exists', 'not-found'];
      if (error instanceof HaversackError && refusals.includes(error.code)) return false;
      throw error;
    }
  }
}
