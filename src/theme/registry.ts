import type {} from 'react-native-svg';
import type {} from 'react-native-unistyles';
import type { ColorMode, Theme, themes } from '../tokens/index.ts';

type BuiltInThemes = typeof themes;

/** The themes that have names in types. Add your own by augmenting this interface. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface ThemeRegistry extends BuiltInThemes {}

export type ThemeName = keyof ThemeRegistry;

/** What Unistyles calls one mode of one theme, as in `rt.themeName`. */
export type ThemeId = `${string}-${ColorMode}`;

export const breakpoints = { xs: 0, sm: 480, md: 768, lg: 1024, xl: 1280 };

type Breakpoints = typeof breakpoints;

declare module 'react-native-unistyles' {
  interface UnistylesThemes {
    [id: ThemeId]: Theme;
  }
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type
  interface UnistylesBreakpoints extends Breakpoints {}
}

// Phosphor's per-icon files are TypeScript source, and pass a prop that react-native-svg does not declare.
declare module 'react-native-svg' {
  interface SvgProps {
    className?: string;
  }
}
