import { fileName } from '../../src/protocol/files.ts';
import { fingerprint } from '../../src/protocol/space-id.ts';
import type { Device } from './device.ts';
import type { Exchange } from './network.ts';
import type { World } from './world.ts';

const DAY_MS = 86_400_000;

export const idsIn = (content: unknown): string[] =>
  JSON.stringify(content ?? null).match(/file1-[0-9a-f]{96}/g) ?? [];
const keyOf = (space: string): string =>
  space.replace(/^personal:(.*)/, (_, user) => `personal-${fingerprint(user)}`);
const textOf = (parts: Uint8Array[] | undefined): string => Buffer.concat(parts ?? []).toString();

/** Follows every file's bytes, on the devices and in the server's store. It reads none of the engine's tables of files. */
export class FileWatch {
  private readonly world: World;
  private readonly contents = new Map<string, string>();
  private readonly everStored = new Set<string>();
  /** Files that a user has been shown in a rejection, and so may have discarded. */
  private readonly rejected = new Set<string>();
  private readonly carries: { device: Device; id: string; from: string; to: string }[] = [];
  private count = 0;
  private months = 0;

  constructor(world: World) {
    this.world = world;
  }

  newContent(secret: boolean): string {
    return `${secret ? 'secret' : 'open'} file ${++this.count}`;
  }

  added(id: string, text: string): void {
    this.contents.set(id, text);
  }

  /** A device has put files, which it may not hold, into a record of another space. */
  carried(device: Device, files: readonly { id: string }[], from: string, to: string): void {
    const [source, target] = [from, to].map((space) => this.world.spaceName(device.userId, space));
    for (const { id } of files)
      if (this.isStored(source!, id)) this.carries.push({ device, id, from: source!, to: target! });
    this.world.count('file carried', files.length);
  }

  /** Only a copy that the server can replace. */
  damage(device: Device, id: string): void {
    const parts = [...device.disk.files.values()].find((each) => textOf(each) === this.contents.get(id));
    if (!parts || !this.everStored.has(id)) return;
    parts[0] = Buffer.from('damaged');
    this.world.count('file damaged');
  }

  noteRejections(device: Device): void {
    for (const id of idsIn(this.world.logsOnDisk(device).filter(({ sides }) => sides.length === 1)))
      this.rejected.add(id);
  }

  sent(device: string, body: string): void {
    if (body.includes('secret file'))
      this.world.problems.add(`${device} sent an encrypted file, or its name, as plain text`);
  }

  served({ userId, name, input, reply }: Exchange): void {
    if (
      reply.bytes &&
      !this.roleIn(userId, this.world.spaceName(userId, (input as { spaceId: string }).spaceId))
    )
      this.world.problems.add(`${userId} was sent a file of a space that they are not in`);
    if (name !== 'offerFile') return;
    const space = this.world.spaceName(userId, (input as { spaceId: string }).spaceId);
    for (const id of this.contents.keys()) if (this.isStored(space, id)) this.everStored.add(id);
  }

  /** A device is about to remove these bytes. */
  removing(device: Device, slot: string): void {
    const { world } = this;
    const text = textOf(device.disk.files.get(slot));
    const [id] = [...this.contents].find(([, content]) => content === text) ?? [];
    const twice = [...device.disk.files].some(([other, parts]) => other !== slot && textOf(parts) === text);
    if (!id || twice || this.everStored.has(id)) return;
    const awaited =
      !world.restored &&
      !world.deviceRestored &&
      !this.rejected.has(id) &&
      idsIn(world.onServer()).includes(id);
    if (this.referredToBy(device).includes(id) || awaited)
      world.problems.add(`${device.name} removed the only copy of "${text}"`);
  }

  sweep(): Promise<number> {
    return this.world.server.collectFiles(this.months * 31 * DAY_MS);
  }

  /** Once sync has gone quiet. Nobody syncs for a month, and then every file is looked for. */
  async violations(): Promise<string[]> {
    const { world } = this;
    const faults = world.devices.flatMap((device) => this.undelivered(device));
    const inRecords = world
      .onServer()
      .flatMap(({ space, content }) => idsIn(content).map((id) => ({ space, id })));
    const stored = inRecords.filter(({ space, id }) => this.isStored(space, id));
    const logged = world.devices.map((device) => this.loggedWithinReach(device));
    await this.sweep();
    this.months++;
    world.count('file collected', await this.sweep());
    for (const device of world.devices) await this.cleanUpOverAMonth(device);

    for (const { space, id } of stored) {
      const reader = world.devices.find((device) => this.holds(device, space));
      if (!this.isStored(space, id) || (reader && !(await this.canRead(reader, id))))
        faults.push(`"${this.contents.get(id)}" cannot be had from ${space}, where a record holds it`);
    }
    for (const [at, device] of world.devices.entries()) {
      for (const id of logged[at]!)
        if (!(await this.canRead(device, id)))
          faults.push(`${device.name} logs "${this.contents.get(id)}", which is gone`);
      world.count('file in a log', logged[at]!.length);
    }
    return [...faults, ...this.leftovers()];
  }

