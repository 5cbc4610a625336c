import { setTimeout } from 'node:timers/promises';
import { HaversackError } from '../../errors.ts';
import { BACKEND_TABLES } from './backend-tables.ts';
import { upgradeAsOwner } from './ownership.ts';
import type { Query, Sql } from './sql.ts';

/** Step n takes the database from version n to n + 1. A released step never changes. */
const STEPS: readonly (readonly string[])[] = [
  [
    `create table haversack_spaces (
      space_id text collate "C" primary key,
      name text not null,
      head_seq bigint not null default 0,
      head_tag text,
      restatement_wanted boolean not null default false
    )`,
    `create table haversack_commits (
      space_id text collate "C" not null,
      seq bigint not null,
      tag text not null,
      restatement boolean not null,
      primary key (space_id, seq)
    )`,
    `create index haversack_restatements on haversack_commits (space_id, seq) where restatement`,
    `create table haversack_records (
      space_id text collate "C" not null,
      collection text collate "C" not null,
      id text collate "C" not null,
      seq bigint not null,
      version bigint not null,
      schema bigint not null,
      bytes integer not null,
      rev text not null,
      data text,
      primary key (space_id, collection, id)
    )`,
    // Every row has seq > 0. The condition keeps lookups by key off this index, which looks just
    // as cheap to the planner for a space that its statistics have not met.
    `create index haversack_records_by_seq on haversack_records (space_id, seq) where seq > 0`,
    `create table haversack_receipts (
      space_id text collate "C" not null,
      user_id text collate "C" not null,
      push_id text collate "C" not null,
      outcome json not null,
      primary key (space_id, user_id, push_id)
    )`,
    `create table haversack_members (
      space_id text collate "C" not null,
      user_id text collate "C" not null,
      role text check (role in ('owner', 'editor', 'viewer')),
      version bigint not null,
      seq bigint not null,
      primary key (space_id, user_id)
    )`,
    `create index haversack_members_by_user on haversack_members (user_id)`,
    `create table haversack_invitations (
      space_id text collate "C" not null,
      code_hash text collate "C" not null,
      role text not null check (role in ('editor', 'viewer')),
      issued_after bigint not null,
      expires_at bigint not null,
      used_by text,
      primary key (space_id, code_hash)
    )`,
    `create index haversack_invitations_by_code on haversack_invitations (code_hash)`,
  ],
  // False for someone whom the owner has stated as a member, until they show that they know the space.
  ['alter table haversack_members add column accepted boolean not null default true'],
  [
    ...BACKEND_TABLES,
    // The tables are altered in the order in which a push locks them.
    // `service/access.ts` explains the first four lines, and `service/quota.ts` the last.
    `alter table haversack_spaces add column name_version bigint not null default 0,
      add column deleted boolean not null default false, add column erased_seq bigint not null default 0,
      add column pruned_seq bigint, add column pruned_tag text, add column pruned_through bigint,
      add column horizon_seq bigint not null default 0,
      add column record_bytes bigint, add column counted_seq bigint`,
    // The backend made the space, and no device of its owner has seen it.
    'alter table haversack_spaces add column unattended boolean not null default false',
    // The commit in which the owner last made this member a viewer.
    'alter table haversack_members add column demoted_seq bigint',
    // Nullable and without a default, so that no row is rewritten. Times are in milliseconds since 1970.
    `alter table haversack_records add column created_at bigint, add column created_by text,
      add column updated_at bigint, add column updated_by text`,
    // `unique/key-tables.ts` explains these three.
    `create table haversack_unique_marks (
      space_id text collate "C" not null,
      rule text collate "C" not null,
      seq bigint not null,
      tag text not null,
      used_at bigint not null,
      primary key (space_id, rule)
    )`,
    `create table haversack_unique_records (
      space_id text collate "C" not null,
      rule text collate "C" not null,
      id text collate "C" not null,
      keys text not null,
      primary key (space_id, rule, id)
    )`,
    `create table haversack_unique_claims (
      space_id text collate "C" not null,
      rule text collate "C" not null,
      claim text collate "C" not null,
      primary key (space_id, rule, claim)
    )`,
    // `files/file-table.ts` explains this one.
    `create table haversack_files (
      space_id text collate "C" not null,
      name text collate "C" not null,
      state text not null,
      size bigint,
      sealed boolean not null,
      unused_since bigint,
      collection text collate "C",
      id text collate "C",
      primary key (space_id, name)
    )`,
    `create index haversack_lost_files on haversack_files (space_id, name) where state = 'lost'`,
    // When the commit was made, and the space's head when the receipt was. Pruning goes by these.
    'alter table haversack_commits add column at bigint',
    'alter table haversack_receipts add column seq bigint',
    // `service/first-pulls.ts` explains this one.
    `create table haversack_first_pulls (
      space_id text collate "C" not null,
      user_id text collate "C" not null,
      after_seq bigint not null,
      began_seq bigint not null,
      primary key (space_id, user_id, after_seq)
    )`,
  ],
];

