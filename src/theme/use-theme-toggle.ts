import { useSyncExternalStore } from 'react';
import type { ColorMode } from '../tokens/index.ts';
import type { ThemeName } from './registry.ts';
import { choose, getThemeState, subscribeToTheme } from './theme-store.ts';

export interface ThemeToggle {
  themeName: ThemeName;
  /** The mode on screen, whoever chose it. */
  colorScheme: ColorMode;
  followsSystem: boolean;
  setTheme(name: ThemeName): void;
  /** `system` hands the choice back to the device. */
  setColorScheme(scheme: ColorMode | 'system'): void;
  toggleColorScheme(): void;
}

const actions: Pick<ThemeToggle, 'setTheme' | 'setColorScheme' | 'toggleColorScheme'> = {
  setTheme: (name) => choose({ name }),
  setColorScheme(scheme) {
    if (!['light', 'dark', 'system'].includes(scheme)) {
      throw new TypeError(`The colour scheme is light, dark or system, not "${scheme}".`);
    }
    choose({ mode: scheme === 'system' ? undefined : scheme });
  },
  toggleColorScheme: () => choose({ mode: getThemeState().mode === 'dark' ? 'light' : 'dark' }),
};

/** Reads and changes the user's choice of theme, which is remembered across restarts. */
export function useThemeToggle(): ThemeToggle {
  const { name, mode, followsSystem } = useSyncExternalStore(subscribeToTheme, getThemeState, getThemeState);
  return { themeName: name as ThemeName, colorScheme: mode, followsSystem, ...actions };
}
