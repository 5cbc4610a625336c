import type { OperationName, Protocol } from './wire.ts';

/** The server's GraphQL schema. `wire.ts` says what each part means. */
export const TYPE_DEFS: string = /* GraphQL */ `
  "A whole number from 0 to 2^53 - 1."
  scalar Count
  "A list of lists of { collection, id, data, version, schema, base }."
  scalar Units
  "A list of { collection, id, data, version, schema, seq, rev, stamps }."
  scalar Records
  "A list of { status: applied, at }, { status: conflict, current }, { status: waiting, code, message } or { status: rejected, code, message, holders }."
  scalar UnitResults

  enum Standing {
    ok
    diverged
    removed
    unknown
    behind
  }
  enum Role {
    owner
    editor
    viewer
  }

  input Client {
    protocol: Int!
    userId: String!
  }
  input CommitInput {
    seq: Count!
    tag: String!
  }
  input SpaceRef {
    id: String!
    anchor: CommitInput
  }
  input RecordKey {
    collection: String!
    id: String!
  }
  input Skip {
    collection: String!
    through: Count!
  }
  input FileKey {
    name: String!
    collection: String
    id: String
  }
  input MemberInput {
    userId: String!
    role: Role
    version: Count!
  }

  type Commit {
    seq: Count!
    tag: String!
  }
  type Member {
    userId: String!
    role: Role
    version: Count!
  }
  type Pruning {
    seq: Count!
    tag: String!
    through: Count!
  }
  type SpaceDetails {
    name: String!
    role: Role!
    head: Commit
    members: [Member!]!
    restatements: [String!]!
    restatementWanted: Boolean!
    nameVersion: Count!
    pruned: Pruning
  }
  type SpaceState {
    id: String!
    standing: Standing!
    anchorLost: Boolean!
    details: SpaceDetails
    deleted: Boolean!
    erased: Count!
  }
  type PushAnswer {
    standing: Standing!
    head: Commit
    commit: Commit
    results: UnitResults!
  }
  type PullAnswer {
    standing: Standing!
    head: Commit
    records: Records!
    cursor: Count!
    more: Boolean!
    remaining: Count
  }
  type RecordsAnswer {
    standing: Standing!
    head: Commit
    records: Records!
    answered: Int!
  }
  type KeepAnswer {
    standing: Standing!
    head: Commit
    stored: [String!]!
    lost: [String!]!
  }
  type Invitation {
    code: String!
    expiresAt: String!
  }
  type Hint {
    spaceId: String!
    tag: String
  }

  type Query {
    spaces(client: Client!, known: [SpaceRef!]!): [SpaceState!]!
    pull(
      client: Client!
      space: SpaceRef!
      after: Count!
      only: String
      skip: [Skip!]
      count: Boolean
    ): PullAnswer!
    records(client: Client!, space: SpaceRef!, keys: [RecordKey!]!): RecordsAnswer!
    knownCommits(client: Client!, spaceId: String!, commits: [CommitInput!]!): [Boolean!]!
  }

  type Mutation {
    push(client: Client!, space: SpaceRef!, pushId: String!, units: Units!): PushAnswer!
    stateSpace(
      client: Client!
      spaceId: String!
      name: String!
      nameVersion: Count
      members: [MemberInput!]!
    ): Boolean!
    requestRestatement(client: Client!, spaceId: String!): Boolean!
    invite(client: Client!, spaceId: String!, role: Role!, expiresInSeconds: Int): Invitation!
    join(client: Client!, code: String!): String!
    removeMember(client: Client!, space: SpaceRef!, userId: String!): SpaceState!
    renameSpace(client: Client!, space: SpaceRef!, name: String!): SpaceState!
    setRole(client: Client!, space: SpaceRef!, userId: String!, role: Role!): SpaceState!
    deleteSpace(client: Client!, space: SpaceRef!): SpaceState!
    offerFile(
      client: Client!
      spaceId: String!
      file: FileKey!
      size: Count!
      sealed: Boolean!
      erased: Count
    ): [Int!]!
    keepFiles(client: Client!, space: SpaceRef!, files: [FileKey!]!): KeepAnswer!
  }

  type Subscription {
    "Hints for all of the caller's spaces. The first, with a null tag, says that the stream is live."
    changes(client: Client!): Hint!
  }
`;

