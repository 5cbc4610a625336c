import { HaversackError } from '../../errors.ts';
import { PERSONAL_SPACE } from '../../protocol/space-id.ts';
import type { CommitRef, MemberEntry, Pruning, Role } from '../../protocol/wire.ts';
import type { SqlReader, SqlWriter } from '../sql.ts';

/** What this device knows of a space. */
export interface SpaceEntry {
  readonly id: string;
  readonly name: string;
  readonly role: Role;
  /** As of `anchor` or earlier, removed members too. An owner's device restates them after a restore. */
  readonly members: readonly MemberEntry[];
  /** The tags of the restatements seen so far. */
  readonly restatements: readonly string[];
  /** The server does not know the space. It is kept, and does not sync. */
  readonly frozen: boolean;
  /** The newest commit seen, by any answer. */
  readonly anchor: CommitRef | null;
  /** Every record up to this commit has been pulled. */
  readonly cursor: number;
  /** Collections that have been pulled further than `cursor`, and how far. */
  readonly backfills: Readonly<Record<string, number>>;
  /** Changes with each recovery. An answer to a request from before that is dropped. */
  readonly epoch: number;
  /** After a recovery, lost records wait for a fresh pull, and in another's space for its owner. */
  readonly awaitingPull: boolean;
  readonly awaitingOwner: boolean;
  /** After a recovery: a commit no later than the last that the device shared with the server. */
  readonly forkedAt?: number | undefined;
  /** These two are the server's, as of the last time that the device acted on them. */
  readonly pruned?: Pruning | undefined;
  readonly erased?: number | undefined;
  readonly nameVersion?: number | undefined;
  /** Starts the id of each push from this device, so that the server can keep the receipt of its last. */
  readonly sender?: string | undefined;
  /** It is only listed. The device has none of its records. */
  readonly offloaded?: true | undefined;
}

export function newSpace(id: string, name: string, role: Role): SpaceEntry {
  return {
    id,
    name,
    role,
    members: [],
    restatements: [],
    frozen: false,
    anchor: null,
    cursor: 0,
    backfills: {},
    epoch: 0,
    awaitingPull: false,
    awaitingOwner: false,
  };
}

const PERSONAL = newSpace(PERSONAL_SPACE, '', 'owner');

export async function readSpace(store: SqlReader, id: string): Promise<SpaceEntry | undefined> {
  const entry = await store.value<string>('SELECT entry FROM spaces WHERE id = ?', id);
  if (entry === undefined) return id === PERSONAL_SPACE ? PERSONAL : undefined;
  return JSON.parse(entry) as SpaceEntry;
}

/** The personal space first, then the others in the order that this device met them. */
export async function listSpaces(store: SqlReader): Promise<SpaceEntry[]> {
  const rows = await store.query('SELECT entry FROM spaces ORDER BY rowid');
  const spaces = rows.map(([entry]) => JSON.parse(entry as string) as SpaceEntry);
  const personal = spaces.find(({ id }) => id === PERSONAL_SPACE) ?? PERSONAL;
  return [personal, ...spaces.filter((space) => space !== personal)];
}

/** Those that the device holds. */
export async function readSpaces(store: SqlReader): Promise<SpaceEntry[]> {
  return (await listSpaces(store)).filter(({ offloaded }) => !offloaded);
}

export function writeSpace(batch: SqlWriter, space: SpaceEntry): void {
  const sql = 'INSERT INTO spaces VALUES (?, ?) ON CONFLICT (id) DO UPDATE SET entry = excluded.entry';
  batch.run(sql, space.id, JSON.stringify(space));
}

export function dropSpace(batch: SqlWriter, id: string): void {
  batch.run('DELETE FROM spaces WHERE id = ?', id);
}

export async function requireSpace(store: SqlReader, id: string): Promise<SpaceEntry> {
  const space = typeof id === 'string' ? await readSpace(store, id) : undefined;
  if (space) return space;
  throw new HaversackError(
    'not-found',
    `This device is in no space "${String(id)}". Join it, or sync first.`,
  );
}

export async function assertWritable(store: SqlReader, id: string): Promise<void> {
  if (id === PERSONAL_SPACE) return;
  const { role, name, offloaded } = await requireSpace(store, id);
  if (offloaded)
    throw new HaversackError(
      'not-found',
      `This device does not hold "${name}". Call db.spaces.download first.`,
    );
  if (role !== 'viewer') return;
  throw new HaversackError(
    'forbidden',
    `A viewer cannot change "${name}". Ask its owner for an editor's invitation.`,
  );
}
