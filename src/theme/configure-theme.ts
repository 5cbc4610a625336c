import { themes as builtInThemes, type ThemeFamily } from '../tokens/index.ts';
import { setPlugins } from './plugins.ts';
import type { StylePlugin } from './style-plugin.ts';
import { setFamilies } from './theme-store.ts';

export interface ThemeConfig<Themes extends Record<string, ThemeFamily>> {
  /** The themes that the user can choose from. The built-in three by default. */
  themes?: Themes;
  /** The theme until the user chooses one. The first by default. */
  initial?: NoInfer<keyof Themes & string>;
  /** The style plugins that start on. */
  plugins?: readonly StylePlugin[];
}

/** Registers the themes and restores the user's choice. Call it once, before anything renders. */
export function configureTheme<Themes extends Record<string, ThemeFamily> = typeof builtInThemes>(
  config: ThemeConfig<Themes> = {},
): void {
  const families: Record<string, ThemeFamily> = config.themes ?? builtInThemes;
  const names = Object.keys(families);
  const partial = names.find((name) => !families[name]?.light?.colors || !families[name].dark?.colors);
  if (partial) throw new TypeError(`The theme "${partial}" needs both modes: { light, dark }.`);
  const initial = config.initial ?? names[0];
  if (initial === undefined) throw new TypeError('configureTheme needs at least one theme.');
  if (!names.includes(initial))
    throw new Error(`The initial theme "${initial}" is not among the themes: ${names.join(', ')}.`);
  setPlugins(config.plugins ?? []);
  setFamilies(families, initial);
}
