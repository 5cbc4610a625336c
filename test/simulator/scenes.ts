import type { Counters } from './counters.ts';
import type { Device } from './device.ts';
import type { Editor } from './edits.ts';
import { forge } from './forgery.ts';
import type { Place } from './model.ts';
import type { Restores } from './restores.ts';
import { inBackground, removeMember } from './sharing.ts';
import type { Transfers } from './transfers.ts';
import type { World } from './world.ts';

// Orders of events that matter, and that chance alone seldom finds. The usual faults go on around them.

async function writeAndSync(world: World, editor: Editor, device: Device, place?: Place): Promise<void> {
  if (device.db) await editor.write(device, place);
  if (device.db) inBackground(world, device.db.sync.now());
}

/** A user takes an edit back while its push is in flight, or has had no answer. */
export async function secondThought(world: World, editor: Editor, device: Device): Promise<void> {
  if (world.dice.chance(0.6)) world.network.jinxed.add(device.name);
  await writeAndSync(world, editor, device);
  await world.time.advance(world.dice.between(100, 400));
  if (device.db) await editor.undo(device);
}

export async function syncFully(device: Device): Promise<void> {
  if (device.db) await device.finish(() => device.db!.sync.now().catch(() => {}));
}

function partnerOf({ dice, devices }: World, device: Device, space: string): Device | undefined {
  return dice.pick(
    devices.filter(
      (other) => other !== device && other.db && (space !== 'personal' || other.userId === device.userId),
    ),
  );
}

/** Two devices have the same record. Each does something to it out of the other's sight, and then they sync. */
export async function duel(world: World, editor: Editor, device: Device): Promise<void> {
  const { dice, features, keyring, devices } = world;
  const place = await device.atOnce(() => editor.choosePlace(device));
  const other = place && partnerOf(world, device, place.space);
  if (!other) return;
  await editor.write(device, place);
  for (const each of [device, other]) await syncFully(each);
  world.count('duel');
  const wasOnline = other.online;
  other.setOnline(false);
  const twist = dice.weighted({
    none: 3,
    move: 3,
    update: 1,
    union: 2,
    rotate: +features.encrypts * 2,
    forge: +features.encrypts * 2,
  });
  if (twist === 'rotate')
    keyring.rotate(
      device.name,
      world.spaceName(device.userId, place.space),
      devices.map(({ name }) => name),
    );
  if (device.db) await editor.write(device, place);
  if (other.db && (twist !== 'move' || dice.chance(0.3))) await editor.write(other, place);
  if (twist === 'union') {
    const code = world.model.newMark();
    if (device.db) await editor.patch(device, place, () => ({ pay: { by: 'cash' } }));
    if (other.db) await editor.patch(other, place, ({ pay }) => ({ pay: { ...pay, by: 'card', code } }));
  }
  if (twist === 'move') {
    const mover = dice.pick([device, other, other])!;
    if (mover.db) await editor.move(mover, place);
  }
  await syncFully(device);
  if (twist === 'forge') await forge(world, place);
  if (twist === 'update') await world.update(other, world.lastRelease);
  other.setOnline(wasOnline);
  if (other.db) inBackground(world, other.db.sync.now());
}

/** Two devices of one user add to their counter. The second may be moving it, or add again while its resolver thinks. */
export async function race(world: World, counters: Counters, device: Device): Promise<void> {
  const other = partnerOf(world, device, 'personal');
  if (!other) return;
  for (const each of [device, other]) if (each.db) await counters.add(each);
  if (world.dice.chance(0.4)) await counters.move(other);
  await syncFully(device);
  if (other.db) inBackground(world, other.db.sync.now());
  let thinking = false;
  world.features.onThinking = () => (thinking = true);
  for (let waited = 0; !thinking && waited < 700; waited += 20) await world.time.advance(20);
  if (other.db) await counters.add(other);
}

/** A user moves a record at once after writing it, perhaps when its push has just failed. */
export async function wrongSpace(world: World, editor: Editor, device: Device): Promise<void> {
  const place = await device.atOnce(() => editor.choosePlace(device));
  if (!place) return;
  if (world.dice.chance(0.6)) world.network.jinxed.add(device.name);
  await editor.write(device, place);
  await syncFully(device);
  const { online } = device;
  device.setOnline(false);
  if (device.db) await editor.move(device, place);
  await world.time.advance(2000);
  device.setOnline(online);
}

