import { marksIn } from './model.ts';
import type { Backup } from './server.ts';
import type { World } from './world.ts';

/** Follows the spaces that are deleted or erased. What the server had of them may go, and must not come back. */
export class Removals {
  /** The shared spaces that have been deleted. */
  readonly deleted = new Set<string>();
  /** Those that the app's rules have kept an owner's device from deleting. */
  readonly refused = new Set<string>();
  private readonly world: World;
  /** By space: every mark that the server has had there, and those that it had by its last removal. */
  private readonly stored = new Map<string, Set<string>>();
  private readonly removed = new Map<string, Set<string>>();

  constructor(world: World) {
    this.world = world;
  }

  /** The server has written. */
  follow(before: Backup, after: Backup): void {
    const { world } = this;
    for (const { space_id: key, deleted, erased_seq: erased } of after.spaces) {
      const was = before.spaces.find(({ space_id }) => space_id === key);
      if (deleted ? was?.deleted : erased === (was?.erased_seq ?? 0)) continue;
      const space = world.spaceOfKey(key);
      if (deleted) this.deleted.add(space);
      world.count('space deleted', +deleted);
      this.removed.set(space, new Set(this.stored.get(space)));
      this.heard(space);
    }
    for (const { space, content } of world.onServer(after))
      this.stored.set(space, new Set([...(this.stored.get(space) ?? []), ...marksIn(content)]));
    for (const { space_id: space, user_id: userId, role } of before.members) {
      const stays = after.members.some((row) => row.space_id === space && row.user_id === userId && row.role);
      if (role && !stays) world.secrecy.putOut(space, userId);
    }
  }

  /** Only what has reached the server goes with a space. Unsent work must turn up in a log. */
  heard(space: string): void {
    this.world.model.removed(space, this.stored.get(space) ?? []);
  }

  violations(): string[] {
    const { world } = this;
    const alive = [...this.deleted].filter((space) =>
      world.tables.members.some((row) => row.space_id === space && row.role),
    );
    const back = [...world.onServer(), ...world.onDevices()].flatMap(({ space, content }) =>
      marksIn(content)
        .filter((mark) => this.removed.get(space)?.has(mark) && !world.model.revived.has(mark))
        .map((mark) => `${mark} is back in ${space}, which was deleted or erased`),
    );
    return [...alive.map((space) => `${space} was deleted, and is back`), ...back];
  }
}
