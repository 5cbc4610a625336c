import { type DocumentNode, GraphQLError, Kind, parse, type SelectionSetNode } from 'graphql';
import type { ServerLimits } from '../limits.ts';
import { PublicError } from './public-error.ts';

const CHARACTERS_PER_TOKEN = 64;

function refuse(message: string): never {
  throw new PublicError('too-large', message);
}

export function checkSourceLength(source: string, { queryTokens }: ServerLimits): void {
  const max = queryTokens * CHARACTERS_PER_TOKEN;
  if (source.length > max) refuse(`The query is longer than ${max} characters. Pass values as variables.`);
}

/**
 * Parses a document and measures it with its fragments expanded. This comes before validation, some
 * of whose rules take quadratic time.
 */
export function parseDocument(source: string, limits: ServerLimits): DocumentNode {
  const { queryTokens, queryDepth, queryAliases } = limits;
  const tooLong = `The query is longer than ${queryTokens} tokens. Shorten it, and pass values as variables.`;
  let document: DocumentNode;
  try {
    document = parse(source, { maxTokens: queryTokens });
  } catch (error) {
    if (error instanceof GraphQLError && error.message.includes('Parsing aborted')) refuse(tooLong);
    throw error;
  }

  const fragments = new Map<string, SelectionSetNode>();
  for (const node of document.definitions) {
    if (node.kind === Kind.FRAGMENT_DEFINITION) fragments.set(node.name.value, node.selectionSet);
  }

  let selections = 0;
  let aliases = 0;
  function measure(set: SelectionSetNode | undefined, depth: number, calls: Set<string>): void {
    for (const node of set?.selections ?? []) {
      // This also ends a cycle of fragments.
      if (++selections > queryTokens) refuse(tooLong);
      if (node.kind !== Kind.FIELD) {
        measure(
          node.kind === Kind.FRAGMENT_SPREAD ? fragments.get(node.name.value) : node.selectionSet,
          depth,
          calls,
        );
        continue;
      }
      if (depth > queryDepth) refuse(`The query is more than ${queryDepth} levels deep. Flatten it.`);
      if (node.alias && ++aliases > queryAliases)
        refuse(`The query has more than ${queryAliases} aliases. Use fewer.`);
      if (depth === 1 && !node.name.value.startsWith('__')) calls.add((node.alias ?? node.name).value);
      // The rate limit counts requests, so one request must not do the work of many.
      if (calls.size > 1)
        refuse('The query has more than one top-level field. Send each in a request of its own.');
      measure(node.selectionSet, depth + 1, calls);
    }
  }
  for (const node of document.definitions) {
    if (node.kind === Kind.OPERATION_DEFINITION) measure(node.selectionSet, 1, new Set());
  }
  return document;
}
