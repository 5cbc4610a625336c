import { fingerprint } from '../../src/protocol/space-id.ts';
import type { Sql } from '../../src/server/sql/sql.ts';
import { appSchema } from './app-schema.ts';
import { Device } from './device.ts';
import { Dice } from './dice.ts';
import { type Holding, type LogEntry, marksIn, Model } from './model.ts';
import { type Exchange, Network } from './network.ts';
import { Secrecy } from './secrecy.ts';
import { type Backup, SimulatedServer } from './server.ts';
import { Timeline } from './timeline.ts';

const USERS = ['ann', 'bob', 'cat'];
const YEAR_MS = 365 * 86_400_000;

/** One seed's server, network and devices, and those who watch them. */
export class World {
  readonly time = new Timeline();
  readonly model = new Model();
  readonly secrecy = new Secrecy();
  readonly dice: Dice;
  readonly server: SimulatedServer;
  readonly network: Network;
  readonly devices: Device[];
  readonly trace: string[] = [];
  /** How often each kind of thing happened. */
  readonly counts: Record<string, number> = {};
  readonly problems = new Set<string>();
  /** The shared spaces, each with its owner. */
  readonly owners = new Map<string, string>();
  /** `authorize` refuses a record that holds one of these marks. */
  readonly banned = new Set<string>();
  /** The server's tables, as of its last write. */
  tables!: Backup;
  restored = false;
  private writesSeen = 0;

  constructor(seed: number, database: Sql) {
    const { time } = this;
    const dice = (this.dice = new Dice(seed));
    const limits = { transactionRecords: dice.pick([3, 3, 4, 1000])! };
    const authorize = ({ after }): boolean => !marksIn(after).some((mark) => this.banned.has(mark));
    this.server = new SimulatedServer(
      database,
      time,
      dice,
      { ...limits, pageRecords: dice.pick([2, 5, 2000])! },
      authorize,
    );
    this.network = new Network(time, dice, this.server, {
      served: (exchange) => this.served(exchange),
      delivered: (exchange) => this.delivered(exchange),
      fault: (name) => this.count(name),
    });

    const schema = appSchema(time, dice);
    const users = USERS.slice(0, dice.between(2, 3));
    this.devices = Array.from({ length: dice.between(3, 5) }, (_, index) => {
      const userId = users[index] ?? dice.pick(users)!;
      const device = new Device(this, `${userId}${index}`, userId, {
        schema,
        limits,
        auto: dice.chance(0.7),
      } as never);
      device.skewMs = dice.pick([0, -9 * YEAR_MS, 4 * YEAR_MS, dice.between(-60_000, 60_000)])!;
      return device;
    });
  }

  count(name: string, times = 1): void {
    this.counts[name] = (this.counts[name] ?? 0) + times;
  }

  note(who: string, what: string, details: unknown = ''): void {
    this.trace.push(`${this.time.now} ${who} ${what} ${JSON.stringify(details)}`);
  }

  /** The model's name for a space that a user knows by `id`. */
  spaceName(userId: string, id: string): string {
    return id === 'personal' ? `personal:${userId}` : id;
  }

  onServer(tables: Backup = this.tables): Holding[] {
    return tables.records.map(({ space_id, collection, id, data }) => {
      const user = USERS.find((name) => space_id === `personal-${fingerprint(name)}`);
      return {
        space: user ? `personal:${user}` : space_id!,
        collection: collection!,
        id: id!,
        content: data,
      };
    });
  }

  /** Read from the disks, since hidden rows and those of an app that is not running are copies too. */
  onDevices(devices: readonly Device[] = this.devices): Holding[] {
    return devices.flatMap(({ disk, userId }) =>
      (disk.rows('SELECT space, collection, id, coalesce(data, body) FROM records') as string[][]).map(
        ([space, collection, id, content]) => ({
          space: this.spaceName(userId, space!),
          collection: collection!,
          id: id!,
          content,
        }),
      ),
    );
  }

  /** Every copy but those on `device`. */
  elsewhere(device: Device): Holding[] {
    return [...this.onServer(), ...this.onDevices(this.devices.filter((other) => other !== device))];
  }

  async logsOf({ db }: Device): Promise<LogEntry[]> {
    const [conflicts, rejections] = [await db!.conflicts.list(), await db!.rejections.list()];
    return [
      ...conflicts.map(({ collection, recordId, mine, theirs }) => ({
        collection,
        id: recordId,
        sides: [mine, theirs],
      })),
      ...rejections.map(({ collection, recordId, record }) => ({
        collection,
        id: recordId,
        sides: [record],
      })),
    ];
  }

  async start(device: Device): Promise<void> {
    await device.start();
    device.db?.sync.subscribe(({ error }) => {
      // The engine reports its own faults as failures that pass. Only those of the network may.
      const expected = ['offline', 'rate-limited', 'unauthorized'].includes(error?.code ?? 'offline');
      if (!expected && !/HTTP 502|simulated disk/.test(error!.message))
        this.problems.add(`${device.name} failed: ${error!.stack} ${error!.cause}`);
    });
  }

  private async served(exchange: Exchange): Promise<void> {
    const { device, name, input, answer, reply } = exchange;
    this.note(device, `> ${name}`, [input, answer ?? reply]);
    this.count('requests');
    if (this.writesSeen !== this.server.writes) await this.readTables(exchange);
    if (name === 'stateSpace') {
      const { spaceId } = input as { spaceId: string };
      this.owners.set(spaceId, exchange.userId);
      this.secrecy.admitted(spaceId, exchange.userId);
    }
    this.secrecy.served(exchange);
    if (name === 'spaces' && JSON.stringify(answer ?? null).includes('"diverged"'))
      this.count('history lost');
  }

  private async readTables({ name, userId, reply }: Exchange): Promise<void> {
    const before = this.tables;
    this.writesSeen = this.server.writes;
    this.tables = await this.server.backUp();
    for (const { rev, data } of this.tables.records) this.model.stored(rev!, data);
    // A crash can hide from everyone that a code was used.
    if (name !== 'join' || reply.status === 200) return;
    const used = (tables: Backup) => tables.invitations.filter(({ used_by }) => used_by === userId);
    const fresh = used(this.tables).find(
      ({ code_hash }) => !used(before).some((old) => old.code_hash === code_hash),
    );
    if (fresh) this.secrecy.admitted(fresh.space_id!, userId);
  }

  private delivered({ device: name, name: operation, answer }: Exchange): void {
    if (!answer || (operation !== 'spaces' && operation !== 'removeMember')) return;
    const device = this.devices.find((candidate) => candidate.name === name)!;
    for (const { id, standing } of [answer].flat() as { id: string; standing: string }[]) {
      if (standing !== 'removed') continue;
      this.count('purge');
      const dropped = this.onDevices([device]).filter(({ space }) => space === id);
      this.model.purged(name, id, dropped, this.elsewhere(device), this.restored);
    }
  }
}
