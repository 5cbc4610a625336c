import { FILE_NAME, FILES_MARK, ID_PREFIX, MENTION, namesOf, UNMARKED } from '../../../protocol/files.ts';
import { SHARED_SPACE_ID } from '../../../protocol/space-id.ts';
import type { FileStore } from '../../files/file-store.ts';
import type { Query, Sql } from '../../sql/sql.ts';
import type { ServiceContext } from '../context.ts';
import {
  adoptFiles,
  dropDoomed,
  filesIn,
  markUnused,
  markUsed,
  spacesWithFiles,
  type SweptFile,
} from './file-table.ts';

const DAY_MS = 24 * 60 * 60_000;
const PAGE_RECORDS = 2000;
const PERSONAL_KEY = /^personal-[0-9a-f]{32}$/;

/** Reads a space's records in the order of their commits, so that one which is written meanwhile is met later. */
class Census {
  readonly mentioned = new Set<string>();
  private readonly space: string;
  private after = 0;

  constructor(space: string) {
    this.space = space;
  }

  /** False once it has read up to the head. */
  async readPage(query: Query): Promise<boolean> {
    const { space, after } = this;
    const [{ last }] = (await query(
      `select max(seq) as last from (select seq from haversack_records
        where space_id = $1 and seq > 0 and seq > $2 order by seq limit ${PAGE_RECORDS}) page`,
      [space, after],
    )) as [{ last: number | null }];
    if (last === null) return false;
    const rows = await query<{ mention: string }>(
      `select distinct (regexp_matches(data, $4, 'g'))[1] as mention from haversack_records
      where space_id = $1 and seq > 0 and seq > $2 and seq <= $3 and (strpos(data, $5) > 0 or strpos(data, $6) > 0)`,
      [space, after, last, MENTION, ID_PREFIX, `${FILES_MARK}-`],
    );
    for (const { mention } of rows) for (const name of namesOf(mention)) this.mentioned.add(name);
    this.after = last;
    return true;
  }
}

/** An app that knows no files has sealed the record that held this one again, and so may have hidden it. */
async function mayBeHidden(query: Query, space: string, { collection, id }: SweptFile): Promise<boolean> {
  if (id === null) return false;
  const sql =
    'select 1 from haversack_records where space_id = $1 and collection = $2 and id = $3 and data ~ $4';
  return (await query(sql, [space, collection, id, UNMARKED])).length > 0;
}

async function collectSpace(
  { sql, limits, now }: ServiceContext,
  store: FileStore,
  space: string,
  stopped: () => boolean,
): Promise<number> {
  const inStore = (await store.list(space)).filter((name) => FILE_NAME.test(name));
  const files = await sql.transaction('write', async (query) => {
    await adoptFiles(query, space, inStore);
    return filesIn(query, space);
  });
  if (files.length === 0) return 0;
  const census = new Census(space);
  const { mentioned } = census;
  while (await sql.transaction('read', (query) => census.readPage(query))) if (stopped()) return 0;
  for (const file of files) {
    if (
      !mentioned.has(file.name) &&
      (await sql.transaction('read', (query) => mayBeHidden(query, space, file)))
    )
      mentioned.add(file.name);
  }

  const backInUse = files.filter(({ name, unused_since }) => unused_since !== null && mentioned.has(name));
  await sql.transaction('write', (query) =>
    markUsed(
      query,
      space,
      backInUse.map(({ name }) => name),
    ),
  );
  const doomed = await sql.transaction('write', async (query) => {
    // Under the space's lock, so that no commit comes between the last page and the verdict.
    await query('select 1 from haversack_spaces where space_id = $1 for update', [space]);
    while (await census.readPage(query));
    const unused = files.map(({ name }) => name).filter((name) => !mentioned.has(name));
    const at = Math.floor(now());
    return markUnused(query, space, unused, at, at - limits.fileGraceDays * DAY_MS);
  });

  return removeEach(sql, store, space, doomed, stopped);
}

async function removeEach(
  sql: Sql,
  store: FileStore,
  space: string,
  doomed: readonly string[],
  stopped: () => boolean,
): Promise<number> {
  let collected = 0;
  for (const name of doomed) {
    if (stopped()) break;
    await sql.transaction('write', async (query) => {
      if (!(await dropDoomed(query, space, name))) return;
      await store.remove(`${space}/${name}`);
      collected++;
    });
  }
  return collected;
}

/** For a space that has just been emptied. It also takes what the store has and no row lists, as after a restore. */
export async function removeDoomed({ sql, files: store }: ServiceContext, space: string): Promise<void> {
  if (!store) return;
  const inStore = (await store.list(space)).filter((name) => FILE_NAME.test(name));
  const files = await sql.transaction('write', async (query) => {
    await adoptFiles(query, space, inStore, 'doomed');
    return filesIn(query, space);
  });
  const doomed = files.flatMap(({ name, state }) => (state === 'doomed' ? [name] : []));
  await removeEach(sql, store, space, doomed, () => false);
}

/** Removes the files that have gone unmentioned for the grace period, and gives their number. */
export async function collectFiles(
  context: ServiceContext,
  stopped: () => boolean = () => false,
): Promise<number> {
  const store = context.files;
  if (!store) return 0;
  const inStore = (await store.list('')).filter((key) => SHARED_SPACE_ID.test(key) || PERSONAL_KEY.test(key));
  let collected = 0;
  const failures: unknown[] = [];
  for (const space of new Set(
    [...(await context.sql.transaction('read', spacesWithFiles)), ...inStore].sort(),
  )) {
    if (stopped()) break;
    // A space that fails must not keep those after it from ever being swept.
    collected += await collectSpace(context, store, space, stopped).catch(
      (error) => (failures.push(error), 0),
    );
  }
  if (failures.length > 0) throw failures[0];
  return collected;
}
