import type { Device } from './device.ts';
import type { Editor } from './edits.ts';
import type { World } from './world.ts';

const isPart = (line: string): boolean => line.startsWith('{"file"');

/** Users export their records, and later import them on any of their devices. */
export class Transfers {
  private readonly world: World;
  private readonly editor: Editor;
  private readonly exports = new Map<string, string[]>();

  constructor(world: World, editor: Editor) {
    this.world = world;
    this.editor = editor;
  }

  async export(device: Device): Promise<void> {
    await this.editor.attempt(device, async () => {
      const [header, ...lines] = await collect(
        device.db!.export({ decrypt: this.world.dice.chance(0.4), files: 'on-device' }),
      );
      // An old count would rightly be taken for a change.
      const records = lines.slice(0, -1).filter((line) => JSON.parse(line).collection !== 'counters');
      const end = { ...JSON.parse(lines.at(-1)!), end: records.filter((line) => !isPart(line)).length };
      this.exports.set(device.userId, [header!, ...records, JSON.stringify(end)]);
      this.world.count('export');
    });
  }

  async import(device: Device): Promise<void> {
    const { world } = this;
    const lines = this.exports.get(device.userId);
    if (!lines) return this.export(device);
    const onExisting = world.dice.pick(['keep', 'keep', 'replace'] as const);
    const records = lines
      .slice(1, -1)
      .filter((line) => !isPart(line))
      .map((line) => JSON.parse(line));
    await this.editor.overwriting(device, async () => {
      const writable = (await device.db!.spaces.list())
        .filter(({ role, held }) => role !== 'viewer' && held !== false)
        .map(({ id }) => id);
      world.note(device.name, `imports (${onExisting})`, records);
      for (const { space, collection, id, schema, data } of records) {
        const place = { space, collection, id };
        world.model.retried(world.keyring.plain(collection, id, JSON.stringify(data), schema));
        if (space !== 'personal' && (!writable.includes(space) || !device.db!.sync.status.lastSyncedAt))
          world.model.movedRecord(place);
        const known = device.disk.rows(
          'SELECT 1 FROM records WHERE collection = ? AND id = ? AND data IS NULL',
          collection,
          id,
        );
        world.inspector.edits(device, place, onExisting === 'keep' && known.length === 0 ? [] : undefined);
      }
      await device.db!.import(lines.join('\n'), { onExisting });
      world.count('import');
    });
  }
}

async function collect(lines: AsyncIterable<string>): Promise<string[]> {
  const all = [];
  for await (const line of lines) all.push(line);
  return all;
}