/** A delete is refused, clean-up drops the record, and then the user retries. */
export async function secondTry(world: World, editor: Editor, device: Device): Promise<void> {
  const place = await device.atOnce(() => editor.choosePlace(device));
  if (!place) return;
  await editor.write(device, place);
  await syncFully(device);
  if (device.db) await editor.write(device, place, 1);
  await syncFully(device);
  await world.time.advance(10);
  if (device.db) await device.finish(() => device.db!.cleanUp());
  if (device.db) await editor.handleRejection(device);
}

/** An export from one device is imported on another, which may not have met its records, or have a later release. */
export async function handOver(
  world: World,
  editor: Editor,
  transfers: Transfers,
  device: Device,
): Promise<void> {
  const other = partnerOf(world, device, 'personal') ?? device;
  const chosen = await device.atOnce(() => editor.choosePlace(device));
  // A record that nobody has met yet.
  const place = chosen && { ...chosen, collection: 'merged', id: `x${world.time.now}` };
  const { online } = other;
  if (other !== device) other.setOnline(false);
  if (device.db) await editor.write(device, place);
  if (device.db) await transfers.export(device);
  if (device.db) await editor.write(device, place);
  await syncFully(device);
  if (world.dice.chance(0.4)) await world.update(other, world.lastRelease);
  if (other.db) await transfers.import(other);
  other.setOnline(online);
}

/** A backup, a removal, more writes, and then a restore that forgets both. */
export async function badDay(world: World, editor: Editor, restores: Restores): Promise<void> {
  const { dice, time, devices, owners } = world;
  const [space, owner] = dice.pick([...owners])!;
  const host = dice.pick(devices.filter(({ userId, db }) => db && userId === owner));
  const guest = dice.pick(devices.filter(({ userId }) => userId !== owner))!;
  await restores.backUp();
  if (host) inBackground(world, removeMember(world, host, space, guest.userId));
  await time.advance(1000);
  const place = { space, collection: 'merged', id: 'r1' };
  for (const device of devices)
    await writeAndSync(world, editor, device, dice.chance(0.6) ? place : undefined);
  await time.advance(1000);
  await restores.restoreServer('latest');
  // The owner, who alone can put the removal back, may be the last to notice.
  for (const { userId, db } of [...devices, guest]) {
    if (db && userId !== owner) inBackground(world, db.sync.now());
    await time.advance(dice.between(0, 1200));
  }
}

/** A delete reaches the server, and a restore brings its record back. */
export async function lostDelete(
  world: World,
  editor: Editor,
  restores: Restores,
  device: Device,
): Promise<void> {
  const place = { space: 'personal', collection: 'merged', id: `x${world.time.now}` };
  await editor.write(device, place);
  await syncFully(device);
  await restores.backUp();
  if (device.db) await editor.write(device, place, 1);
  await syncFully(device);
  await restores.restoreServer('latest');
}

/** A restore forgets a removal and what a third member wrote after it. The owner is the last to come back. */
export async function lateOwner(world: World, editor: Editor, restores: Restores): Promise<void> {
  const { dice, devices, owners, network } = world;
  const [space, owner] = dice.pick([...owners])!;
  const hosts = devices.filter(({ userId }) => userId === owner);
  const guest = dice.pick(devices.filter(({ userId }) => userId !== owner))!;
  const writer = devices.find(({ userId }) => userId !== owner && userId !== guest.userId);
  if (!writer || devices.some(({ db }) => !db)) return;
  const { faultRate } = network;
  network.faultRate = 0;
  for (const device of devices) device.setOnline(true);
  await restores.backUp();
  const succeeds = (host: Device, work: () => Promise<unknown>) =>
    host.db &&
    host.finish(() =>
      work().then(
        () => true,
        () => false,
      ),
    );
  let known = await succeeds(hosts[0]!, () => removeMember(world, hosts[0]!, space, guest.userId));
  for (const host of hosts) known &&= await succeeds(host, () => host.db!.sync.now());
  if (known) world.secrecy.ownerKnowsOfRemoval(space, guest.userId);
  if (writer.db) await editor.write(writer, { space, collection: 'merged', id: `x${world.time.now}` });
  await syncFully(writer);
  for (const host of hosts) host.setOnline(false);
  await restores.restoreServer('latest');
  for (const device of [writer, guest]) await syncFully(device);
  for (const host of hosts) host.setOnline(true);
  network.faultRate = faultRate;
}
