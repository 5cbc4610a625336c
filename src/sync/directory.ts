import { HaversackError } from '../errors.ts';
import { isCreatorOf, PERSONAL_SPACE } from '../protocol/space-id.ts';
import { erasedMemberId } from '../protocol/users.ts';
import type { SpaceDetails, SpaceState } from '../protocol/wire.ts';
import { sameValue } from '../schema/values.ts';
import { wasDeleted } from '../store/ledger/deleted-spaces.ts';
import { listSpaces, newSpace, readSpace, type SpaceEntry, writeSpace } from '../store/ledger/space-table.ts';
import { meetPruning } from './pruned.ts';
import { purge, purgeAll } from './purge.ts';
import { recover } from './recover.ts';
import { commitAnswer, noLongerMember, refOf, type Session } from './session.ts';

const MAX_ROUNDS = 8;
const REMEMBERED_RESTATEMENTS = 200;

/** Whether stating the space would change the server's name or members: it has lost something that we saw. */
function knowsMore({ members, nameVersion = 0 }: SpaceEntry, theirs: SpaceDetails): boolean {
  const byUser = new Map(theirs.members.map((member) => [member.userId, member]));
  return (
    nameVersion > (theirs.nameVersion ?? Infinity) ||
    members.some(({ userId, role, version }) => {
      const stored = byUser.get(userId) ?? byUser.get(erasedMemberId(userId));
      return (
        !stored ||
        (stored.role !== null && (stored.version < version || (stored.version === version && role === null)))
      );
    })
  );
}

function adopt(
  session: Session,
  asked: SpaceEntry,
  details: SpaceDetails,
  erased: number | undefined,
): Promise<SpaceEntry> {
  return commitAnswer(session.store, asked, details.head, async (batch, space) => {
    const pruning = details.pruned && (await meetPruning(batch, space, details.pruned));
    if (space.id === PERSONAL_SPACE) return { ...pruning, erased: space.erased ?? erased };
    const { name, role, members, nameVersion = space.nameVersion } = details;
    const offloaded = session.choosesSpaces ? space.offloaded : undefined;
    const shown = { name, role, members, frozen: false };
    if (!sameValue({ ...space, ...shown }, space) || offloaded !== space.offloaded)
      batch.topics.add('spaces');
    const unseen = details.restatements.filter((tag) => !space.restatements.includes(tag));
    const restatements = [...space.restatements, ...unseen].slice(-REMEMBERED_RESTATEMENTS);
    const awaitingOwner = space.awaitingOwner && unseen.length === 0;
    return { ...shown, ...pruning, nameVersion, offloaded, restatements, awaitingOwner };
  });
}

function add(
  { store, choosesSpaces }: Session,
  id: string,
  { name, role }: SpaceDetails,
): Promise<SpaceEntry> {
  return store.write('remote', async (batch) => {
    const existing = await readSpace(store, id);
    if (existing) return existing;
    const space = { ...newSpace(id, name, role), epoch: batch.tick, offloaded: choosesSpaces || undefined };
    writeSpace(batch, space);
    batch.topics.add('spaces');
    return space;
  });
}

/** A restore, or a device that came late to one, has brought back a space that was deleted. False if it has to stay. */
async function deleteAgain({ store, api }: Session, id: string): Promise<boolean> {
  if (!(await wasDeleted(store, id))) return false;
  try {
    await api.call('deleteSpace', { space: { id, anchor: null } });
    return true;
  } catch (error) {
    if (error instanceof HaversackError && ['forbidden', 'unsupported'].includes(error.code)) return false;
    throw error;
  }
}

/** A device that had met the server when the space was still empty has no anchor to show that by. */
function wasErased(space: SpaceEntry, { standing, erased = 0 }: SpaceState): boolean {
  return space.id === PERSONAL_SPACE && (standing === 'removed' || erased > (space.erased ?? Infinity));
}

/** Acts on what the server says of one space. True if that changed the server, or the question, so that it must be asked again. */
export async function follow(
  session: Session,
  known: SpaceEntry | undefined,
  state: SpaceState,
): Promise<boolean> {
  const { store, api, userId } = session;
  const { id, standing, details } = state;
  const space = known ?? (details && !(await deleteAgain(session, id)) && (await add(session, id, details)));
  if (!space) return false;
  if (standing === 'removed') {
    await purge(store, space, state.deleted ? 'deleted' : state.anchorLost ? 'restored' : 'removed');
    return false;
  }

  const created = isCreatorOf(id, userId);
  if (
    created &&
    (!details || standing === 'diverged' || details.restatementWanted || knowsMore(space, details))
  ) {
    const { name, nameVersion } = space;
    await api.call('stateSpace', { spaceId: id, name, nameVersion, members: [...space.members] });
    if (standing !== 'diverged') return true;
  }
  if (standing === 'diverged') {
    await recover(session, space, created || id === PERSONAL_SPACE);
    return true;
  }
  if (!details) {
    // Only an explicit removal lets a device drop a space. This may be a wiped server, or the wrong one.
    await commitAnswer(store, space, null, async (batch) => {
      if (!space.frozen) batch.topics.add('spaces');
      return { frozen: true };
    });
    return false;
  }
  const adopted = await adopt(session, space, details, state.erased);
  if (!adopted.awaitingOwner || details.restatementWanted) return false;
  // The server may answer for the owner at once.
  return api.call('requestRestatement', { spaceId: id }).catch(noLongerMember);
}

/** Learns the user's spaces and their heads, and deals with removals, restores and spaces made offline. */
export async function refreshSpaces(session: Session): Promise<void> {
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const known = new Map((await listSpaces(session.store)).map((space) => [space.id, space]));
    let again = false;
    for (const state of await session.api.call('spaces', { known: [...known.values()].map(refOf) })) {
      const space = known.get(state.id);
      // The personal space comes first, so nothing has been offered by then.
      if (space && wasErased(space, state)) {
        await purgeAll(session.store, space, state.erased);
        again = true;
        break;
      }
      again = (await follow(session, space, state)) || again;
    }
    if (!again) return;
  }
  throw new HaversackError(
    'server-error',
    `The server's history keeps changing. Check that every instance uses the same database.`,
  );
}
