import { z } from 'zod';
import { assistedMerge } from '../../src/merge/assisted.ts';
import { collection } from '../../src/schema/collection.ts';
import { defineSchema } from '../../src/schema/define-schema.ts';
import { Dice } from './dice.ts';
import { file, never } from './disk.ts';
import type { Timeline } from './timeline.ts';

// The app's releases:
//   0  The first.
//   1  The same schema version, with more fields, enum values and defaults.
//   2  Version 2, whose migration renames an encrypted field and leaves the old one behind.
//   3  Version 3, whose migration was forgotten.
//   4  Version 3, with that migration.
export const LATEST = 4;

export const COLLECTIONS = ['merged', 'versioned', 'manual', 'custom'] as const;

export const FAMILY = ['sites', 'visits', 'photos'];

/** What an app shows for a status that it does not know. Nobody ever writes it. */
export const FALLBACK = 'unknown';
export const SECRET_FIELDS = ['secret', 'secret2', 'notes'];

export const statusesOf = (release: number): string[] => (release < 1 ? ['s0', 's1'] : ['s0', 's1', 's2']);
export const secretFieldOf = (release: number): string => (release < 2 ? 'secret' : 'notes');
export const sortKeyOf = ({ a }: { a: string }): string => a.replace('w', 'n');

export const MIGRATIONS = {
  2: (old) => ({ ...old, notes: old.secret }),
  3: (old) => ({ ...old, unit: 'g' }),
};

/** Version 2 counts in tenths. */
export const inTenths = ({ count }) => ({ count: count * 10 });

export function recordSchema(release: number, newCode: () => string = () => 'none') {
  const mark = z.string().optional();
  const since = (first: number, fields: object) => (release >= first ? fields : {});
  return (
    z
      .object({
        a: z.string(),
        b: mark,
        nested: z.strictObject({ x: z.string(), y: z.string(), ...since(1, { z: mark }) }),
        text: z.string(),
        low: z.number(),
        high: z.number(),
        status: z.enum([...statusesOf(release), FALLBACK]).catch(FALLBACK),
        kind: z.enum(release < 1 ? ['k0'] : ['k0', 'k1']),
        pay: z.discriminatedUnion('by', [
          z.object({ by: z.literal('card'), code: mark, ...since(1, { holder: mark }) }),
          z.object({ by: z.literal('cash') }),
        ]),
        sort: z.string().default(''),
        [secretFieldOf(release)]: mark,
        ...since(1, {
          extra: mark,
          secret2: mark,
          tier: z.string().default('basic'),
          code: z.string().default(newCode),
        }),
        ...since(3, { unit: z.string().optional() }),
      })
      .overwrite((record) => ({ ...record, sort: sortKeyOf(record) }))
      // Two valid edits can merge into a record that breaks this.
      .refine(({ low, high }) => low <= high)
  );
}

export const addUp = ({ base, mine, theirs }) =>
  mine && theirs ? { count: mine.count + theirs.count - (base?.count ?? 0) } : null;

export interface Features {
  encrypts: boolean;
  caches: boolean;
  /** While it is true, a resolver may answer after sync has stopped waiting, or never. */
  stalls: boolean;
  /** What becomes of a deleted site's visits. Photos always go with their visit. */
  onDelete: 'cascade' | 'clear' | 'refuse';
  siteConflicts: 'merge' | 'highest-version' | 'manual';
  /** Then it holds the sites' codes unique. */
  serverHasSchema: boolean;
  /** Counters add up by their merge rule, not by a resolver. */
  countsByRule: boolean;
  conflictLog: 'local' | 'shared';
  /** What becomes of a model's answer about a clash in `merged`. */
  assistant: 'none' | 'suggests' | 'applies';
  /** From the second release on, the app has files. */
  files: boolean;
  /** Called when a resolver or a model starts to think. */
  onThinking?: (() => void) | undefined;
  /** Hears what the model is asked. */
  overhear(text: string): void;
}

