import { STORAGE_COLLECTION_PREFIX } from '../../protocol/limits.ts';
import type { Schema } from '../../schema/define-schema.ts';
import { has } from '../../schema/values.ts';
import { checkCollection, invalid } from '../service/inputs.ts';
import type { Subscription } from './consumer-table.ts';

export function checkConsumerName(name: unknown): asserts name is string {
  if (typeof name === 'string' && /^[\w.:-]{1,100}$/.test(name)) return;
  invalid("A consumer's name must be 1 to 100 letters, digits, dots, colons, hyphens or underscores.");
}

export function subscriptionOf(
  name: unknown,
  collections: unknown,
  schema: Schema | undefined,
): Subscription {
  checkConsumerName(name);
  if (collections === undefined) return { name, collections: null };
  if (!Array.isArray(collections) || collections.length === 0)
    invalid(
      `The collections of "${name}" must be a list of at least one name. Leave it out for all of them.`,
    );
  for (const collection of collections as string[]) {
    checkCollection(collection);
    if (schema && !has(schema.collections, collection) && !collection.startsWith(STORAGE_COLLECTION_PREFIX))
      invalid(`"${name}" asks for the collection "${collection}", which the schema does not have.`);
  }
  return { name, collections: [...(collections as string[])] };
}
