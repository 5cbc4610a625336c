import type { Device } from './device.ts';
import type { Image } from './disk.ts';
import { marksIn } from './model.ts';
import { EMPTY } from './server.ts';
import type { World } from './world.ts';

/** Takes backups of the server and of devices, and goes back to them. */
export class Restores {
  private readonly world: World;
  private readonly serverBackups = [{ tables: EMPTY, standings: new Map(), objects: new Map() }];
  private readonly deviceBackups = new Map<Device, Image>();

  constructor(world: World) {
    this.world = world;
  }

  async backUp(): Promise<void> {
    const { world } = this;
    world.note('everyone', 'backs up', this.serverBackups.length);
    this.serverBackups.push({
      tables: await world.server.backUp(),
      standings: world.secrecy.backUp(),
      objects: new Map(world.server.objects),
    });
    for (const device of world.devices)
      if (world.dice.chance(0.6)) this.deviceBackups.set(device, device.disk.image());
  }

  /** Any backup may be the empty one, or one from a history that an earlier restore abandoned. */
  async restoreServer(which: 'any' | 'latest' = 'any'): Promise<void> {
    const { world } = this;
    const latest = this.serverBackups.length - 1;
    const index = which === 'latest' ? latest : world.dice.between(0, latest);
    const { tables, standings, objects } = this.serverBackups[index]!;
    world.note('server', 'is restored', index);
    world.count(index === 0 ? 'server wipe' : 'server restore');
    const lost = world.model.serverRestored(world.onServer(), world.onServer(tables), world.onDevices());
    // A device cannot know that the server had a push which it never answered. To it, that is a new write.
    const unanswered = marksIn(world.devices.map(({ disk }) => disk.rows('SELECT entry FROM pushes')));
    world.secrecy.restore(
      standings,
      lost.filter(([mark]) => !unanswered.includes(mark)),
    );
    await world.server.restore(tables);
    // The file store may go back with the database, or stay as it is.
    if (world.features.files && world.dice.chance(0.5)) world.server.restoreFiles(objects);
    world.tables = tables;
    world.restored = true;
    world.restores++;
  }

  async restoreDevice(device: Device): Promise<void> {
    const { world } = this;
    const image = this.deviceBackups.get(device);
    if (!image) return;
    world.deviceRestored = true;
    world.note(device.name, 'is restored');
    world.count('device restore');
    world.model.logged(world.logsOnDisk(device));
    const before = world.onDevices([device]);
    device.restore(image);
    world.model.deviceRestored(device.name, before, world.onDevices([device]), world.elsewhere(device));
    world.secrecy.ownerForgot(
      [...world.owners].flatMap(([space, owner]) => (owner === device.userId ? space : [])),
    );
  }
}
