import { z } from 'zod';
import { collection } from '../../src/schema/collection.ts';
import { defineSchema } from '../../src/schema/define-schema.ts';
import { Dice } from './dice.ts';
import type { Timeline } from './timeline.ts';

export const COLLECTIONS = ['merged', 'versioned', 'manual', 'custom'] as const;

const record = z
  .object({
    a: z.string(),
    b: z.string().optional(),
    nested: z.object({ x: z.string(), y: z.string() }),
    text: z.string(),
    low: z.number(),
    high: z.number(),
  })
  // Two valid edits can merge into a record that breaks this.
  .refine(({ low, high }) => low <= high);

/** One collection for each conflict strategy. The resolver is slow, and sometimes has no answer. */
export function appSchema(time: Timeline, dice: Dice) {
  async function resolver({ mine, theirs }) {
    await time.sleep(dice.between(1, 1500));
    // Like an app's, it decides the same way when asked again about the same change.
    const choices = [mine, theirs, mine && theirs && { ...theirs, a: mine.a }, undefined];
    return new Dice(JSON.stringify(theirs)).pick(choices);
  }
  return defineSchema({
    version: 1,
    collections: {
      merged: collection(record, { mergeText: ['text'], indexes: [['a']] }),
      versioned: collection(record, { conflicts: 'highest-version', priority: 5 }),
      manual: collection(record, { conflicts: 'manual' }),
      custom: collection(record, { conflicts: resolver }),
    },
  });
}
