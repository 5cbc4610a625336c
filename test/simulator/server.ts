import { HaversackError } from '../../src/errors.ts';
import type { OperationName } from '../../src/protocol/wire.ts';
import { memoryStore } from '../../src/server/files/memory-store.ts';
import { resolveLimits, type ServerLimits } from '../../src/server/limits.ts';
import type { Authorize, ServiceContext } from '../../src/server/service/context.ts';
import { createService, type SyncService } from '../../src/server/service/create-service.ts';
import { collectFiles } from '../../src/server/service/files/collect-files.ts';
import { downloadPart, type PartAddress, uploadPart } from '../../src/server/service/files/parts.ts';
import type { Query, Sql } from '../../src/server/sql/sql.ts';
import type { Dice } from './dice.ts';
import type { Timeline } from './timeline.ts';

const TABLES = [
  'spaces',
  'commits',
  'records',
  'receipts',
  'members',
  'invitations',
  'unique_marks',
  'unique_records',
  'unique_claims',
  'files',
  'first_pulls',
] as const;

/** Every row of every table. */
export type Backup = Record<(typeof TABLES)[number], Record<string, never>[]>;

export const EMPTY = Object.fromEntries(TABLES.map((table) => [table, []])) as unknown as Backup;

export class Crash extends Error {}

export interface Reply {
  status: number;
  text: string;
  retryAfter?: string;
  bytes?: Uint8Array;
}

export function errorReply(status: number, code: string, message: string): Reply {
  return { status, text: JSON.stringify({ errors: [{ message, extensions: { code } }] }) };
}

function toReply(error: unknown): Reply {
  if (error instanceof Crash) return { status: 502, text: 'Bad gateway' };
  // A device never has cause to send what the server finds malformed.
  if (!(error instanceof HaversackError) || error.code === 'invalid-argument') throw error;
  return errorReply(error.code === 'too-large' ? 413 : 200, error.code, error.message);
}

export type RequestName = OperationName | 'upload' | 'download';
export type Part = PartAddress & { hash: string; recheck: boolean; receive(): Uint8Array };

/** The real sync logic on a real database, with seeded randomness and a process that can crash. */
export class SimulatedServer {
  /** The server crashes after this many more statements. */
  fuse: number | undefined;
  /** Counts the write transactions that have begun. */
  writes = 0;
  /** The file store. */
  readonly objects = new Map<string, Buffer>();
  readonly context: ServiceContext;
  private readonly database: Sql;
  private readonly service: SyncService;
  /** Most requests are polls. Until the next write, the same question has the same answer. */
  private readonly answers = new Map<string, Reply>();

  constructor(
    database: Sql,
    time: Timeline,
    dice: Dice,
    limits: Partial<ServerLimits>,
    authorize?: Authorize,
    hint: ServiceContext['hint'] = () => {},
    keyRules: ServiceContext['keyRules'] = undefined,
  ) {
    this.database = database;
    const burn = (): void => {
      if (this.fuse === undefined || this.fuse-- > 0) return;
      this.fuse = undefined;
      throw new Crash();
    };
    const sql: Sql = {
      transaction: async (mode, work) => {
        if (mode === 'write') {
          this.writes++;
          this.answers.clear();
        }
        const result = await database.transaction(mode, async (query) => {
          const done = await work(((text, params) => (burn(), query(text, params))) as Query);
          burn();
          return done;
        });
        burn();
        return result;
      },
    };
    const store = memoryStore(this.objects);
    this.context = {
      sql,
      files: { ...store, put: async (key, pieces) => (burn(), await store.put(key, pieces), burn()) },
      limits: resolveLimits(limits),
      now: () => time.now,
      randomBytes: (length) => dice.bytes(length),
      hint,
      authorize,
      keyRules,
    };
    this.service = createService(this.context);
  }

  async handle(userId: string, name: RequestName, input: unknown): Promise<Reply> {
    if (name === 'upload' || name === 'download')
      return this.transfer(userId, name, input as Part).catch(toReply);
    const question = JSON.stringify([userId, name, input]);
    const { writes } = this;
    const known = this.fuse === undefined && this.answers.get(question);
    if (known) return known;
    try {
      const reply = {
        status: 200,
        text: JSON.stringify({ data: { [name]: await this.service[name](userId, input as never, 2) } }),
      };
      if (this.writes === writes) this.answers.set(question, reply);
      return reply;
    } catch (error) {
      return toReply(error);
    }
  }

  collectFiles(laterMs: number): Promise<number> {
    this.answers.clear();
    return collectFiles({ ...this.context, now: () => this.context.now() + laterMs });
  }

  restoreFiles(objects: ReadonlyMap<string, Buffer>): void {
    this.objects.clear();
    for (const [key, bytes] of objects) this.objects.set(key, bytes);
  }

  private async transfer(userId: string, name: RequestName, part: Part): Promise<Reply> {
    if (name === 'download')
      return { status: 200, text: '', bytes: await downloadPart(this.context, userId, part, part.recheck) };
    await uploadPart(this.context, userId, part, part.hash, async () => part.receive());
    return { status: 200, text: '{"data":{"upload":true}}' };
  }

  async backUp(tables: readonly (keyof Backup)[] = TABLES): Promise<Backup> {
    const columns = tables.map(
      (table) =>
        `(select coalesce(json_agg(t order by t::text), '[]') from haversack_${table} t) as ${table}`,
    );
    const [backup] = await this.database.transaction('read', (query) =>
      query<Backup>(`select ${columns.join()}`),
    );
    return backup!;
  }

  async restore(backup: Backup): Promise<void> {
    this.answers.clear();
    await this.database.transaction('write', async (query) => {
      for (const table of TABLES) {
        const name = `haversack_${table}`;
        await query(`delete from ${name} where space_id > ''`);
        if (backup[table].length === 0) continue;
        await query(
          `insert into ${name} select * from json_populate_recordset(null::${name}, $1::text::json)`,
          [JSON.stringify(backup[table])],
        );
      }
    });
  }
}
