import { useSyncExternalStore } from 'react';
import type { Theme } from '../tokens/index.ts';
import { getThemeState, subscribeToTheme } from './theme-store.ts';

const getTheme = (): Theme => getThemeState().theme;

/** The active theme, for values passed as props. It re-renders its component on each switch; a stylesheet does not. */
export function useTheme(): Theme {
  return useSyncExternalStore(subscribeToTheme, getTheme, getTheme);
}
