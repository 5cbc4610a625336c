import type { Conflict } from '../../src/index.node.ts';
import type { Device } from './device.ts';
import type { Editor } from './edits.ts';
import { syncFully } from './scenes.ts';
import { inBackground } from './sharing.ts';
import type { World } from './world.ts';

const IDS = ['d1', 'd1', 'd2', 'd3'];
const FIELDS = ['scan', 'secretScan'];

/** What users do with files. Each file's bytes are a text that no other has. The first release knows no files. */
export class Album {
  private readonly world: World;
  private readonly editor: Editor;

  constructor(world: World, editor: Editor) {
    this.world = world;
    this.editor = editor;
  }

  async act(device: Device): Promise<void> {
    const { dice } = this.world;
    const { space } = (await device.atOnce(() => this.editor.choosePlace(device))) ?? {};
    if (!space) return;
    const id = dice.pick(IDS)!;
    const acts = {
      attach: 8,
      retitle: 2,
      detach: 1,
      remove: 1,
      move: 3,
      copy: 1,
      read: 3,
      evict: 3,
      damage: 1,
    };
    const act = dice.weighted(device.release > 0 ? acts : { retitle: 3, remove: 1, move: 1 });
    this.world.note(device.name, act, [space, id]);
    // Only a file that the server has can go.
    if (act === 'evict') await syncFully(device);
    if (!device.db) return;
    await this.editor.attempt(device, async () => {
      const { docs } = device.db!.collections;
      const field = dice.pick(FIELDS)!;
      if (act === 'attach') return this.attach(device, space, id, field);
      const doc = dice.pick(await docs.find({ include: { _sync: true } }));
      if (!doc) return;
      const where = { space: doc._sync.space };
      if (act === 'retitle') return docs.update(doc.id, { title: `t${this.world.time.now}` }, where);
      if (act === 'detach') return docs.update(doc.id, { [field]: undefined }, where);
      if (act === 'remove') return docs.delete(doc.id, where);
      const carried = FIELDS.flatMap((name) => doc[name] ?? []);
      if (act === 'move') {
        await docs.move(doc.id, space, where);
        return this.world.fileWatch.carried(device, carried, where.space, space);
      }
      const file = doc[field];
      if (!file) return;
      if (act === 'copy') {
        await docs.upsert({ id, title: 'copy', [field]: file }, { space });
        return this.world.fileWatch.carried(device, [file], where.space, space);
      }
      if (act === 'damage') this.world.fileWatch.damage(device, file.id);
      if (act === 'evict' && (await device.db!.files.evict(file))) this.world.count('file evicted');
      if (act !== 'evict') inBackground(this.world, this.read(device, file));
    });
  }

  /** Two devices give one record a file each, out of each other's sight. */
  async clash(device: Device): Promise<void> {
    const { dice, devices } = this.world;
    const { space } = (await device.atOnce(() => this.editor.choosePlace(device))) ?? {};
    const other = dice.pick(
      devices.filter((each) => each !== device && (space !== 'personal' || each.userId === device.userId)),
    );
    const [id, field] = [dice.pick(IDS)!, dice.pick(FIELDS)!];
    for (const each of [device, other])
      if (space && each?.db && each.release > 0)
        await this.editor.attempt(each, () => this.attach(each, space, id, field));
  }

  async resolve({ db }: Device, { id, mine, theirs }: Conflict): Promise<void> {
    await db!.conflicts.resolve(id, this.world.dice.pick([mine, theirs])!);
  }

  private async attach(device: Device, space: string, id: string, field: string): Promise<void> {
    const { fileWatch, features } = this.world;
    const text = fileWatch.newContent(features.encrypts && field === 'secretScan');
    const file = await device.db!.files.add(Buffer.from(text), { name: text });
    fileWatch.added(file.id, text);
    await device.db!.collections.docs.upsert({ id, title: 'scan', [field]: file }, { space });
    this.world.count('file attached');
  }

  private async read({ db, name }: Device, file): Promise<void> {
    const text = Buffer.from(await db!.files.read(file)).toString();
    if (text !== file.name) this.world.problems.add(`${name} read "${text}" for "${file.name}"`);
    this.world.count('file read');
  }
}