function familyOf({ onDelete, siteConflicts, conflictLog }: Features) {
  const a = z.string();
  return {
    collections: {
      sites: collection(z.object({ code: z.string(), a }), {
        unique: [['code']],
        conflicts: siteConflicts,
        priority: 3,
      }),
      visits: collection(
        z.object({
          siteId: z.string().optional(),
          a,
          tags: z.array(a).optional(),
          items: z.array(z.object({ id: a, a })).optional(),
        }),
        { merge: { tags: 'set', items: 'list' }, conflictLog },
      ),
      photos: collection(z.object({ visitId: z.string(), a })),
    },
    relations: {
      visits: { site: { to: 'sites', by: 'siteId', onDelete } },
      photos: { visit: { to: 'visits', by: 'visitId', onDelete: 'cascade' } },
    },
  } as const;
}

function docsOf(release: number, { encrypts, conflictLog }: Features) {
  const title = z.string();
  if (release === 0) return collection(z.object({ title }), { conflictLog });
  const shape = { title, scan: file().optional(), secretScan: file({ download: 'always' }).optional() };
  return collection(z.object(shape), { conflictLog, encrypted: encrypts ? ['secretScan'] : [] });
}

export const serverSchema = (features: Features) => defineSchema({ version: 3, ...familyOf(features) });

/** One collection for each conflict strategy, one of counters, and a family of three. */
export function appSchema(release: number, features: Features, time: Timeline, dice: Dice) {
  function think(): Promise<void> {
    features.onThinking?.();
    if (!features.stalls || dice.chance(0.7)) return time.sleep(dice.between(1, 900));
    return dice.chance(0.6) ? time.sleep(dice.between(2000, 9000)) : never();
  }
  async function choose({ mine, theirs }) {
    await think();
    // Like an app's, it decides the same way when asked again about the same change. Sometimes it has no answer.
    const choices = [mine, theirs, mine && theirs && { ...theirs, a: mine.a }, undefined];
    return new Dice(JSON.stringify(theirs)).pick(choices);
  }
  const record = recordSchema(release, () => `c${dice.between(0, 1e8)}`);
  const secrets = [secretFieldOf(release), ...(release < 1 ? [] : ['secret2'])];
  const encryptedSince = {
    secret: 1,
    ...(release >= 1 && { secret2: 1 }),
    ...(release >= 2 && { notes: 2 }),
  };
  async function ask(question) {
    features.overhear(JSON.stringify(question));
    await think();
    return (
      new Dice(question.prompt).pick([question.mine, question.theirs, question.theirs, undefined]) ?? never()
    );
  }
  const assisted = features.assistant !== 'none' && {
    conflicts: assistedMerge({ ask, apply: features.assistant === 'applies', timeoutMs: 6000 }),
  };
  const shared = {
    conflictLog: features.conflictLog,
    cache: features.caches,
    ...(features.encrypts && { encrypted: secrets, encryptedSince }),
  };
  const everywhere = (step) => Object.fromEntries(COLLECTIONS.map((name) => [name, step]));
  return defineSchema({
    version: [1, 1, 2, 3, 3][release]!,
    relations: familyOf(features).relations,
    collections: {
      ...familyOf(features).collections,
      merged: collection(record, { ...shared, ...assisted, mergeText: ['text'], indexes: [['a']] }),
      versioned: collection(record, { ...shared, conflicts: 'highest-version', priority: 5 }),
      manual: collection(record, { ...shared, conflicts: 'manual' }),
      custom: collection(record, { ...shared, conflicts: choose }),
      ...(features.files && { docs: docsOf(release, features) }),
      counters: collection(
        z.object({ count: z.number() }),
        features.countsByRule
          ? { merge: { count: 'counter' } }
          : { conflicts: (sides) => think().then(() => addUp(sides)) },
      ),
    },
    migrations: {
      ...(release >= 2 && { 2: { ...everywhere(MIGRATIONS[2]), counters: inTenths } }),
      ...(release >= 4 && { 3: everywhere(MIGRATIONS[3]) }),
    },
  });
}
