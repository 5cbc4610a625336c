/** Version 2 only adds to version 1. A server speaks both, and so does a device. */
export type Protocol = 1 | 2;
export const PROTOCOL_VERSION = 2;

/** Rides on every operation. The server refuses a `userId` that is not the token's subject. */
export interface Client {
  protocol: number;
  userId: string;
}

/** A point in a space's history. Numbers rise from 1; the tag never repeats. */
export interface CommitRef {
  seq: number;
  tag: string;
}

/** A space, with the newest of its commits that the device has seen: the history check. */
export interface SpaceRef {
  id: string;
  anchor: CommitRef | null;
}

/**
 * - `ok`: the caller is a member and the server knows the anchor.
 * - `diverged`: the caller is a member, but the server has lost the anchor. Nothing was done.
 * - `removed`: the caller was a member, and was removed or left.
 * - `unknown`: no such space, or the caller never was a member. The two look the same.
 * - `behind`: the space was pruned or erased after the anchor, which `spaces` tells of. Nothing was done. Not in protocol 1.
 */
export type Standing = 'ok' | 'diverged' | 'removed' | 'unknown' | 'behind';

export type Role = 'owner' | 'editor' | 'viewer';

export interface MemberEntry {
  userId: string;
  /** Null once removed. */
  role: Role | null;
  /** Counts the changes to this entry, from 1. */
  version: number;
}

export interface SpaceState {
  id: string;
  standing: Standing;
  /** Whether the server lacks the anchor. Also set when `removed`; false when `unknown`. */
  anchorLost: boolean;
  /** Null unless `ok` or `diverged`. */
  details: SpaceDetails | null;
  /** With `removed`: the space was deleted. Not in protocol 1. */
  deleted?: boolean;
  /** In a personal space: the number of the commit that last erased its user, or 0. Not in protocol 1. */
  erased?: number;
}

/** The latest commit that dropped tombstones, and the highest commit number among all that were dropped. */
export interface Pruning extends CommitRef {
  through: number;
}

export interface SpaceDetails {
  name: string;
  role: Role;
  /** Null before the first commit. */
  head: CommitRef | null;
  members: MemberEntry[];
  /** Tags of the latest 50 commits in which the owner stated the members. */
  restatements: string[];
  /** A member is waiting for the owner's device to restate the members. */
  restatementWanted: boolean;
  /** Counts the renames. Not in protocol 1. */
  nameVersion?: number;
  /** Not in protocol 1. */
  pruned?: Pruning | null;
}

export interface RecordKey {
  collection: string;
  id: string;
}

export interface RecordCopy extends RecordKey {
  /** The fields without `id`, as JSON text that the server keeps byte for byte. Null for a delete. */
  data: string | null;
  /** Counts the record's edits. */
  version: number;
  /** The version of the app's schema that wrote it. */
  schema: number;
}

export interface Change extends RecordCopy {
  /** The revision that this change was made on; null if the device has none. */
  base: string | null;
}

/**
 * When a record was last edited and first written, in whole milliseconds by the server's clock, and by whom. The
 * short form says that both are the same. Nulls stand for a record that was stored before the server kept stamps.
 */
export type Stamps =
  | [updatedAt: number, updatedBy: string]
  | [updatedAt: number, updatedBy: string, createdAt: number | null, createdBy: string | null];

export interface ServerRecord extends RecordCopy {
  /** The commit that wrote it. Its tag is the record's revision. */
  seq: number;
  rev: string;
  /** Absent from a delete, and from a record that no server has stamped. */
  stamps?: Stamps;
}

export interface PushInput {
  space: SpaceRef;
  pushId: string;
  /** Each unit applies whole or not at all. A record appears once in a push. */
  units: Change[][];
}

export type RejectionCode = 'forbidden' | 'validation' | 'too-large' | 'upgrade-required' | 'already-exists';

export type UnitResult =
  /** `at` is the time that the unit's records were stamped with. A server that keeps no stamps leaves it out. */
  | { status: 'applied'; at?: number }
  /** `current` has the server's copies of the records whose base was stale, as many as fit in a page. */
  | { status: 'conflict'; current: ServerRecord[] }
  /** `holders` comes with `already-exists`: the records that have the unique keys which the unit wanted. */
  | { status: 'rejected'; code: RejectionCode; message: string; holders?: RecordKey[] }
  /** The space is past its quota. The unit may be sent again later. Not in protocol 1. */
  | { status: 'waiting'; code: 'quota-exceeded'; message: string };

