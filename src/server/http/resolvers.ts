import { GraphQLError, GraphQLScalarType, Kind } from 'graphql';
import {
  type Client,
  type Hint,
  type OperationName,
  type Protocol,
  PROTOCOL_VERSION,
} from '../../protocol/wire.ts';
import { type AuditEvent, type Call, toAuditEvent } from '../audit.ts';
import type { HintHub } from '../hint-hub.ts';
import { hintStream } from '../hint-stream.ts';
import { describeError, type Logger } from '../logger.ts';
import type { Metrics } from '../metrics.ts';
import type { RateLimit } from '../rate-limit.ts';
import type { SyncService } from '../service/create-service.ts';
import { PublicError, toPublicError } from './public-error.ts';

export interface Caller {
  userId: string;
}

export interface ResolverParts {
  service: SyncService;
  hub: HintHub;
  joinAttempts: RateLimit;
  logger: Logger;
  metrics: Metrics;
  audit: ((event: AuditEvent) => unknown) | undefined;
}

function toCount(value: unknown): number {
  if (Number.isSafeInteger(value) && (value as number) >= 0) return value as number;
  throw new GraphQLError('A Count must be a whole number from 0 to 2^53 - 1.');
}

const SCALARS = {
  Count: new GraphQLScalarType({
    name: 'Count',
    parseValue: toCount,
    parseLiteral: (node) => toCount(node.kind === Kind.INT ? Number(node.value) : undefined),
  }),
};

function checkClient({ protocol, userId }: Client, caller: Caller): Protocol {
  if (protocol !== 1 && protocol !== PROTOCOL_VERSION) {
    const older = protocol < 1 ? 'app' : 'server';
    throw new PublicError(
      'upgrade-required',
      `The app speaks protocol ${protocol} and the server speaks 1 and ${PROTOCOL_VERSION}. Upgrade the ${older}.`,
    );
  }
  if (userId !== caller.userId) {
    throw new PublicError(
      'unauthorized',
      "The token is another user's. Sign in as the user whose database this is.",
    );
  }
  return protocol;
}

export function createResolvers(parts: ResolverParts): Record<string, object> {
  const { service, hub, joinAttempts, logger, metrics, audit } = parts;

  async function perform(userId: string, { name, input }: Call, protocol: Protocol): Promise<Call['answer']> {
    if (name !== 'join') return service[name](userId, input as never, protocol);
    // Counted before the attempt, so that guesses sent all at once are counted too.
    await joinAttempts.take(userId);
    const spaceId = await service.join(userId, input, protocol).catch(async (error: { code?: string }) => {
      if (error.code !== 'invalid-invitation') await joinAttempts.giveBack(userId);
      throw error;
    });
    await joinAttempts.giveBack(userId);
    return spaceId;
  }

  async function report(
    userId: string,
    call: Call,
    ms: number,
    errorCode: string | undefined,
  ): Promise<void> {
    const outcome = errorCode ?? 'ok';
    metrics.operations.observe({ operation: call.name, outcome }, ms / 1000);
    if (call.name === 'pull') metrics.recordsRead.inc(call.answer?.records.length ?? 0);
    if (call.name === 'push') {
      const results = call.answer?.results ?? [];
      for (const status of ['applied', 'conflict', 'rejected', 'waiting']) {
        metrics.units.inc({ status }, results.filter((result) => result.status === status).length);
      }
    }
    logger[errorCode ? 'info' : 'debug'](
      { operation: call.name, userId, outcome, ms: Math.round(ms) },
      'operation',
    );
    try {
      await audit?.(toAuditEvent(userId, call, errorCode));
    } catch (error) {
      logger.error({ error: describeError(error) }, 'audit failed');
    }
  }

  function resolverFor(name: OperationName) {
    return async (
      _root: unknown,
      { client, ...input }: { client: Client },
      caller: Caller,
    ): Promise<unknown> => {
      const call = { name, input } as Call;
      const started = performance.now();
      let failure: PublicError | undefined;
      try {
        call.answer = await perform(caller.userId, call, checkClient(client, caller));
      } catch (error) {
        failure = toPublicError(error, logger);
      }
      await report(caller.userId, call, performance.now() - started, failure?.code);
      if (failure) throw failure;
      return call.answer;
    };
  }

  const resolversFor = (...names: OperationName[]): object =>
    Object.fromEntries(names.map((name) => [name, resolverFor(name)]));

  return {
    ...SCALARS,
    Query: resolversFor('spaces', 'pull', 'records', 'knownCommits'),
    Mutation: resolversFor(
      'push',
      'stateSpace',
      'requestRestatement',
      'invite',
      'join',
      'removeMember',
      'renameSpace',
      'setRole',
      'deleteSpace',
      'offerFile',
      'keepFiles',
    ),
    Subscription: {
      changes: {
        subscribe(_root: unknown, { client }: { client: Client }, caller: Caller) {
          checkClient(client, caller);
          return hintStream(hub, caller.userId);
        },
        resolve: (hint: Hint) => hint,
      },
    },
  };
}
