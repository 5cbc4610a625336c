import { createPreferences } from 'haversack/preferences';
import type { PreferenceKey } from 'haversack/preferences';
import { z } from 'zod';

export const LANGUAGES = ['en', 'ar', 'zh'] as const;
export type Language = (typeof LANGUAGES)[number];

const { STORAGE_KEYS, getItem, addListener } = createPreferences({
  display: {
    language: { key: 'display.language', type: z.enum(LANGUAGES) },
    highContrast: { key: 'display.highContrast', type: z.boolean() },
  },
});

export const SETTINGS = STORAGE_KEYS.display;

/** Applies a setting now, before the first render, and again whenever this tab or another changes it. */
export function followSetting<Value>(key: PreferenceKey<Value>, apply: (value: Value | null) => void): void {
  apply(getItem(key).data ?? null);
  addListener(key, apply);
}