export interface PushAnswer {
  standing: Standing;
  /** The space's newest commit now. */
  head: CommitRef | null;
  /** The one commit that holds every applied unit; null if none was. */
  commit: CommitRef | null;
  /** One for each unit; empty unless `ok`. */
  results: UnitResult[];
}

export interface PullInput {
  space: SpaceRef;
  /** Asks for records whose commit number is above this. */
  after: number;
  /** Backfills this collection alone. */
  only?: string | null;
  /** Leaves out what backfills have already brought: these collections, up to these commits. */
  skip?: { collection: string; through: number }[] | null;
  /** Asks for `remaining`. */
  count?: boolean | null;
}

export interface PullAnswer {
  standing: Standing;
  head: CommitRef | null;
  /** Whole commits, oldest first, read in the same snapshot as `head`. */
  records: ServerRecord[];
  /** The next `after`. Equal to the head's number on the last page. */
  cursor: number;
  more: boolean;
  /** How many records this page and the later ones hold, if asked for. */
  remaining: number | null;
}

export interface RecordsAnswer {
  standing: Standing;
  head: CommitRef | null;
  /** Those that exist among the first `answered` keys. */
  records: ServerRecord[];
  /** At least 1, and fewer than were asked for when a page is full. */
  answered: number;
}

export interface Invitation {
  code: string;
  /** ISO 8601. */
  expiresAt: string;
}

/** A file of a space. A sealed one comes with a record that holds it, which the server could not tell by itself. */
export interface FileKey {
  name: string;
  collection?: string | null;
  id?: string | null;
}

export interface KeepAnswer {
  standing: Standing;
  head: CommitRef | null;
  /** Those of the files asked about that the server has whole. */
  stored: string[];
  /** Files of the space that it had, and wants back. */
  lost: string[];
}

/** Every query and mutation: its arguments besides `client`, and its answer. */
export interface Operations {
  /**
   * The personal space, every space that the caller is a member of, and every one in `known`. A membership
   * that only `stateSpace` made is listed once a device of that user has named the space in `known`.
   */
  spaces: { input: { known: SpaceRef[] }; answer: SpaceState[] };
  pull: { input: PullInput; answer: PullAnswer };
  records: { input: { space: SpaceRef; keys: RecordKey[] }; answer: RecordsAnswer };
  /** For each commit, whether the server has it. Members only. */
  knownCommits: { input: { spaceId: string; commits: CommitRef[] }; answer: boolean[] };
  push: { input: PushInput; answer: PushAnswer };
  /**
   * Creator only. Makes the space if the server lacks it, merges the members, voids open invitations
   * unless `members` is empty, and clears `restatementWanted`; all in one commit, a restatement.
   * A stated entry replaces a stored one with a lower version, or with the same version if it is a
   * removal. It never lets back in someone whom the server holds as removed. The name yields to a later rename.
   */
  stateSpace: {
    input: { spaceId: string; name: string; nameVersion?: number | null; members: MemberEntry[] };
    answer: boolean;
  };
  /** Members only. Sets `restatementWanted`, and wakes the owner's devices. */
  requestRestatement: { input: { spaceId: string }; answer: boolean };
  /** Owner only. */
  invite: {
    input: { spaceId: string; role: 'editor' | 'viewer'; expiresInSeconds?: number | null };
    answer: Invitation;
  };
  /** Gives the space's id. A commit. Repeating it is harmless for as long as the caller stays a member. */
  join: { input: { code: string }; answer: string };
  /** The owner removes anyone else; a member removes themself. A commit. Does nothing unless `ok`. */
  removeMember: { input: { space: SpaceRef; userId: string }; answer: SpaceState };
  /** These three are the owner's. Each is a commit, and does nothing unless `ok`. Not in protocol 1. */
  renameSpace: { input: { space: SpaceRef; name: string }; answer: SpaceState };
  setRole: { input: { space: SpaceRef; userId: string; role: 'editor' | 'viewer' }; answer: SpaceState };
  deleteSpace: { input: { space: SpaceRef }; answer: SpaceState };
  /** Not for viewers. Gives the parts to upload. With none left, the file is stored, which is a commit. */
  offerFile: {
    input: {
      spaceId: string;
      file: FileKey;
      size: number;
      sealed: boolean;
      erased?: number | null | undefined;
    };
    answer: number[];
  };
  /** Asks after files, and starts their grace period afresh. */
  keepFiles: { input: { space: SpaceRef; files: FileKey[] }; answer: KeepAnswer };
}

export type OperationName = keyof Operations;

/** A hint that a space has changed, sent to its members and to anyone just removed. */
export interface Hint {
  spaceId: string;
  /** The commit's tag, so that the device that made it can ignore it. Null if there is no one commit. */
  tag: string | null;
}
