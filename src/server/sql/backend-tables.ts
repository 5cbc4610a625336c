/** Part of migration 3. `changes/outbox.ts` explains the first three, and `shared-counts.ts` the last. */
export const BACKEND_TABLES: readonly string[] = [
  `create table haversack_consumers (
    space_id text collate "C" not null,
    name text collate "C" not null,
    collections json,
    removed boolean not null,
    primary key (space_id, name)
  )`,
  `create table haversack_deliveries (
    space_id text collate "C" not null,
    consumer text collate "C" not null,
    last_turn bigint not null,
    due_at timestamptz not null,
    failures integer not null,
    lease text,
    primary key (space_id, consumer)
  )`,
  `create index haversack_deliveries_due on haversack_deliveries (consumer, due_at)`,
  `create table haversack_outbox (
    space_id text collate "C" not null,
    consumer text collate "C" not null,
    turn bigint not null,
    collection text collate "C" not null,
    id text collate "C" not null,
    tag text not null,
    at bigint not null,
    author text not null,
    owner text,
    bytes integer not null,
    before text,
    before_schema bigint,
    after text,
    after_schema bigint,
    primary key (space_id, consumer, turn, collection, id)
  )`,
  `create table haversack_rates (
    space_id text collate "C" not null,
    name text collate "C" not null,
    used bigint not null,
    ends_at bigint not null,
    primary key (space_id, name)
  )`,
];