function document(kind: string, name: string, args: Record<string, string>, selection = ''): string {
  const all = Object.entries({ client: 'Client!', ...args });
  const declared = all.map(([arg, type]) => `$${arg}:${type}`).join(',');
  const passed = all.map(([arg]) => `${arg}:$${arg}`).join(',');
  return `${kind} ${name}(${declared}){${name}(${passed})${selection}}`;
}

const HEAD = 'head{seq tag}';
const DETAILS = `name role ${HEAD} members{userId role version} restatements restatementWanted`;
const STATE_1 = `{id standing anchorLost details{${DETAILS}}}`;
const STATE = `{id standing anchorLost deleted erased details{${DETAILS} nameVersion pruned{seq tag through}}}`;
const space = 'SpaceRef!';
const spaceId = 'String!';
const STATEMENT = { spaceId, name: 'String!', members: '[MemberInput!]!' };

/** What the client sends. Values travel as variables, never inside these texts. */
export const DOCUMENTS: Record<OperationName | 'changes', string> = {
  spaces: document('query', 'spaces', { known: '[SpaceRef!]!' }, STATE),
  pull: document(
    'query',
    'pull',
    { space, after: 'Count!', only: 'String', skip: '[Skip!]', count: 'Boolean' },
    `{standing ${HEAD} records cursor more remaining}`,
  ),
  records: document(
    'query',
    'records',
    { space, keys: '[RecordKey!]!' },
    `{standing ${HEAD} records answered}`,
  ),
  knownCommits: document('query', 'knownCommits', { spaceId, commits: '[CommitInput!]!' }),
  push: document(
    'mutation',
    'push',
    { space, pushId: 'String!', units: 'Units!' },
    `{standing ${HEAD} commit{seq tag} results}`,
  ),
  stateSpace: document('mutation', 'stateSpace', { ...STATEMENT, nameVersion: 'Count' }),
  requestRestatement: document('mutation', 'requestRestatement', { spaceId }),
  invite: document(
    'mutation',
    'invite',
    { spaceId, role: 'Role!', expiresInSeconds: 'Int' },
    '{code expiresAt}',
  ),
  join: document('mutation', 'join', { code: 'String!' }),
  removeMember: document('mutation', 'removeMember', { space, userId: 'String!' }, STATE),
  renameSpace: document('mutation', 'renameSpace', { space, name: 'String!' }, STATE),
  setRole: document('mutation', 'setRole', { space, userId: 'String!', role: 'Role!' }, STATE),
  deleteSpace: document('mutation', 'deleteSpace', { space }, STATE),
  offerFile: document('mutation', 'offerFile', {
    spaceId,
    file: 'FileKey!',
    size: 'Count!',
    sealed: 'Boolean!',
    erased: 'Count',
  }),
  keepFiles: document(
    'mutation',
    'keepFiles',
    { space, files: '[FileKey!]!' },
    `{standing ${HEAD} stored lost}`,
  ),
  changes: document('subscription', 'changes', {}, '{spaceId tag}'),
};

/** Those that a server which speaks only protocol 1 would find invalid. */
const DOCUMENTS_1: Partial<typeof DOCUMENTS> = {
  spaces: document('query', 'spaces', { known: '[SpaceRef!]!' }, STATE_1),
  stateSpace: document('mutation', 'stateSpace', STATEMENT),
  removeMember: document('mutation', 'removeMember', { space, userId: 'String!' }, STATE_1),
};

export function documentFor(name: OperationName, protocol: Protocol): string {
  return (protocol === 1 && DOCUMENTS_1[name]) || DOCUMENTS[name];
}
