import { Platform } from 'react-native';
import { StyleSheet as Unistyles } from 'react-native-unistyles';
import type { Theme } from '../tokens/index.ts';
import { runPlugins, THEME_DEPENDENCY, type SheetStyle } from './run-plugins.ts';
import type { PluginRuntime } from './style-plugin.ts';
import { getThemeState } from './theme-store.ts';

type Runtime = Omit<PluginRuntime, 'theme'>;
type Sheet = Record<string, SheetStyle | ((...args: unknown[]) => SheetStyle)>;
type SheetSource = Sheet | ((theme: Theme, runtime: Runtime) => Sheet);
type Styles = Record<PropertyKey, unknown> & { useVariants(variants: object): unknown };

function register(source: SheetSource): Styles {
  getThemeState();
  const touched = new Map<string, Set<string>>();
  const compute = (theme: Theme, rt: Runtime): Sheet => {
    const runtime = { ...rt, theme };
    // A sheet of nothing but functions has no dependency until one is called, and would miss a change before that.
    const sheet: Sheet = { _followsTheme: { uni__dependencies: [THEME_DEPENDENCY] } };
    for (const [key, style] of Object.entries(typeof source === 'function' ? source(theme, rt) : source)) {
      const properties = touched.get(key) ?? new Set();
      touched.set(key, properties);
      sheet[key] =
        typeof style === 'function'
          ? (...args) => runPlugins(key, style(...args), runtime, properties)
          : runPlugins(key, style, runtime, properties);
    }
    return sheet;
  };
  const styles = Unistyles.create(compute as never) as Styles;
  if (Platform.OS === 'web') rememberVariants(styles);
  return styles;
}

// On the web, each call copies the whole sheet, although a copy only names its styles and never goes stale.
function rememberVariants(styles: Styles): void {
  const select = styles.useVariants;
  const selections = new Map<string, unknown>();
  styles.useVariants = (variants) => {
    const key = JSON.stringify(variants);
    if (!selections.has(key)) selections.set(key, select(variants));
    return selections.get(key);
  };
}

// A sheet registers on first use, so that importing a component before configureTheme runs is harmless.
function create(source: SheetSource): Styles {
  let styles: Styles | undefined;
  return new Proxy({} as Styles, {
    get(_, key) {
      const value = (styles ??= register(source))[key];
      // On devices, these functions read the sheet's styles and variants from `this`.
      return typeof value === 'function' ? value.bind(styles) : value;
    },
  });
}

/** Unistyles' `StyleSheet`, with the active theme and the style plugins. */
export const StyleSheet: Pick<typeof Unistyles, 'create' | 'absoluteFill' | 'hairlineWidth'> = {
  create: create as unknown as typeof Unistyles.create,
  absoluteFill: Unistyles.absoluteFill,
  hairlineWidth: Unistyles.hairlineWidth,
};
