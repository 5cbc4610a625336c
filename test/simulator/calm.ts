import { COLLECTIONS, LATEST } from './app-schema.ts';
import type { Counters } from './counters.ts';
import type { Device } from './device.ts';
import type { Editor } from './edits.ts';
import type { Operator } from './operator.ts';
import type { World } from './world.ts';

const ROUNDS = 15;

/** A member who has become a viewer keeps their unsent file, and says why. */
function unlessFileRefused(error: Error): void {
  if (!error.message.includes('viewer cannot add files')) throw error;
}

async function sync({ time }: World, { db }: Device): Promise<void> {
  // The first may still meet a stale token, or a 429's wait.
  await time.until(db!.sync.now()).catch(() => time.until(db!.sync.now()).catch(unlessFileRefused));
}

/** Users resolve what waits for them, and sync until nothing changes. */
async function settle(world: World, editor: Editor): Promise<void> {
  let quietRounds = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const before = JSON.stringify([world.tables, world.onDevices()]);
    for (const device of world.devices) {
      await sync(world, device);
      for (let tries = 0; tries < 20 && (await editor.resolve(device, false)); tries++);
    }
    quietRounds = JSON.stringify([world.tables, world.onDevices()]) === before ? quietRounds + 1 : 0;
    if (quietRounds === 2) return;
  }
  world.problems.add('Sync never goes quiet');
}

/** With nobody asking for a sync, a write must reach each of the user's devices that listens for hints. */
async function checkHints(world: World, counters: Counters): Promise<void> {
  const countOf = (device: Device): string =>
    JSON.stringify(
      world
        .onDevices([device])
        .filter(({ collection, id }) => collection === 'counters' && id === device.userId)
        .map(({ content }) => content)
        .filter(Boolean),
    );
  const listener = world.devices.find(({ options }) => options.auto && options.live);
  const writer = world.devices.find((device) => device !== listener && device.userId === listener?.userId);
  if (!listener || !writer) return;
  // Long enough for a socket to come back from its longest wait. Its token may have ended meanwhile.
  await world.time.advance(31_000);
  await counters.add(writer);
  await sync(world, writer);
  await world.time.advance(3000);
  world.count('hint');
  if (countOf(listener) !== countOf(writer))
    world.problems.add(`No hint brought ${writer.name}'s write to ${listener.name}`);
}

/** Stops the faults, updates every app and hands out every key. */
export async function calm(
  world: World,
  editor: Editor,
  counters: Counters,
  operator: Operator,
): Promise<void> {
  const { time, devices, features, network } = world;
  world.note('everyone', 'calms down');
  network.faultRate = world.sockets.faultRate = world.deleteRefusalRate = 0;
  network.proxyLimit = Infinity;
  network.jinxed.clear();
  const stalled = features.stalls;
  features.stalls = false;
  for (const device of devices) {
    Object.assign(device, { online: true, pauseRate: 0 }).disk.fuse = undefined;
    if (device.options.spaces) device.crash();
    delete device.options.spaces;
    if (!device.db) await world.start(device);
  }
  for (const device of devices) {
    // Some pass through the release that forgot its migration.
    if (world.lastRelease === LATEST && world.dice.chance(0.5)) await world.update(device, LATEST - 1);
    await world.update(device, world.lastRelease);
  }
  await operator.calm();
  // Long enough for every message that is still on its way.
  await time.advance(30_000);
  // Neither a missing key nor a resolver that has not answered may fail a sync, or keep it from ending.
  if (features.encrypts || stalled) for (const device of devices) await sync(world, device);
  world.keyring.giveAll();
  // An edit that follows a move waits for its resolver until the app starts again.
  for (const device of stalled ? devices : []) {
    if (device.disk.rows('SELECT 1 FROM wanted').length === 0) continue;
    device.crash();
    await world.start(device);
  }
  if (features.caches) {
    for (const device of devices) {
      device.crash();
      device.options.maxOfflineDays = 1e9;
      await world.start(device);
      for (const collection of COLLECTIONS) await time.until(device.db!.sync.backfill(collection));
    }
  }
  await settle(world, editor);
  if (!world.restored && !world.deviceRestored) await checkHints(world, counters);
  for (const device of devices) await sync(world, device);
}
