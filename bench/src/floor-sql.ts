const WEIGHT = `doc ->> '$.weight'`;

/** The floor: the least SQL that stores, indexes and tracks a change. It validates nothing. */
export const FLOOR_SQL = {
  tables: `create table if not exists dogs (id text primary key, doc text not null, dirty integer);
    create index if not exists by_owner on dogs (doc ->> '$.ownerId');
    create index if not exists by_weight on dogs (${WEIGHT});
    create table if not exists outbox (seq integer primary key, id text, patch text)`,
  add: 'insert into dogs values (?, ?, 1)',
  set: 'update dogs set doc = ?, dirty = 1 where id = ?',
  log: 'insert into outbox (id, patch) values (?, ?)',
  byId: 'select doc from dogs where id = ?',
  byOwner: `select doc from dogs where doc ->> '$.ownerId' = ?`,
  byWeight: `select doc from dogs where ${WEIGHT} >= ? and ${WEIGHT} < ? order by ${WEIGHT} limit 50`,
};
