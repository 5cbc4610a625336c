import type { PreferencesOptions } from 'haversack/preferences';

/** Browsers cannot encrypt preferences. On devices, Metro takes session-store.native.ts. */
export const sessionStore: PreferencesOptions = { id: 'session' };
