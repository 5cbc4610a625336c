import { HaversackError } from '../errors.ts';
import { isPlainText, MAX_SPACE_NAME_LENGTH, MAX_SPACES } from '../protocol/limits.ts';
import { PERSONAL_SPACE, sharedSpaceId } from '../protocol/space-id.ts';
import type { Role, SpaceRef, SpaceState } from '../protocol/wire.ts';
import type { Store } from '../store/commit/store.ts';
import {
  listSpaces,
  newSpace,
  readSpace,
  requireSpace,
  type SpaceEntry,
  writeSpace,
} from '../store/ledger/space-table.ts';
import { follow } from '../sync/directory.ts';
import { hold, offload } from '../sync/offload.ts';
import { purge } from '../sync/purge.ts';
import { withFreshSpaces } from '../sync/run.ts';
import { refOf, type Session, SpaceChanged } from '../sync/session.ts';
import type { Sync } from './sync-control.ts';
import { type WatchableList, watchableList } from './watch-list.ts';

export interface SpaceMember {
  readonly userId: string;
  readonly role: Role;
}

/** A shared space, as of the last sync. */
export interface Space {
  readonly id: string;
  readonly name: string;
  /** This user's role in it. */
  readonly role: Role;
  readonly members: readonly SpaceMember[];
  /** The server has lost the space. It syncs again once its owner's device has made it anew. */
  readonly frozen: boolean;
  /** Whether this device has its records. Absent unless `sync.spaces` is `'chosen'`. */
  readonly held?: boolean;
}

/** `list` and `watch` give the shared spaces. Only they, `create`, `members` and `offload` work offline. */
export interface Spaces extends WatchableList<Space> {
  /** The id of the user's own space. */
  readonly personal: string;
  create(space: { name: string }): Promise<{ id: string }>;
  /** Owner only. The code works once, until `expiresAt`. */
  invite(
    spaceId: string,
    options: { role: 'editor' | 'viewer'; expiresInSeconds?: number },
  ): Promise<{ code: string; expiresAt: Date }>;
  /** Also brings the space's records, unless `sync.spaces` is `'chosen'`. */
  join(code: string): Promise<{ id: string }>;
  /** Asks the server if it can be reached. */
  members(spaceId: string): Promise<SpaceMember[]>;
  /** Owner only. */
  remove(spaceId: string, userId: string): Promise<void>;
  /** Uploads unsent edits, then removes the space from this user's devices. */
  leave(spaceId: string): Promise<void>;
  /** Owner only. */
  rename(spaceId: string, name: string): Promise<void>;
  /** Owner only. */
  setRole(spaceId: string, userId: string, role: 'editor' | 'viewer'): Promise<void>;
  /** Owner only. Deletes the space's records and files for everyone, for good. */
  delete(spaceId: string): Promise<void>;
  /** Has this device hold the space from now on, and brings its records. */
  download(spaceId: string): Promise<void>;
  /** Frees what the space takes on this device, which goes on listing it. Refuses with `unsent-work` while it has any. */
  offload(spaceId: string): Promise<void>;
}

function membersOf({ members }: SpaceEntry, userId: string): SpaceMember[] {
  // A space that has not reached the server has only its creator.
  if (members.length === 0) return [{ userId, role: 'owner' }];
  return members.flatMap(({ userId, role }) => (role ? [{ userId, role }] : []));
}

function checkName(name: string): void {
  if (isPlainText(name, MAX_SPACE_NAME_LENGTH)) return;
  throw new HaversackError(
    'invalid-argument',
    `A space's name is text of 1 to ${MAX_SPACE_NAME_LENGTH} characters.`,
  );
}

function checkShared(spaceId: string, what: string): void {
  if (spaceId === PERSONAL_SPACE)
    throw new HaversackError('forbidden', `The personal space cannot be ${what}.`);
}

async function create(store: Store, userId: string, name: string): Promise<string> {
  checkName(name);
  const id = sharedSpaceId(userId, store.random.token());
  await store.write('local', async (batch) => {
    if ((await listSpaces(store)).length >= MAX_SPACES) {
      throw new HaversackError('too-large', `A user can be in ${MAX_SPACES} spaces. Leave one first.`);
    }
    writeSpace(batch, { ...newSpace(id, name, 'owner'), epoch: batch.tick });
    batch.topics.add('spaces');
  });
  return id;
}

async function removeMember(session: Session, spaceId: string, userId: string): Promise<void> {
  const space = await requireSpace(session.store, spaceId);
  const state = await session.api.call('removeMember', { space: refOf(space), userId });
  if (state.standing === 'diverged') throw new SpaceChanged();
  // The server has lost the space, so it cannot confirm. The user's own word is explicit enough.
  if (state.standing === 'unknown' && userId === session.userId)
    return purge(session.store, space, 'restored');
  await follow(session, space, state);
  if (state.standing !== 'ok' && userId !== session.userId) {
    throw new HaversackError('forbidden', `Only the owner of "${space.name}" can remove a member.`);
  }
}

