import type { OperationName, Operations, RecordKey, UnitResult } from '../protocol/wire.ts';

/** Who read or wrote what. It names records, and never holds their contents, a token or an invitation code. */
export interface AuditEvent {
  version: 1;
  /** ISO 8601. */
  time: string;
  userId: string;
  operation: OperationName | 'upload' | 'download';
  /** `ok`, the caller's standing in the space if that stopped the operation, or an error's code. */
  outcome: string;
  /** A shared space's id, or 'personal'. */
  space?: string;
  /** The records whose contents were sent to the user. */
  read?: RecordKey[];
  written?: (RecordKey & { deleted: boolean; status: UnitResult['status'] })[];
  /** The commit that holds the applied writes. A resent push repeats it. */
  commit?: number;
  /** The user who was removed, or given a role. */
  member?: string;
  /** The role that an invitation offers, or that a member is given. */
  role?: string;
  /** The server's name for the file that was offered, or of which a part was sent or fetched. */
  file?: string;
}

/** An operation, with its answer unless it failed. */
export type Call = {
  [Name in OperationName]: {
    name: Name;
    input: Operations[Name]['input'];
    answer?: Operations[Name]['answer'];
  };
}[OperationName];

const keyOnly = ({ collection, id }: RecordKey): RecordKey => ({ collection, id });

function details({ name, input, answer }: Call): Partial<AuditEvent> {
  switch (name) {
    case 'spaces':
      return {};
    case 'pull':
    case 'records':
      return { space: input.space.id, outcome: answer?.standing, read: answer?.records.map(keyOnly) };
    case 'push':
      return {
        space: input.space.id,
        outcome: answer?.standing,
        commit: answer?.commit?.seq,
        read: answer?.results.flatMap((result) =>
          result.status === 'conflict' ? result.current.map(keyOnly) : [],
        ),
        written: answer?.results.flatMap(({ status }, index) =>
          input.units[index]!.map((change) => ({
            ...keyOnly(change),
            deleted: change.data === null,
            status,
          })),
        ),
      };
    case 'removeMember': {
      const left = answer?.standing === 'removed';
      return { space: input.space.id, outcome: left ? 'ok' : answer?.standing, member: input.userId };
    }
    case 'invite':
      return { space: input.spaceId, role: input.role };
    case 'offerFile':
      return { space: input.spaceId, file: input.file.name.slice(0, 32) };
    case 'setRole':
      return { space: input.space.id, outcome: answer?.standing, member: input.userId, role: input.role };
    case 'deleteSpace':
      return { space: input.space.id, outcome: answer?.deleted ? 'ok' : answer?.standing };
    case 'renameSpace':
    case 'keepFiles':
      return { space: input.space.id, outcome: answer?.standing };
    case 'join':
      return { space: answer };
    default:
      return { space: input.spaceId };
  }
}

export function toAuditEvent(userId: string, call: Call, errorCode: string | undefined): AuditEvent {
  const { outcome, space, member, ...rest } = details(call);
  return {
    version: 1,
    time: new Date().toISOString(),
    userId,
    operation: call.name,
    outcome: errorCode ?? outcome ?? 'ok',
    // These two are the caller's own text, which may be what was refused.
    space: space?.slice(0, 65),
    member: member?.slice(0, 512),
    ...rest,
  };
}

export function transferEvent(
  userId: string,
  operation: 'upload' | 'download',
  { spaceId, name }: { spaceId: string; name: string },
  outcome: string,
): AuditEvent {
  return {
    version: 1,
    time: new Date().toISOString(),
    userId,
    operation,
    outcome,
    space: spaceId,
    file: name,
  };
}
