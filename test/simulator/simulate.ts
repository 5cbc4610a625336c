import type { Sql } from '../../src/server/sql/sql.ts';
import type { Device } from './device.ts';
import { INJECTED } from './disk.ts';
import { Editor } from './edits.ts';
import { finalChecks } from './final-checks.ts';
import { Restores } from './restores.ts';
import { badDay, secondThought } from './scenes.ts';
import { EMPTY } from './server.ts';
import { changeMembership, createSpace, inBackground, share } from './sharing.ts';
import { World } from './world.ts';

export interface Outcome {
  seed: number;
  /** Empty if the seed passed. */
  violations: string[];
  trace: string[];
  counts: Record<string, number>;
}

const STEPS = 70;
const CALM_ROUNDS = 15;

function ignoreDiskFault(error: Error): void {
  if (!error.message.includes(INJECTED)) throw error;
}

/** Starts every app, and has the first user share a space with the others. */
async function setUp(world: World): Promise<void> {
  await world.server.restore((world.tables = EMPTY));
  for (const device of world.devices) await world.start(device);
  const host = world.devices[0]!;
  const space = (await world.time.until(createSpace(world, host)))!;
  for (const guest of world.devices.slice(1, 3)) {
    if (guest.userId !== host.userId) await world.time.until(share(world, host, space, guest));
  }
}

async function storm(world: World, editor: Editor): Promise<void> {
  const { dice, time, devices } = world;
  const restores = new Restores(world);
  // Each seed leaves some troubles out, so that the others are not hidden behind them.
  const sometimes = (weight: number): number => (dice.chance(0.5) ? weight : 0);
  const actions: Record<string, [weight: number, act: (device: Device) => unknown]> = {
    write: [36, (device) => editor.write(device)],
    transactions: [sometimes(12), (device) => editor.transactions(device)],
    undo: [5, (device) => editor.undo(device)],
    secondThought: [4, (device) => secondThought(world, editor, device)],
    badDay: [sometimes(1), () => badDay(world, editor, restores)],
    move: [sometimes(10), (device) => editor.move(device)],
    resolve: [4, (device) => editor.resolve(device, dice.chance(0.3))],
    rejection: [3, (device) => editor.handleRejection(device)],
    sync: [14, (device) => inBackground(world, device.db!.sync.now())],
    membership: [sometimes(8), (device) => changeMembership(world, device)],
    connectivity: [sometimes(8), (device) => device.setOnline(!device.online)],
    'clock jump': [1, (device) => (device.skewMs += dice.between(-1e11, 1e11))],
    crash: [sometimes(2), (device) => device.crash()],
    'disk fault': [
      sometimes(6),
      ({ disk }) => (disk.fuse = { statements: dice.between(0, 80), fault: dice.pick(['crash', 'error'])! }),
    ],
    backup: [5, () => restores.backUp()],
    restoreServer: [sometimes(3), () => restores.restoreServer()],
    restoreDevice: [sometimes(2), (device) => restores.restoreDevice(device)],
  };
  const weights = Object.fromEntries(Object.entries(actions).map(([name, [weight]]) => [name, weight]));
  world.network.faultRate = dice.pick([0.03, 0.15, 0.35])!;
  for (const device of devices) device.pauseRate = dice.pick([0, 0.03])!;

  let device = devices[0]!;
  for (let step = 0; step < STEPS; step++) {
    // Staying with a device makes its edits land while its own requests are in flight.
    if (dice.chance(0.65)) device = dice.pick(devices)!;
    if (!device.db) {
      world.note(device.name, 'restarts');
      await world.start(device).catch(ignoreDiskFault);
    }
    if (device.db) {
      const name = dice.weighted(weights);
      world.note(device.name, `[${name}]`);
      if (['crash', 'disk fault', 'clock jump'].includes(name)) world.count(name);
      await Promise.resolve(actions[name]![1](device)).catch(ignoreDiskFault);
    }
    await time.advance(dice.between(0, dice.pick([20, 150, 150, 600, 3000])!));
  }
}

/** Stops the faults. Users resolve what waits for them, and sync until nothing changes. */
async function calm(world: World, editor: Editor): Promise<void> {
  const { time, devices } = world;
  world.note('everyone', 'calms down');
  world.network.faultRate = 0;
  world.network.jinxed.clear();
  for (const device of devices) {
    Object.assign(device, { online: true, pauseRate: 0 }).disk.fuse = undefined;
    if (!device.db) await world.start(device);
  }
  // Long enough for every message that is still on its way.
  await time.advance(30_000);

  let quietRounds = 0;
  for (let round = 0; round < CALM_ROUNDS; round++) {
    const before = JSON.stringify([world.tables, world.onDevices()]);
    for (const device of devices) {
      // The first may still meet a stale token, or a 429's wait.
      await time.until(device.db!.sync.now()).catch(() => time.until(device.db!.sync.now()));
      for (let tries = 0; tries < 20 && (await editor.resolve(device, false)); tries++);
    }
    quietRounds = JSON.stringify([world.tables, world.onDevices()]) === before ? quietRounds + 1 : 0;
    if (quietRounds === 2) return;
  }
  world.problems.add('Sync never goes quiet');
}

/** Runs one seed. The same seed always gives the same trace. */
export async function simulate(seed: number, database: Sql): Promise<Outcome> {
  const world = new World(seed, database);
  const editor = new Editor(world);
  let violations: string[];
  try {
    await setUp(world);
    await storm(world, editor);
    await calm(world, editor);
    violations = await finalChecks(world);
  } catch (error) {
    violations = [`The run stopped: ${(error as Error).stack}`];
  }
  for (const device of world.devices) {
    device.crash();
    device.disk.destroy();
  }
  return { seed, violations, trace: world.trace, counts: world.counts };
}

export function describeFailure({ seed, violations }: Outcome): string {
  return [`Seed ${seed} failed. To see its trace: npm run soak -- --seed ${seed}`, ...violations].join(
    '\n  ',
  );
}
