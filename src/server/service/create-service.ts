import type { OperationName, Operations, Protocol } from '../../protocol/wire.ts';
import { knownCommits } from './commits.ts';
import type { ServiceContext } from './context.ts';
import { keepFiles } from './files/keep-files.ts';
import { offerFile } from './files/offer-file.ts';
import { invite, join } from './invitations.ts';
import { deleteSpace, removeMember, renameSpace, setRole } from './manage-space.ts';
import { pull } from './pull.ts';
import { push } from './push.ts';
import { records } from './records.ts';
import { spaces } from './spaces.ts';
import { requestRestatement, stateSpace } from './state-space.ts';

/** Every operation of the protocol, for a user whom the caller has already authenticated. */
export type SyncService = {
  [Name in OperationName]: (
    userId: string,
    input: Operations[Name]['input'],
    protocol: Protocol,
  ) => Promise<Operations[Name]['answer']>;
};

export function createService(context: ServiceContext): SyncService {
  return {
    spaces: spaces.bind(null, context),
    pull: pull.bind(null, context),
    records: records.bind(null, context),
    knownCommits: knownCommits.bind(null, context),
    push: push.bind(null, context),
    stateSpace: stateSpace.bind(null, context),
    requestRestatement: requestRestatement.bind(null, context),
    invite: invite.bind(null, context),
    join: join.bind(null, context),
    removeMember: removeMember.bind(null, context),
    renameSpace: renameSpace.bind(null, context),
    setRole: setRole.bind(null, context),
    deleteSpace: deleteSpace.bind(null, context),
    offerFile: offerFile.bind(null, context),
    keepFiles: keepFiles.bind(null, context),
  };
}
