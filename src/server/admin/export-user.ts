import { fileName, idsIn, partCount } from '../../protocol/files.ts';
import type { Role } from '../../protocol/wire.ts';
import { decodeFields } from '../../schema/encoding.ts';
import type { Target } from '../service/access.ts';
import { backendTarget, personalTarget } from '../service/backend.ts';
import type { ServiceContext } from '../service/context.ts';
import { readFile } from '../service/files/file-table.ts';
import { readSoundPart } from '../service/files/parts.ts';
import { readChanges } from '../service/pull.ts';
import type { Query } from '../sql/sql.ts';
import { entriesOf } from './erase-user.ts';

export interface ExportedRecord {
  readonly collection: string;
  /** As it is stored, with its id. Encrypted fields are sealed. */
  readonly record: Record<string, unknown> & { id: string };
  /** The version of the app's schema that wrote it. */
  readonly schemaVersion: number;
}

export interface ExportedFile {
  /** As in the record that holds it. */
  readonly id: string;
  readonly size: number;
  read(): AsyncIterable<Uint8Array>;
}

export interface ExportedSpace {
  /** A shared space's id, or 'personal'. */
  readonly id: string;
  /** These two are null where the user is no longer a member. */
  readonly name: string | null;
  readonly role: Role | null;
  readonly records: ExportedRecord[];
  readonly files: ExportedFile[];
}

export interface UserExport {
  readonly userId: string;
  readonly spaces: ExportedSpace[];
}

async function* bytesOf(context: ServiceContext, key: string, size: number): AsyncIterable<Uint8Array> {
  for (let part = 1; part <= partCount(size); part++) yield await readSoundPart(context, `${key}/${part}`);
}

async function exportSpace(
  context: ServiceContext,
  query: Query,
  target: Target,
  userId: string,
): Promise<ExportedSpace> {
  const { id, key, personal } = target;
  const [space] = await query<{ name: string; head_seq: number; role: Role | null }>(
    `select name, head_seq, (select role from haversack_members where space_id = $1 and user_id = $2) as role
    from haversack_spaces where space_id = $1`,
    [key, userId],
  );
  const role = personal ? 'owner' : space!.role;
  const records: ExportedRecord[] = [];
  const mentioned = new Set<string>();
  for (let after = 0, last = space?.head_seq ?? 0; after < last;) {
    const page = await readChanges(query, target, { after }, last, context.limits);
    for (const { collection, id, data, schema, stamps } of page.records) {
      // What others have written into a record since is not for someone who has left.
      const isTheirs =
        role === 'owner' || stamps?.[1] === userId || (role !== null && stamps?.[3] === userId);
      if (data === null || !isTheirs) continue;
      records.push({ collection, record: { ...decodeFields(data), id }, schemaVersion: schema });
      for (const file of idsIn(data)) mentioned.add(file);
    }
    after = page.cursor;
  }
  const files: ExportedFile[] = [];
  for (const file of mentioned) {
    const name = fileName(file, false);
    const row = await readFile(query, key, name);
    if (row?.state === 'stored')
      files.push({ id: file, size: row.size!, read: () => bytesOf(context, `${key}/${name}`, row.size!) });
  }
  return { id, name: personal ? 'Personal' : role && space!.name, role, records, files };
}

/** The spaces that the user owns, whole, and of the others the records that they created or last edited. */
export async function exportUser(context: ServiceContext, userId: string): Promise<UserExport> {
  const targets = [personalTarget(userId)];
  const entries = await context.sql.transaction('read', (query) => entriesOf(query, userId));
  targets.push(...entries.map(({ id }) => backendTarget(id)));
  const spaces: ExportedSpace[] = [];
  for (const target of targets) {
    const space = await context.sql.transaction('read', (query) =>
      exportSpace(context, query, target, userId),
    );
    if (space.role !== null || space.records.length > 0) spaces.push(space);
  }
  return { userId, spaces };
}
