import { createDatabase } from '../../src/database/create-database.ts';
import { nodePlatform } from '../../src/platform/node/index.ts';
import type { Platform, WakeReason } from '../../src/platform/platform.ts';
import type { Dice } from './dice.ts';
import { Disk, type Image, Link, never, type Process } from './disk.ts';
import type { Network } from './network.ts';
import type { Sockets } from './sockets.ts';
import type { Timeline } from './timeline.ts';

export interface Surroundings {
  time: Timeline;
  dice: Dice;
  network: Network;
  sockets?: Sockets;
  fileWatch?: { removing(device: Device, slot: string): void };
}

export interface DeviceOptions {
  auto: boolean;
  live?: boolean;
  spaces?: 'all' | 'chosen';
  /** A second connection to the same file. */
  twin?: 'tab' | 'process' | undefined;
  /** The rest goes to `openDatabase`. */
  [option: string]: unknown;
}

type Db = Awaited<ReturnType<typeof createDatabase>>;

const START = Date.UTC(2030, 0, 1);

/** The real client, on a platform whose clock, timers, randomness, network and disk the seed controls. */
export class Device {
  readonly name: string;
  readonly userId: string;
  disk = new Disk();
  /** Undefined while the app is not running. */
  db: Db | undefined;
  /** `db`, and its twin if it has one. */
  connections: Db[] = [];
  /** Which of the app's releases it has. */
  release = 0;
  online = true;
  skewMs = 0;
  /** How often the process loses the processor between two transactions. */
  pauseRate = 0;
  /** The one that the app has cached. */
  token: string | undefined;
  private readonly around: Surroundings;
  readonly options: DeviceOptions;
  private readonly sockets = new Set<{ close(code: number): void }>();
  private readonly wakers = new Set<(reason: WakeReason) => void>();
  private process: Process | undefined;

  constructor(around: Surroundings, name: string, userId: string, options: DeviceOptions) {
    this.around = around;
    this.name = name;
    this.userId = userId;
    this.options = options;
  }

  async start(): Promise<void> {
    const { time, dice, network, sockets } = this.around;
    const { auto, live = false, spaces, twin, ...options } = this.options;
    const link = twin === 'tab' ? new Link() : undefined;
    const process: Process = {
      alive: true,
      kill: () => this.crash(),
      pause: () =>
        dice.chance(this.pauseRate)
          ? time.sleep(dice.between(1, 300)).then(() => (process.alive ? undefined : never()))
          : undefined,
    };
    this.process = process;
    const platform: Platform = {
      ...nodePlatform,
      connect: async () => this.disk.connect(process, link),
      files: this.disk.fileHost(process, (slot) => this.around.fileWatch?.removing(this, slot)),
      webSocket: async () => sockets!.classFor(() => process.alive && this.online, this.sockets),
      fillRandom: (bytes) => bytes.set(dice.bytes(bytes.length)),
      now: () => START + time.now + this.skewMs,
      setTimer: (ms, callback) => time.after(ms, () => process.alive && callback()),
      onWake: (listener) => (this.wakers.add(listener), () => void this.wakers.delete(listener)),
      fetch: (_url, init) => {
        if (!this.online) return Promise.reject(new TypeError('fetch failed'));
        return network.send(this.name, init!, () => process.alive);
      },
    };
    const getToken = ({ refresh }: { refresh: boolean }): string =>
      (this.token = (refresh ? undefined : this.token) ?? network.issueToken(this.userId));
    const sync = {
      url: 'https://sync.invalid',
      getToken,
      auto,
      live,
      spaces,
      intervalMs: 60_000,
      timeoutMs: 4000,
    };
    await this.finish(async () => {
      const open = (): Promise<Db> =>
        createDatabase(platform, { name: 'app', userId: this.userId, sync, ...options } as never);
      // Both at once, as when a browser restores its tabs.
      const opened = await Promise.all(twin ? [open(), open()] : [open()]).catch((error: unknown) => {
        this.crash();
        throw error;
      });
      [this.connections, this.db] = [opened, opened[0]];
    });
  }

  /** Lets time pass until `work` is done. Undefined if the app crashed first. */
  finish<T>(work: () => Promise<T>): Promise<T | undefined> {
    const { process } = this;
    return this.around.time.until(work(), () => !process?.alive);
  }

  /** Runs `work` with no pause in it, so that what it reads is what it writes over. */
  async atOnce<T>(work: () => Promise<T>): Promise<T | undefined> {
    const { pauseRate } = this;
    this.pauseRate = 0;
    try {
      return await this.finish(work);
    } finally {
      this.pauseRate = pauseRate;
    }
  }

  crash(): void {
    if (this.process) this.process.alive = false;
    this.db = undefined;
    this.connections = [];
    for (const socket of this.sockets) socket.close(1006);
    this.wakers.clear();
  }

  setOnline(online: boolean): void {
    this.online = online;
    for (const listener of [...this.wakers]) listener(online ? 'online' : 'offline');
  }

  restore(image: Image): void {
    this.crash();
    this.disk.destroy();
    this.disk = new Disk(image);
  }
}