/** Has the server do what only an owner may, and takes in its answer. */
async function manage(
  session: Session,
  spaceId: string,
  ask: (space: SpaceRef) => Promise<SpaceState>,
): Promise<void> {
  const space = await requireSpace(session.store, spaceId);
  const state = await ask(refOf(space));
  if (state.standing === 'diverged') throw new SpaceChanged();
  await follow(session, space, state);
  if (state.standing !== 'ok' && !state.deleted)
    throw new HaversackError('forbidden', `Only the owner of "${space.name}" can change it.`);
}

export function createSpaces(store: Store, sync: Sync, userId = ''): Spaces {
  const online = async <T>(work: (session: Session) => Promise<T>): Promise<T> =>
    sync.require().exclusive((session) => withFreshSpaces(session, () => work(session)));
  const chooses = sync.engine?.endpoint.options.spaces === 'chosen';
  /** Before the device gives a space up. Edits that still cannot be sent become rejections. */
  const sendAll = (spaceId: string): Promise<void> =>
    sync.control.now().catch(async (error: unknown) => {
      // The file of a record that has moved out would be out of reach for good.
      if (await store.files?.isSource(spaceId)) throw error;
    });
  const load = async (): Promise<Space[]> =>
    (await listSpaces(store))
      .filter(({ id }) => id !== PERSONAL_SPACE)
      .map((space) => ({
        id: space.id,
        name: space.name,
        role: space.role,
        members: membersOf(space, userId),
        frozen: space.frozen,
        ...(chooses && { held: !space.offloaded }),
      }));

  return {
    ...watchableList(store, 'spaces', load),
    personal: PERSONAL_SPACE,
    async create({ name }) {
      sync.require();
      const id = await create(store, userId, name);
      // The space exists now. If the server cannot be told, sync will tell it, and say why if it cannot.
      await sync.learnSpaces().catch(() => {});
      return { id };
    },
    async invite(spaceId, { role, expiresInSeconds }) {
      if (role !== 'editor' && role !== 'viewer')
        throw new HaversackError('invalid-argument', `Invite an 'editor' or a 'viewer'.`);
      const { code, expiresAt } = await online(({ api }) =>
        api.call('invite', { spaceId, role, expiresInSeconds }),
      );
      return { code, expiresAt: new Date(expiresAt) };
    },
    async join(code) {
      if (typeof code !== 'string')
        throw new HaversackError('invalid-argument', 'An invitation code is text.');
      // Refreshing first applies an earlier removal from the same space.
      const id = await online(({ api }) => api.call('join', { code }));
      // The user has joined. If the records cannot come now, the status says why.
      await sync.control.now().catch(() => {});
      return { id };
    },
    async members(spaceId) {
      await sync.learnSpaces();
      return membersOf(await requireSpace(store, spaceId), userId);
    },
    remove: (spaceId, member) => online((session) => removeMember(session, spaceId, member)),
    async leave(spaceId) {
      await requireSpace(store, spaceId);
      await sendAll(spaceId);
      await online(async (session) => {
        if (await readSpace(store, spaceId)) await removeMember(session, spaceId, userId);
      });
    },
    async rename(spaceId, name) {
      checkShared(spaceId, 'renamed');
      checkName(name);
      await online((session) =>
        manage(session, spaceId, (space) => session.api.call('renameSpace', { space, name })),
      );
    },
    async setRole(spaceId, member, role) {
      checkShared(spaceId, 'shared');
      if ((role !== 'editor' && role !== 'viewer') || !isPlainText(member))
        throw new HaversackError(
          'invalid-argument',
          `setRole takes a space's id, a user's id, and 'editor' or 'viewer'.`,
        );
      await online((session) =>
        manage(session, spaceId, (space) => session.api.call('setRole', { space, userId: member, role })),
      );
    },
    async delete(spaceId) {
      checkShared(spaceId, 'deleted');
      await requireSpace(store, spaceId);
      await sendAll(spaceId);
      await online(async (session) => {
        if (await readSpace(store, spaceId))
          await manage(session, spaceId, (space) => session.api.call('deleteSpace', { space }));
      });
    },
    async download(spaceId) {
      sync.require();
      if (typeof spaceId === 'string' && !(await readSpace(store, spaceId))) await sync.learnSpaces();
      await hold(store, spaceId);
      await sync.control.now();
    },
    async offload(spaceId) {
      sync.require();
      checkShared(spaceId, 'offloaded');
      if (!chooses)
        throw new HaversackError(
          'invalid-argument',
          `The next sync would bring the space back. Set sync.spaces to 'chosen'.`,
        );
      // If the server has been restored, this device may have the last copies.
      await sync.learnSpaces();
      await offload(store, spaceId);
    },
  };
}
