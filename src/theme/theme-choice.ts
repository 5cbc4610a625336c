import { z } from 'zod';
import { createPreferences } from '../preferences/index.ts';

const choiceType = z.object({
  version: z.literal(1),
  name: z.string().optional(),
  mode: z.enum(['light', 'dark']).optional(),
});

/** What the user picked. A part left out follows the app's initial theme, or the system's mode. */
export type ThemeChoice = Omit<z.infer<typeof choiceType>, 'version'>;

const preferences = createPreferences({ theme: { choice: { key: 'haversack.theme', type: choiceType } } });
const key = preferences.STORAGE_KEYS.theme.choice;

export function loadChoice(): ThemeChoice {
  return preferences.getItem(key).data ?? {};
}

/** A full or blocked store loses only the memory of the choice, so its failure is not the caller's. */
export function saveChoice(choice: ThemeChoice): void {
  preferences.setItem(key, { ...choice, version: 1 });
}

export function onChoiceSaved(listener: () => void): void {
  preferences.addListener(key, listener);
}
