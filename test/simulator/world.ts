import { Packer } from '../../src/store/codec/packer.ts';
import { SHARED_LOG } from '../../src/protocol/limits.ts';
import { fingerprint } from '../../src/protocol/space-id.ts';
import type { SpaceState } from '../../src/protocol/wire.ts';
import type { Sql } from '../../src/server/sql/sql.ts';
import { keyRulesOf } from '../../src/server/service/unique/key-rules.ts';
import { appSchema, type Features, LATEST, serverSchema } from './app-schema.ts';
import { Device } from './device.ts';
import { Dice } from './dice.ts';
import { FileWatch } from './file-watch.ts';
import { FORGED, Inspector } from './inspector.ts';
import { Keyring } from './keyring.ts';
import { type Holding, type LogEntry, marksIn, Model } from './model.ts';
import { type Exchange, Network } from './network.ts';
import { Removals } from './removals.ts';
import { Secrecy } from './secrecy.ts';
import { type Backup, SimulatedServer } from './server.ts';
import { Sockets } from './sockets.ts';
import { Timeline } from './timeline.ts';

const USERS = ['ann', 'bob', 'cat'];
const PACKER = new Packer(undefined as never);
/** Less the field that the first migration leaves behind. */
const current = (record) => (record && 'notes' in record ? { ...record, secret: undefined } : record);
const ANSWERED_WITH_STATES = ['spaces', 'removeMember', 'renameSpace', 'setRole', 'deleteSpace'];
const YEAR_MS = 365 * 86_400_000;

export const isOperated = (seed: number): boolean => new Dice(`operated ${seed}`).chance(0.4);

/** One seed's server, network and devices, and those who watch them. */
export class World {
  readonly time = new Timeline();
  readonly model = new Model();
  readonly secrecy = new Secrecy();
  readonly inspector = new Inspector();
  readonly keyring = new Keyring();
  readonly fileWatch = new FileWatch(this);
  readonly removals = new Removals(this);
  /** The server has a backend and an operator, and some devices choose their spaces. */
  readonly operated: boolean;
  readonly dice: Dice;
  readonly features: Features;
  /** The release that every device has in the end. */
  readonly lastRelease: number;
  readonly sockets: Sockets;
  readonly server: SimulatedServer;
  readonly network: Network;
  readonly devices: Device[];
  readonly trace: string[] = [];
  /** How often each kind of thing happened. */
  readonly counts: Record<string, number> = {};
  readonly problems = new Set<string>();
  /** The shared spaces, each with its owner. */
  readonly owners = new Map<string, string>();
  /** The spaces that hold only a counter, and are never shared. */
  readonly sheds = new Set<string>();
  /** When each device last moved a record. */
  readonly movedAt = new Map<string, number>();
  /** When each push last came back with its token refused. */
  private readonly tokenRefusedAt = new Map<string, number>();
  /** The sites and visits that someone has moved. A child that another device adds meanwhile stays behind. */
  readonly movedFamilies = new Set<string>();
  /** `authorize` refuses a record that holds one of these marks. */
  readonly banned = new Set<string>();
  /** The server's records, members and invitations, as of its last write. */
  tables!: Backup;
  /** The share of deletes that `authorize` refuses. */
  deleteRefusalRate = 0;
  restored = false;
  restores = 0;
  deviceRestored = false;
  private writesSeen = 0;
  private readonly plainCopies = new Map<string, unknown>();