  private isStored(space: string, id: string): boolean {
    const { objects } = this.world.server;
    return [false, true].some((sealed) =>
      [0, 1].every((part) => objects.has(`${keyOf(space)}/${fileName(id, sealed)}/${part}`)),
    );
  }

  private roleIn(userId: string, space: string): string | undefined {
    if (space === `personal:${userId}`) return 'owner';
    return this.world.tables.members.find(({ space_id, user_id }) => space_id === space && user_id === userId)
      ?.role;
  }

  private holds(device: Device, space: string): boolean {
    return (
      !!this.roleIn(device.userId, space) &&
      this.world.onDevices([device]).some((held) => held.space === space)
    );
  }

  private hasBytes({ disk }: Device, id: string): boolean {
    return [...disk.files.values()].some((parts) => textOf(parts) === this.contents.get(id));
  }

  private referredToBy(device: Device): string[] {
    const { world } = this;
    const shared = world.sharedEntries(
      device.disk
        .rows(`SELECT coalesce(body, data) FROM records WHERE collection = 'haversack_conflicts'`)
        .flat(),
    );
    return idsIn([world.onDevices([device]), world.logsOnDisk(device), shared]);
  }

  /** What the device could have got to a space in which a record wants it. */
  private undelivered(device: Device): string[] {
    const { world } = this;
    const canCarry = (id: string, to: string): boolean =>
      !world.deviceRestored &&
      !world.counts.purge &&
      this.carries.some(
        (each) =>
          each.device === device &&
          each.id === id &&
          each.to === to &&
          this.isStored(each.from, id) &&
          this.holds(device, each.from),
      );
    return world.onServer().flatMap(({ space, content }) => {
      if (!this.holds(device, space) || this.roleIn(device.userId, space) === 'viewer') return [];
      return idsIn(content)
        .filter((id) => !this.isStored(space, id) && (this.hasBytes(device, id) || canCarry(id, space)))
        .map((id) => `${device.name} has not got "${this.contents.get(id)}" to ${space}`);
    });
  }

  private loggedWithinReach(device: Device): string[] {
    const { world } = this;
    const spaces = ['personal', ...world.owners.keys()].map((space) => world.spaceName(device.userId, space));
    return idsIn(world.logsOnDisk(device)).filter(
      (id) =>
        this.hasBytes(device, id) ||
        (!world.restored &&
          !world.deviceRestored &&
          !world.counts.purge &&
          spaces.some(
            (space) =>
              this.holds(device, space) && this.isStored(space, id) && this.loggedIn(device, id, space),
          )),
    );
  }

  private loggedIn(device: Device, id: string, space: string): boolean {
    return this.world
      .logsOnDisk(device)
      .some(
        (entry) => this.world.spaceName(device.userId, entry.space!) === space && idsIn(entry).includes(id),
      );
  }

  private async cleanUpOverAMonth(device: Device): Promise<void> {
    device.crash();
    Object.assign(device.options, { auto: false, twin: undefined });
    await this.world.start(device);
    for (let round = 0; round < 2; round++, device.skewMs += 31 * DAY_MS)
      await device.finish(() => device.db!.cleanUp());
  }

  private async canRead(device: Device, id: string): Promise<boolean> {
    const read = () => device.db!.files.read({ id } as never).catch(() => new Uint8Array());
    return textOf([(await device.finish(read))!]) === this.contents.get(id);
  }

  private leftovers(): string[] {
    const { world } = this;
    const shared = (key: string) =>
      world.sharedEntries(
        world.tables.records
          .filter((row) => row.space_id === key && row.collection === 'haversack_conflicts')
          .map(({ data }) => data),
        true,
      );
    const onServer = [...world.server.objects.keys()].filter((key) => {
      const [space, name] = key.split('/');
      const ids = idsIn([world.onServer().filter((held) => keyOf(held.space) === space), shared(space!)]);
      return !ids.some((id) => [fileName(id, false), fileName(id, true)].includes(name!));
    });
    const onDevices = world.devices.flatMap((device) => {
      const wanted = this.referredToBy(device).map((id) => this.contents.get(id));
      const texts = [...device.disk.files.values()].map(textOf).filter((text) => text !== 'damaged');
      return texts.filter((text) => !wanted.includes(text)).map((text) => `${device.name}: ${text}`);
    });
    return [...onServer, ...onDevices].map((what) => `Nothing refers to ${what}, and it stays`);
  }
}
