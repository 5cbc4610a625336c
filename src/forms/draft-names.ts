import { z } from 'zod';
import { createPreferences } from '../preferences/index.ts';
import type { PreferenceCell } from '../preferences/types.ts';
import { sameValue } from '../schema/values.ts';

/** The value of `keepDraft`, the collection, and the record's id or null for a new one. */
export type DraftName = [owner: string, collection: string, id: string | null];

const type = z.array(z.tuple([z.string(), z.string(), z.string().nullable()]));

// Opened only when used, so that an app which keeps no drafts needs no store.
const list = (): PreferenceCell<DraftName[], DraftName[]> =>
  createPreferences({ drafts: { names: { key: 'haversack.drafts', type } } }).STORAGE_KEYS.drafts.names.cell;

/** Every record that has typing kept. Preferences cannot list their keys, so the names are stored too. */
export function draftNames(): DraftName[] {
  return list().read().data ?? [];
}

export function listDraft(name: DraftName, kept: boolean): void {
  const names = draftNames();
  const others = names.filter((other) => !sameValue(other, name));
  const next = kept ? [...others, name] : others;
  if (next.length !== names.length) list().write(next);
}