  constructor(seed: number, database: Sql) {
    const { time } = this;
    const dice = (this.dice = new Dice(seed));
    this.operated = isOperated(seed);
    const limits = { transactionRecords: dice.pick([3, 3, 4, 1000])! };
    const caches = dice.chance(0.2);
    this.features = {
      encrypts: dice.chance(0.5),
      caches,
      // A cache is cleaned up at once, which would leave files no grace period.
      files: !caches && dice.chance(0.4),
      stalls: false,
      onDelete: dice.pick(['cascade', 'cascade', 'clear', 'refuse'] as const)!,
      siteConflicts: dice.pick(['merge', 'merge', 'highest-version', 'manual'] as const)!,
      serverHasSchema: dice.chance(0.6),
      countsByRule: dice.chance(0.5),
      conflictLog: dice.chance(0.4) ? 'shared' : 'local',
      assistant: dice.pick(['none', 'none', 'none', 'suggests', 'applies'] as const)!,
      overhear: (text) => {
        this.count('model asked');
        for (const mark of marksIn(text))
          if (this.inspector.secrets.has(mark)) this.problems.add(`The model was told the secret ${mark}`);
      },
    };
    const authorize = ({ collection, before, after }): boolean =>
      after === null && before && 'a' in before && !['visits', 'photos'].includes(collection)
        ? !dice.chance(this.deleteRefusalRate)
        : !marksIn(after).some((mark) => this.banned.has(mark));
    this.sockets = new Sockets(time, dice);
    this.server = new SimulatedServer(
      database,
      time,
      dice,
      { ...limits, pageRecords: dice.pick([2, 5, 2000])! },
      authorize,
      (userIds, hint) => this.sockets.publish(userIds, hint),
      this.features.serverHasSchema ? keyRulesOf(serverSchema(this.features)) : undefined,
    );
    this.network = new Network(time, dice, this.server, {
      sent: (...request) => this.sent(...request),
      served: (exchange) => this.served(exchange),
      delivered: (exchange) => this.delivered(exchange),
      fault: (name) => this.count(name),
    });

    const [first, last] = dice.pick([
      [0, 1],
      [0, 1],
      [0, 2],
      [0, LATEST],
      [1, LATEST],
      [2, LATEST],
      [LATEST, LATEST],
    ])!;
    this.lastRelease = last!;
    const users = USERS.slice(0, dice.between(2, 3));
    this.devices = Array.from({ length: dice.between(3, 5) }, (_, index) => {
      const userId = users[index] ?? dice.pick(users)!;
      const name = `${userId}${index}`;
      const device = new Device(this, name, userId, {
        limits,
        auto: dice.chance(0.7),
        live: dice.chance(0.4),
        twin: dice.pick([undefined, undefined, undefined, undefined, 'tab', 'process'] as const),
        getFieldKey: (space: string) => this.keyring.keysOf(name, this.spaceName(userId, space)),
        maxOfflineDays: this.features.files ? 30 : 1e-9,
      });
      device.release = first === 0 ? dice.between(0, 1) : first!;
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

  /** The same for the server's key of a space. */
  spaceOfKey(key: string): string {
    const user = USERS.find((name) => key === `personal-${fingerprint(name)}`);
    return user ? `personal:${user}` : key;
  }

  onServer(tables: Backup = this.tables): Holding[] {
    return tables.records
      .filter(({ collection }) => collection !== SHARED_LOG)
      .map(({ space_id, collection, id, data, schema }) => {
        return {
          space: this.spaceOfKey(space_id!),
          collection: collection!,
          id: id!,
          content: this.plain(collection!, id!, data!, schema!),
          forged: this.features.encrypts && (data as string | null)?.includes(`"${FORGED}"`),
        };
      });
  }

  /** Read from the disks, since hidden rows and those of an app that is not running are copies too. */
  onDevices(devices: readonly Device[] = this.devices): Holding[] {
    return devices.flatMap(({ disk, userId }) =>
      (
        disk.rows(
          `SELECT space, collection, id, coalesce(source, body, data), schema FROM records WHERE collection <> '${SHARED_LOG}'`,
        ) as never[][]
      ).map(([space, collection, id, text, schema]) => ({
        space: this.spaceName(userId, space!),
        collection: collection!,
        id: id!,
        content: this.plain(collection!, id!, text!, schema!),
      })),
    );
  }

  /** Every copy but those on `device`. */
  elsewhere(device: Device): Holding[] {
    return [...this.onServer(), ...this.onDevices(this.devices.filter((other) => other !== device))];
  }

  /** What the logs hold, whether or not the device has the keys to show it. */
  logsOnDisk({ disk }: Device): LogEntry[] {
    return disk
      .rows(`SELECT kind, entry FROM logs WHERE kind IN ('conflicts', 'rejections')`)
      .map(([kind, packed]) => {
        const { id: entryId, key, base, mine, theirs } = JSON.parse(PACKER.unpack(packed as never)!);
        const sides = (kind === 'conflicts' ? [mine, theirs] : [mine]).map(
          (copy) => copy && this.plain(key.collection, key.id, copy.text, copy.schema),
        );
        return {
          entryId,
          space: key.space,
          hadBase: !!base?.text,
          collection: key.collection,
          id: key.id,
          sides,
        };
      });
  }

  /** The copies in entries of the shared log. */
  sharedEntries(texts: readonly unknown[], baseToo = false): unknown[] {
    return texts.flatMap((packed) => {
      const { collection, recordId, base, mine, theirs } = JSON.parse(PACKER.unpack(packed as never) ?? '{}');
      const copies = [mine, theirs, baseToo && base].filter((copy) => copy);
      return copies.map(({ text, schema }) => this.plain(collection, recordId, text, schema));
    });
  }

  /** What the app can get back from the logs. */
  async logsOf({ db }: Device): Promise<LogEntry[]> {
    const [conflicts, rejections] = [await db!.conflicts.list(), await db!.rejections.list()];
    return [
      ...conflicts.map(({ collection, recordId, mine, theirs }) => ({
        collection,
        id: recordId,
        sides: [mine, theirs].map(current),
      })),
      ...rejections.map(({ collection, recordId, record }) => ({
        collection,
        id: recordId,
        sides: [current(record)],
      })),
    ];
  }

  async start(device: Device): Promise<void> {
    device.options.schema = appSchema(device.release, this.features, this.time, this.dice);
    await device.start();
    for (const db of device.connections) {
      db.sync.subscribe(({ error }) => {
        // The engine reports its own faults as failures that pass. Only those of the network may.
        const expected = ['offline', 'quota-exceeded', 'rate-limited', 'unauthorized'].includes(
          error?.code ?? 'offline',
        );
        if (error?.code === 'quota-exceeded') this.count('quota exceeded');
        const tooOld =
          error?.code === 'upgrade-required' && device.release < 3 && device.release < this.lastRelease;
        const aboutFile =
          /viewer cannot add files|not a member|space changed while|does not keep|expects no such|damaged on this/.test(
            error?.message ?? '',
          );
        if (!expected && !tooOld && !aboutFile && !/HTTP 502|HTTP 413|simulated disk/.test(error!.message))
          this.problems.add(`${device.name} failed: ${error!.stack} ${error!.cause}`);
      });
    }
  }

  /** Restarts the app, at a later release. */
  async update(device: Device, release: number): Promise<void> {
    if (release <= device.release) return;
    // An older app shows every record of its version, but for those with an enum value that it has no fallback for.
    for (const [reason] of device.disk.rows('SELECT aside FROM records WHERE aside IS NOT NULL'))
      if (!/kind:|encrypted|getFieldKey/.test(reason as string))
        this.problems.add(`${device.name} hides a record: ${reason}`);
    this.note(device.name, 'updates to', release);
    this.count('update');
    device.crash();
    device.release = release;
    await this.start(device);
  }

  async readTables(): Promise<void> {
    this.writesSeen = this.server.writes;
    this.tables = await this.server.backUp(['spaces', 'records', 'members', 'invitations']);
  }

  /** Decrypting is slow, and most copies are looked at many times. */
  private plain(collection: string, id: string, text: string | null, schema: number): unknown {
    const name = `${collection} ${schema} ${text}`;
    if (!this.plainCopies.has(name))
      this.plainCopies.set(name, this.keyring.plain(collection, id, text, schema));
    return this.plainCopies.get(name);
  }

  private sent(name: string, operation: string, { space, units, pushId }, body: string): void {
    this.fileWatch.sent(name, body);
    if (operation !== 'push') return;
    const device = this.devices.find((candidate) => candidate.name === name)!;
    // A process that lost the processor may send what it had decided on before the move.
    const justMoved = this.time.now - (this.movedAt.get(name) ?? -Infinity) < 1500;
    // A request that was under way at the move goes again at once if its token is refused.
    const sameCall = this.tokenRefusedAt.get(pushId) === this.time.now;
    this.inspector.sent(device, body, space.id, units.flat(), justMoved || sameCall);
  }

  private async served(exchange: Exchange): Promise<void> {
    const { device, name, input, answer, reply } = exchange;
    this.note(device, `> ${name}`, [input, answer ?? { ...reply, bytes: reply.bytes?.length }]);
    this.count('requests');
    if (this.writesSeen !== this.server.writes) await this.followWrite(exchange);
    if (name === 'stateSpace') {
      const { spaceId } = input as { spaceId: string };
      if ((input as { name: string }).name !== 'Shed') this.owners.set(spaceId, exchange.userId);
      this.secrecy.admitted(spaceId, exchange.userId);
    }
    if (name === 'deleteSpace' && reply.text.includes("server's rules"))
      this.removals.refused.add((input as { space: { id: string } }).space.id);
    this.fileWatch.served(exchange);
    this.secrecy.served(exchange, this.model.revived);
    if (name === 'spaces' && JSON.stringify(answer ?? null).includes('"diverged"')) {
      this.count('history lost');
      if (!this.restored) this.problems.add(`${device} was told of a restore, and there was none`);
    }
  }

  async followWrite({
    device,
    name,
    userId,
    reply,
  }: Pick<Exchange, 'device'> & Partial<Exchange>): Promise<void> {
    const before = this.tables;
    await this.readTables();
    this.removals.follow(before, this.tables);
    const placeOf = ({ space_id, collection, id }): string => `${space_id} ${collection} ${id}`;
    const old = new Map(before.records.map((row) => [placeOf(row), row]));
    for (const row of this.tables.records) {
      const was = old.get(placeOf(row));
      if (row.collection === SHARED_LOG) this.count('shared entry', +!was);
      if (was?.rev === row.rev || row.collection === SHARED_LOG) continue;
      const [after, earlier] = this.onServer({ ...before, records: was ? [row, was] : [row] });
      this.model.stored(row.rev!, after!.content);
      this.inspector.stored(device, earlier, after!, !this.restored && !this.deviceRestored);
    }
    // A crash can hide from everyone that a code was used.
    if (name !== 'join' || reply.status === 200) return;
    const used = (tables: Backup) => tables.invitations.filter(({ used_by }) => used_by === userId);
    const fresh = used(this.tables).find(
      ({ code_hash }) => !used(before).some((old) => old.code_hash === code_hash),
    );
    if (fresh) this.secrecy.admitted(fresh.space_id!, userId);
  }

  private delivered({ device: name, name: operation, answer, input, reply }: Exchange): void {
    if (operation === 'push' && reply.status === 401)
      this.tokenRefusedAt.set((input as { pushId: string }).pushId, this.time.now);
    if (!answer || !ANSWERED_WITH_STATES.includes(operation)) return;
    const device = this.devices.find((candidate) => candidate.name === name)!;
    const entries = device.disk
      .rows('SELECT entry FROM spaces')
      .map(([entry]) => JSON.parse(entry as string));
    for (const { id, standing, deleted, erased } of [answer].flat() as SpaceState[]) {
      const isErased =
        id === 'personal' &&
        (standing === 'removed' || erased! > entries.find((each) => each.id === id)?.erased);
      if (standing !== 'removed' && !isErased) continue;
      this.count('purge');
      if (deleted || isErased) this.removals.heard(this.spaceName(device.userId, id));
      // An erasure empties the conflict log too.
      if (isErased) this.model.logged(this.logsOnDisk(device).filter(({ sides }) => sides.length > 1));
      for (const space of isErased ? entries.map((each) => this.spaceName(device.userId, each.id)) : [id]) {
        const dropped = this.onDevices([device]).filter((held) => held.space === space);
        this.model.purged(name, space, dropped, this.elsewhere(device), this.restored);
      }
    }
  }
}