/** For a tool, which must neither start an empty database by mistake nor upgrade one under its servers. */
export async function requireMigrated(query: Query): Promise<void> {
  const [found] = await query<{ started: boolean }>(
    `select to_regclass('haversack_migrations') is not null as started`,
  );
  if (!found!.started)
    throw new HaversackError(
      'not-found',
      'No sync server has used this database. Check its address and its schema.',
    );
  const [row] = await query<{ version: number }>('select max(version) as version from haversack_migrations');
  if (row!.version === STEPS.length) return;
  const cure =
    row!.version < STEPS.length ? 'Start a server of this release on it first.' : 'Upgrade haversack.';
  throw new HaversackError(
    'upgrade-required',
    `The database is at version ${row!.version}, and this release works with version ${STEPS.length}. ${cure}`,
  );
}

const ADVISORY_LOCK = 0x68617673;
/** Less than Postgres takes to notice a deadlock, so that the upgrade gives way, and not a running server's request. */
const LOCK_WAIT_MS = 400;
const LOCK_TRIES = 300;
/** A lock timeout, and a deadlock. */
const GAVE_WAY = ['55P03', '40P01'];

export interface MigrateOptions {
  /** The schema that `sql` works in, which is created if it is missing. */
  readonly schema?: string | undefined;
  /** Runs in the same transaction, so before anyone else can see a new table. */
  readonly afterwards?: (query: Query) => Promise<void>;
}

/** `if not exists` would demand the right to create a schema, even of one that is there. */
async function ensureSchema(query: Query, schema: string): Promise<void> {
  const found = await query('select 1 from pg_namespace where nspname = $1', [schema]);
  if (found.length === 0) await query(`create schema "${schema}"`);
  const [{ usable }] = (await query('select has_schema_privilege($1::text, $2) as usable', [
    schema,
    'usage',
  ])) as [{ usable: boolean }];
  if (usable) return;
  throw new HaversackError(
    'storage-unavailable',
    `The server's role may not use the schema "${schema}". Grant it USAGE on that schema.`,
  );
}

function migrateOnce(sql: Sql, steps: typeof STEPS, { schema, afterwards }: MigrateOptions): Promise<void> {
  return sql.transaction('write', async (query) => {
    await query('select pg_advisory_xact_lock($1::bigint)', [ADVISORY_LOCK]);
    if (schema) await ensureSchema(query, schema);
    const [found] = await query<{ encoding: string; started: boolean }>(
      `select current_setting('server_encoding') as encoding,
        to_regclass('haversack_migrations') is not null as started`,
    );
    if (found?.encoding !== 'UTF8' && found?.encoding !== 'SQL_ASCII') {
      throw new HaversackError(
        'unsupported',
        `The database's encoding is ${found?.encoding}, which cannot hold all text. Create it with ENCODING 'UTF8'.`,
      );
    }
    if (!found.started) await query('create table haversack_migrations (version integer primary key)');

    const [row] = await query<{ version: number | null }>(
      'select max(version) as version from haversack_migrations',
    );
    const current = row?.version ?? 0;
    if (current > steps.length) {
      throw new HaversackError(
        'upgrade-required',
        `The database is at version ${current}, and this server knows only version ${steps.length}. Upgrade haversack.`,
      );
    }
    const takeSteps = async (): Promise<void> => {
      await query(`set local lock_timeout = ${LOCK_WAIT_MS}`);
      for (const [index, statements] of steps.entries()) {
        if (index < current) continue;
        for (const statement of statements) await query(statement);
        await query('insert into haversack_migrations (version) values ($1)', [index + 1]);
      }
    };
    if (current < steps.length) await (current === 0 ? takeSteps() : upgradeAsOwner(query, takeSteps));
    await afterwards?.(query);
  });
}

/**
 * Brings the tables up to date in one transaction. Instances that start together take turns. If servers that are
 * running hold a table, it lets go of the others, and starts again.
 */
export async function migrate(
  sql: Sql,
  steps: typeof STEPS = STEPS,
  options: MigrateOptions = {},
): Promise<void> {
  for (let tries = 1; ; tries++) {
    try {
      return await migrateOnce(sql, steps, options);
    } catch (error) {
      const { code } = ((error as Error).cause ?? {}) as { code?: string };
      if (!GAVE_WAY.includes(code!) || tries === LOCK_TRIES) throw error;
      await setTimeout(LOCK_WAIT_MS);
    }
  }
}
