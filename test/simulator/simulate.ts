import type { Sql } from '../../src/server/sql/sql.ts';
import { calm } from './calm.ts';
import { Counters } from './counters.ts';
import type { Device } from './device.ts';
import { INJECTED } from './disk.ts';
import { Editor } from './edits.ts';
import { familyFaults } from './families.ts';
import { finalChecks } from './final-checks.ts';
import { forge } from './forgery.ts';
import { Operator } from './operator.ts';
import { Restores } from './restores.ts';
import {
  badDay,
  duel,
  handOver,
  lateOwner,
  lostDelete,
  race,
  secondThought,
  secondTry,
  wrongSpace,
} from './scenes.ts';
import { EMPTY } from './server.ts';
import { changeMembership, createSpace, inBackground, share } from './sharing.ts';
import { Transfers } from './transfers.ts';
import { World } from './world.ts';

export interface Outcome {
  seed: number;
  /** Empty if the seed passed. */
  violations: string[];
  trace: string[];
  counts: Record<string, number>;
}

const STEPS = 60;

function ignoreDiskFault(error: Error): void {
  if (!error.message.includes(INJECTED)) throw error;
}

/** Starts every app, and has the first user share a space with the others. */
async function setUp(world: World, counters: Counters): Promise<void> {
  await world.server.restore((world.tables = EMPTY));
  for (const device of world.devices) await world.start(device);
  const host = world.devices[0]!;
  const space = (await world.time.until(createSpace(world, host)))!;
  for (const guest of world.devices.slice(1, 3)) {
    if (guest.userId !== host.userId) await world.time.until(share(world, host, space, guest));
  }
  await counters.setUp();
}

