import {
  type DocumentNode,
  execute,
  type ExecutionArgs,
  type ExecutionResult,
  getOperationAST,
  GraphQLError,
  validate,
} from 'graphql';
import { TYPE_DEFS } from '../../protocol/graphql.ts';
import type { ServerLimits } from '../limits.ts';
import { checkVariables } from './check-variables.ts';
import { executableSchema } from './executable-schema.ts';
import { checkSourceLength, parseDocument } from './parse-document.ts';
import { fromGraphQLError, PublicError } from './public-error.ts';
import { type Caller, createResolvers, type ResolverParts } from './resolvers.ts';

/** Turns the JSON of a request into something to run. Both methods throw `PublicError`. */
export interface GraphQLEngine {
  /** For HTTP: runs a query or a mutation. */
  execute(params: unknown, caller: Caller): Promise<ExecutionResult>;
  /** For WebSockets: checks a subscription. */
  prepareSubscription(params: unknown, caller: Caller): ExecutionArgs;
}

const CACHED_QUERIES = 64;

function malformed(message: string): never {
  throw new PublicError('invalid-argument', message, 400);
}

export function createGraphQLEngine(parts: ResolverParts, limits: ServerLimits): GraphQLEngine {
  const schema = executableSchema(TYPE_DEFS, createResolvers(parts));
  /** Few, since a parsed document can take half a megabyte. */
  const cache = new Map<string, { document: DocumentNode; fault: GraphQLError | undefined }>();

  function checked(query: string): { document: DocumentNode; fault: GraphQLError | undefined } {
    if (!cache.has(query)) {
      const document = parseDocument(query, limits);
      if (cache.size >= CACHED_QUERIES) cache.delete(cache.keys().next().value!);
      cache.set(query, { document, fault: validate(schema, document)[0] });
    }
    return cache.get(query)!;
  }

  function prepare(params: unknown, caller: Caller, subscription: boolean): ExecutionArgs {
    const { query, variables, operationName } = (params ?? {}) as Record<string, unknown>;
    if (typeof query !== 'string' || typeof (operationName ?? '') !== 'string') {
      malformed('The body must be one JSON object, with the GraphQL document in "query".');
    }
    if (typeof (variables ?? {}) !== 'object' || Array.isArray(variables))
      malformed('"variables" must be an object.');

    try {
      // The cache is by a query's text, refused ones included, so it must never meet a long one.
      checkSourceLength(query, limits);
      const { document, fault } = checked(query);
      if (fault) throw fault;
      const operation = getOperationAST(document, operationName as string | undefined);
      if (!operation) malformed('"operationName" must name one operation of the document.');
      if ((operation.operation === 'subscription') !== subscription) {
        malformed('Send subscriptions over the WebSocket, and queries and mutations by POST.');
      }
      checkVariables(operation, (variables ?? {}) as Record<string, unknown>);
      const args = {
        schema,
        document,
        operationName,
        variableValues: variables,
        contextValue: { ...caller },
      };
      return args as ExecutionArgs;
    } catch (error) {
      throw error instanceof GraphQLError ? fromGraphQLError(error) : error;
    }
  }

  return {
    async execute(params, caller) {
      const result = await execute(prepare(params, caller, false));
      if (result.errors?.[0]) throw fromGraphQLError(result.errors[0]);
      return result;
    },
    prepareSubscription: (params, caller) => prepare(params, caller, true),
  };
}
