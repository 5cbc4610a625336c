import type { Device } from './device.ts';
import type { Editor } from './edits.ts';
import type { Restores } from './restores.ts';
import { inBackground, removeMember } from './sharing.ts';
import type { World } from './world.ts';

// Orders of events that matter, and that chance alone seldom finds. The usual faults go on around them.

async function writeAndSync(world: World, editor: Editor, device: Device): Promise<void> {
  if (device.db) await editor.write(device);
  if (device.db) inBackground(world, device.db.sync.now());
}

/** A user takes an edit back while its push is in flight, or has had no answer. */
export async function secondThought(world: World, editor: Editor, device: Device): Promise<void> {
  if (world.dice.chance(0.6)) world.network.jinxed.add(device.name);
  await writeAndSync(world, editor, device);
  await world.time.advance(world.dice.between(100, 400));
  if (device.db) await editor.undo(device);
}

/** A backup, a removal, more writes, and then a restore that forgets both. */
export async function badDay(world: World, editor: Editor, restores: Restores): Promise<void> {
  const { dice, time, devices, owners } = world;
  const [space, owner] = dice.pick([...owners])!;
  const host = dice.pick(devices.filter(({ userId, db }) => db && userId === owner));
  const guest = dice.pick(devices.filter(({ userId }) => userId !== owner))!;
  restores.backUp();
  if (host) inBackground(world, removeMember(world, host, space, guest.userId));
  await time.advance(1000);
  for (const device of devices) await writeAndSync(world, editor, device);
  await time.advance(1000);
  await restores.restoreServer('latest');
  // The owner, who alone can put the removal back, may be the last to notice.
  for (const { userId, db } of [...devices, guest]) {
    if (db && userId !== owner) inBackground(world, db.sync.now());
    await time.advance(dice.between(0, 1200));
  }
}
