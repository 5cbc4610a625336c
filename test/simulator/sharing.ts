import { HaversackError } from '../../src/errors.ts';
import type { Device } from './device.ts';
import type { World } from './world.ts';

/** Lets a call go on while the simulation does. It may fail, but only with an error of ours. */
export function inBackground(world: World, call: Promise<unknown>): void {
  call.catch(
    (error: unknown) =>
      error instanceof HaversackError || world.problems.add(`A call threw ${(error as Error).stack}`),
  );
}

export async function createSpace(world: World, device: Device): Promise<string> {
  const { id } = await device.db!.spaces.create({ name: 'Home' });
  world.note(device.name, 'creates', id);
  return id;
}

export async function share(world: World, host: Device, space: string, guest: Device): Promise<void> {
  const role = world.dice.chance(0.8) ? 'editor' : 'viewer';
  const { code } = await host.db!.spaces.invite(space, { role });
  await guest.db?.spaces.join(code);
  world.count(`join as ${role}`);
}

export async function removeMember(world: World, host: Device, space: string, userId: string): Promise<void> {
  const { disk } = host;
  await host.db!.spaces.remove(space, userId);
  world.count('removal');
  const onlyDevice = world.devices.every((device) => device === host || device.userId !== host.userId);
  if (onlyDevice && host.disk === disk) world.secrecy.ownerKnowsOfRemoval(space, userId);
}

/** Someone creates a space, invites, removes or leaves. */
export function changeMembership(world: World, device: Device): void {
  const { dice, owners, devices } = world;
  const [space, owner] = dice.pick([...owners]) ?? [];
  if (!space || (owners.size < 3 && dice.chance(0.15)))
    return inBackground(world, createSpace(world, device));
  const host = dice.pick(devices.filter(({ userId, db }) => db && userId === owner));
  const guest = dice.pick(devices.filter(({ userId, db }) => db && userId !== owner));
  if (!host || !guest) return;
  const act = dice.weighted({ share: 5, remove: 3, leave: 1 });
  world.note(host.name, act, [space, guest.name]);
  if (act === 'share') inBackground(world, share(world, host, space, guest));
  if (act === 'remove') inBackground(world, removeMember(world, host, space, guest.userId));
  if (act === 'leave') inBackground(world, guest.db!.spaces.leave(space));
}
