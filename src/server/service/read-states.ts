// These reads cross spaces, and so shards. Each reads one table, and their rows are joined here.
import type { CommitRef, MemberEntry, Role, SpaceState } from '../../protocol/wire.ts';
import type { Query } from '../sql/sql.ts';
import { SPACE_COLUMNS, type SpaceRow, type Target, toAccess, wasErasedFrom } from './access.ts';
import { wasPruned } from './runs.ts';

/** The index is probed for every pair of a statement's spaces and commit numbers. */
const ANCHORS_PER_STATEMENT = 250;

interface NamedSpace extends SpaceRow {
  name: string;
  name_version: number;
  unattended: boolean;
  restatement_wanted: boolean;
}

/** Runs `text` with the targets' keys as $1, unless there are none. */
async function bySpace<Row>(
  query: Query,
  targets: readonly Target[],
  text: string,
  ...params: (string | number[])[]
): Promise<Map<string, Row>> {
  if (targets.length === 0) return new Map();
  const rows = await query<Row & { space_id: string }>(text, [targets.map(({ key }) => key), ...params]);
  return new Map(rows.map((row) => [row.space_id, row]));
}

/** The tag that each space has at its target's anchor. Most anchors are the head, which needs no lookup. */
async function readAnchorTags(
  query: Query,
  targets: readonly Target[],
  spaces: ReadonlyMap<string, SpaceRow>,
): Promise<Map<string, string | null>> {
  const tags = new Map<string, string | null>();
  const behind: Target[] = [];
  for (const target of targets) {
    const space = spaces.get(target.key);
    if (!space || !target.anchor) continue;
    if (target.anchor.seq === space.head_seq) tags.set(target.key, space.head_tag);
    else behind.push(target);
  }
  while (behind.length > 0) {
    const some = behind.splice(0, ANCHORS_PER_STATEMENT);
    const commits = await bySpace<Pick<CommitRef, 'tag'>>(
      query,
      some,
      `select space_id, tag from haversack_commits
      where space_id = any($1::text[]) and seq = any($2::bigint[])
        and seq = ($2::bigint[])[array_position($1::text[], space_id)]`,
      some.map(({ anchor }) => anchor!.seq),
    );
    for (const { key, anchor } of some) {
      const tag = commits.get(key)?.tag;
      const mayBePruned = !tag && anchor!.seq < spaces.get(key)!.head_seq;
      tags.set(key, tag ?? (mayBePruned && (await wasPruned(query, key, anchor!)) ? anchor!.tag : null));
    }
  }
  return tags;
}

/** Needs one snapshot throughout, or the lock of its one space. `unattended` marks a space that its owner sees for the first time. */
export async function readStates(
  query: Query,
  userId: string,
  targets: readonly Target[],
): Promise<(SpaceState & { unattended?: true })[]> {
  const entries = await bySpace<{ role: Role | null }>(
    query,
    targets.filter(({ personal }) => !personal),
    'select space_id, role from haversack_members where space_id = any($1::text[]) and user_id = $2',
    userId,
  );
  const unlisted = targets.flatMap(({ key, personal }) => (personal || entries.has(key) ? [] : [key]));
  for (const key of await wasErasedFrom(query, unlisted, userId)) entries.set(key, { role: null });
  const listed = targets.filter(({ key, personal }) => personal || entries.has(key));
  const shared = targets.filter(({ key }) => entries.get(key)?.role);
  const spaces = await bySpace<NamedSpace>(
    query,
    listed,
    `select space_id, name, name_version, unattended, restatement_wanted, ${SPACE_COLUMNS} from haversack_spaces
    where space_id = any($1::text[])`,
  );
  const anchorTags = await readAnchorTags(query, listed, spaces);
  const members = await bySpace<{ list: MemberEntry[] }>(
    query,
    shared,
    `select space_id,
      json_agg(json_build_object('userId', user_id, 'role', role, 'version', version) order by user_id) as list
    from haversack_members where space_id = any($1::text[]) group by space_id`,
  );
  const restatements = await bySpace<{ tags: string[] }>(
    query,
    shared,
    `select space_id, (array_agg(tag order by seq desc))[1:50] as tags from haversack_commits
    where space_id = any($1::text[]) and restatement group by space_id`,
  );

  return targets.map((target) => {
    const { id, key } = target;
    const space = spaces.get(key);
    const { standing, anchorLost, role, head, pruned } = toAccess(target, {
      ...space,
      role: entries.get(key)?.role ?? null,
      listed: entries.has(key),
      known: anchorTags.get(key) === target.anchor?.tag,
    });
    const details = role && {
      name: target.personal ? 'Personal' : (space?.name ?? ''),
      role,
      head,
      members: members.get(key)?.list ?? [{ userId, role, version: 1 }],
      restatements: restatements.get(key)?.tags ?? [],
      restatementWanted: space?.restatement_wanted ?? false,
      nameVersion: space?.name_version ?? 0,
      pruned,
    };
    return {
      id,
      standing,
      anchorLost,
      details,
      deleted: space?.deleted ?? false,
      erased: space?.erased_seq ?? 0,
      ...(role === 'owner' && space?.unattended && { unattended: true }),
    };
  });
}