async function storm(world: World, editor: Editor, counters: Counters, operator: Operator): Promise<void> {
  const { dice, time, devices, features, keyring } = world;
  const transfers = new Transfers(world, editor);
  const restores = new Restores(world);
  // Each seed leaves some troubles out, so that the others are not hidden behind them.
  const sometimes = (weight: number): number => (dice.chance(0.5) ? weight : 0);
  // A device cannot give a restored server what its clean-up has dropped.
  const restoring = !features.caches && dice.chance(0.6);
  const ifRestoring = (weight: number): number => (restoring ? sometimes(weight) : 0);
  const ifEncrypting = (weight: number): number => (features.encrypts ? sometimes(weight) : 0);
  const ifOperated = (weight: number): number => (world.operated ? sometimes(weight) : 0);
  const choosing = ifOperated(8);
  const inFamily = sometimes(1);
  const spaceOf = (device: Device): string =>
    dice.pick([`personal:${device.userId}`, ...world.owners.keys()])!;
  const actions: Record<string, [weight: number, act: (device: Device) => unknown]> = {
    write: [36, (device) => editor.write(device)],
    transactions: [sometimes(12), (device) => editor.transactions(device)],
    undo: [5, (device) => editor.undo(device)],
    secondThought: [4, (device) => secondThought(world, editor, device)],
    badDay: [ifRestoring(4), () => badDay(world, editor, restores)],
    lostDelete: [restoring ? 2 : 0, (device) => lostDelete(world, editor, restores, device)],
    lateOwner: [restoring ? 3 : 0, () => lateOwner(world, editor, restores)],
    move: [sometimes(10), (device) => editor.move(device)],
    resolve: [4, (device) => editor.resolve(device, dice.chance(0.3))],
    rejection: [features.caches ? 8 : 3, (device) => editor.handleRejection(device)],
    sync: [14, (device) => inBackground(world, device.db!.sync.now())],
    membership: [sometimes(8), (device) => changeMembership(world, device)],
    connectivity: [sometimes(8), (device) => device.setOnline(!device.online)],
    'clock jump': [1, (device) => (device.skewMs += dice.between(-1e11, 1e11))],
    crash: [sometimes(2), (device) => device.crash()],
    'disk fault': [
      sometimes(6),
      ({ disk }) => (disk.fuse = { statements: dice.between(0, 80), fault: dice.pick(['crash', 'error'])! }),
    ],
    duel: [10, (device) => duel(world, editor, device)],
    secondTry: [features.caches ? 5 : 0, (device) => secondTry(world, editor, device)],
    handOver: [sometimes(4), (device) => handOver(world, editor, transfers, device)],
    wrongSpace: [sometimes(3), (device) => wrongSpace(world, editor, device)],
    family: [inFamily * 24, (device) => editor.families.write(device)],
    familyClash: [inFamily * 12, (device) => editor.families.clash(device)],
    file: [features.files ? 30 : 0, (device) => editor.album.act(device)],
    fileClash: [features.files ? 5 : 0, (device) => editor.album.clash(device)],
    sweep: [features.files ? 1 : 0, () => world.fileWatch.sweep()],
    increment: [5, (device) => counters.add(device)],
    race: [restoring ? sometimes(3) : 8, (device) => race(world, counters, device)],
    moveCounter: [sometimes(4), (device) => counters.move(device)],
    update: [
      3,
      (device) => world.update(device, Math.min(device.release + dice.between(1, 2), world.lastRelease)),
    ],
    export: [1, (device) => transfers.export(device)],
    import: [sometimes(4), (device) => transfers.import(device)],
    'clean-up': [
      features.caches || features.files ? 6 : 0,
      (device) => inBackground(world, device.db!.cleanUp()),
    ],
    'key rotation': [
      ifEncrypting(5),
      (device) =>
        keyring.rotate(
          device.name,
          spaceOf(device),
          devices.map(({ name }) => name),
        ),
    ],
    'key arrival': [features.encrypts ? 6 : 0, (device) => keyring.give(device.name, spaceOf(device))],
    forge: [ifEncrypting(2), () => forge(world)],
    backendWrite: [world.operated ? 8 : 0, (device) => operator.write(device)],
    prune: [world.operated ? 4 : 0, () => operator.prune()],
    lateDevice: [
      world.operated ? 5 : 0,
      (device) => operator.lateDevice(device, restoring ? restores : undefined),
    ],
    erase: [ifOperated(2), (device) => operator.erase(device.userId)],
    manage: [ifOperated(6), () => operator.manage()],
    lostDeletion: [restoring ? ifOperated(2) : 0, () => operator.lostDeletion(restores)],
    quota: [ifOperated(5), () => operator.setQuota()],
    choose: [choosing, (device) => operator.choose(device)],
    backup: [restoring ? 5 : 0, () => restores.backUp()],
    restoreServer: [ifRestoring(4), () => restores.restoreServer()],
    restoreDevice: [ifRestoring(3), (device) => restores.restoreDevice(device)],
  };
  const weights = Object.fromEntries(Object.entries(actions).map(([name, [weight]]) => [name, weight]));
  world.network.faultRate = dice.pick([0.03, 0.15, 0.35])!;
  world.sockets.faultRate = world.network.faultRate;
  world.network.proxyLimit = dice.chance(0.15) ? dice.between(150, 700) : Infinity;
  world.deleteRefusalRate = dice.pick(features.caches ? [0, 0.6] : [0, 0, 0.2])!;
  features.stalls = dice.chance(0.4);
  if (features.encrypts && dice.chance(0.4)) {
    // Most devices have most keys. The others come late, and so do all those of new spaces.
    keyring.late = true;
    world.count('late key');
    for (const { name, userId } of devices)
      for (const space of [`personal:${userId}`, ...world.owners.keys()])
        if (dice.chance(0.7)) keyring.give(name, space);
  }
  for (const device of choosing ? devices : []) {
    if (dice.chance(0.4)) continue;
    device.crash();
    device.options.spaces = 'chosen';
    await world.start(device);
  }
  // Tokens from now on are short-lived.
  for (const device of devices) Object.assign(device, { token: undefined, pauseRate: dice.pick([0, 0.03])! });

  let device = devices[0]!;
  for (let step = 0; step < STEPS; step++) {
    // Staying with a device makes its edits land while its own requests are in flight.
    if (dice.chance(0.65)) device = dice.pick(devices)!;
    if (!device.db) {
      world.note(device.name, 'restarts');
      await world.start(device).catch(ignoreDiskFault);
    }
    if (device.db) {
      device.db = dice.pick(device.connections);
      if (device.options.twin) world.count(`second ${device.options.twin}`);
      const name = dice.weighted(weights);
      world.note(device.name, `[${name}]`);
      if (['crash', 'disk fault', 'clock jump', 'clean-up', 'key rotation'].includes(name)) world.count(name);
      await Promise.resolve(actions[name]![1](device)).catch(ignoreDiskFault);
    }
    await time.advance(dice.between(0, dice.pick([20, 150, 150, 600, 3000])!));
  }
}

/** Runs one seed. The same seed always gives the same trace. */
export async function simulate(seed: number, database: Sql): Promise<Outcome> {
  const world = new World(seed, database);
  const counters = new Counters(world);
  const editor = new Editor(world, counters);
  const operator = new Operator(world, editor, counters);
  let violations: string[];
  try {
    await setUp(world, counters);
    await storm(world, editor, counters, operator);
    await calm(world, editor, counters, operator);
    violations = [
      ...(await finalChecks(world)),
      ...counters.violations(),
      ...familyFaults(world),
      ...world.removals.violations(),
    ];
    if (world.features.files) violations.push(...(await world.fileWatch.violations()));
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
