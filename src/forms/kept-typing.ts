import { z } from 'zod';
import { createPreferences } from '../preferences/index.ts';
import { isDate, isPlainObject } from '../schema/values.ts';
import { listDraft } from './draft-names.ts';
import type { DraftName } from './draft-names.ts';

const fields = z.record(z.string(), z.unknown());
const step = z.union([z.string(), z.object({ id: z.union([z.string(), z.number()]) })]);
const typingType = z.object({
  /** The fields that the user has changed. */
  typed: fields,
  /** What the objects and lists among them were before, so that changes which sync in meanwhile can be merged. */
  before: fields,
  /** What is in an input and not yet in its value. */
  texts: z.array(z.object({ path: z.array(step), text: z.string() })),
});
const copyType = z.object({
  /** New at each write. */
  stamp: z.string(),
  tab: z.string(),
  /** Null unless the form named one. */
  space: z.string().nullable(),
  typing: typingType,
});
const copiesType = z.object({ version: z.literal(1), copies: z.array(copyType) });

export type Typing = z.infer<typeof typingType>;
export type Copy = z.infer<typeof copyType>;

export interface KeptTyping {
  /** The oldest first. */
  read(): Copy[];
  write(copies: Copy[]): void;
  /** Also hears other tabs. */
  subscribe(listener: () => void): () => void;
}

/**
 * The unsaved typing of one record, a copy for each form that has some. It is in preferences, which write at once:
 * a killed tab gives no warning. A full or blocked store loses only the copy, so its failure is not the form's.
 */
export function keptTyping(name: DraftName): KeptTyping {
  const label = JSON.stringify(name);
  const { STORAGE_KEYS, getItem, setItem, removeItem, addListener } = createPreferences({
    draft: { copies: { key: `haversack.drafts.${label}`, type: copiesType } },
  });
  const key = STORAGE_KEYS.draft.copies;
  return {
    read: () => getItem(key).data?.copies ?? [],
    write(copies) {
      listDraft(name, copies.length > 0);
      if (copies.length > 0) setItem(key, { version: 1, copies });
      else removeItem(key);
    },
    subscribe: (listener) => addListener(key, listener),
  };
}

/** Leaves out the fields that preferences cannot hold, such as bytes, or the NaN of text that is no number. */
export function storable(values: Typing['typed']): Typing['typed'] {
  const fits = (value: unknown): boolean =>
    Array.isArray(value) || isPlainObject(value)
      ? Object.values(value).every((inner) => Number.isNaN(inner) || fits(inner))
      : value === null ||
        value === undefined ||
        isDate(value) ||
        Number.isFinite(value) ||
        ['string', 'boolean'].includes(typeof value);
  const plain = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(plain);
    if (!isPlainObject(value)) return value === undefined || Number.isNaN(value) ? null : value;
    return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, plain(inner)]));
  };
  return plain(
    Object.fromEntries(Object.entries(values).filter(([, value]) => fits(value))),
  ) as Typing['typed'];
}
