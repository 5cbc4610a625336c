export { createPreferences } from './create-preferences.ts';
export type {
  PreferenceDefinitions,
  PreferenceKey,
  PreferenceResult,
  Preferences,
  PreferencesOptions,
} from './types.ts';
