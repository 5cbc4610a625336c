import { Appearance, Dimensions, Platform } from 'react-native';
import { StyleSheet, UnistylesRuntime } from 'react-native-unistyles';
import { themes, type ColorMode, type Theme, type ThemeFamily } from '../tokens/index.ts';
import { breakpoints, type ThemeId } from './registry.ts';
import { resolveTheme } from './resolve-theme.ts';
import { loadChoice, onChoiceSaved, saveChoice, type ThemeChoice } from './theme-choice.ts';
import { patchWebRegistry } from './web-registry.ts';

export interface ThemeState {
  name: string;
  mode: ColorMode;
  followsSystem: boolean;
  theme: Theme;
}

const listeners = new Set<() => void>();
const registered = new Map<ThemeId, Theme>();
let families: Record<string, ThemeFamily> = themes;
let initialName = 'slate';
let choice: ThemeChoice = {};
let textScale = 1;
let state: ThemeState | undefined;
const restyleListeners = new Set<() => void>();
let restyles = 0;

/** The active theme. The first call hands the themes to Unistyles. */
export function getThemeState(): ThemeState {
  return state ?? start();
}

export function subscribeToTheme(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** Rises each time that Unistyles restyles mounted views. */
export const countRestyles = (): number => restyles;

export function subscribeToRestyles(listener: () => void): () => void {
  restyleListeners.add(listener);
  return () => restyleListeners.delete(listener);
}

function noteRestyle(): void {
  restyles++;
  for (const listener of restyleListeners) listener();
}

export function setFamilies(next: Record<string, ThemeFamily>, initial: string): void {
  const late = state && Object.keys(next).find((name) => !registered.has(`${name}-light`));
  if (late) {
    throw new Error(
      `The theme "${late}" was added after styles were first used. Call configureTheme before anything renders, then reload.`,
    );
  }
  families = next;
  initialName = initial;
  if (state) update();
  else start();
}

export function choose(change: ThemeChoice): void {
  getThemeState();
  if (change.name !== undefined && !Object.hasOwn(families, change.name)) {
    throw new Error(
      `There is no theme "${change.name}". Use one of ${Object.keys(families).join(', ')}, or pass it to configureTheme.`,
    );
  }
  choice = { ...choice, ...change };
  update();
  saveChoice(choice);
}

export function setTextScale(scale: number): void {
  if (!(scale > 0 && Number.isFinite(scale)))
    throw new RangeError(`textScale must be a number above 0, not ${scale}.`);
  textScale = scale;
  if (state) update();
}

/** Has Unistyles compute every mounted style again. */
export function restyle(): void {
  if (state) UnistylesRuntime.updateTheme(`${state.name}-${state.mode}`, (theme) => theme);
  noteRestyle();
}

function select(): Omit<ThemeState, 'theme'> {
  return {
    name: choice.name !== undefined && Object.hasOwn(families, choice.name) ? choice.name : initialName,
    mode: choice.mode ?? (Appearance.getColorScheme() === 'dark' ? 'dark' : 'light'),
    followsSystem: choice.mode === undefined,
  };
}

function resolve(name: string, mode: ColorMode): Theme {
  return resolveTheme(families[name]![mode], textScale * browserTextScale());
}

// Devices enlarge text themselves. A browser's setting reaches only relative units, and these styles are in pixels.
function browserTextScale(): number {
  if (Platform.OS !== 'web' || typeof document === 'undefined') return 1;
  return Math.max(1, parseFloat(getComputedStyle(document.documentElement).fontSize) / 16 || 1);
}

function start(): ThemeState {
  choice = loadChoice();
  for (const name of Object.keys(families)) {
    for (const mode of ['light', 'dark'] as const) registered.set(`${name}-${mode}`, resolve(name, mode));
  }
  const selected = select();
  const id: ThemeId = `${selected.name}-${selected.mode}`;
  if (Platform.OS === 'web') patchWebRegistry();
  StyleSheet.configure({
    themes: Object.fromEntries(registered),
    breakpoints,
    // CSS variables carry only strings, and hide their values from stylesheets and plugins.
    settings: { initialTheme: id, CSSVars: false, nativeBreakpointsMode: 'points' },
  });
  state = { ...selected, theme: registered.get(id)! };
  paintRoot(state.theme);

  Appearance.addChangeListener(update);
  onChoiceSaved(() => {
    choice = loadChoice();
    update();
  });
  let { width } = Dimensions.get('window');
  Dimensions.addEventListener('change', ({ window }) => {
    // An opening keyboard changes only the height, and must not move the form under the user's finger.
    if (window.width === width) return;
    width = window.width;
    update();
    // The breakpoint may have changed, even if the theme has not.
    noteRestyle();
  });
  return state;
}

function update(): void {
  const before = getThemeState();
  const selected = select();
  const id: ThemeId = `${selected.name}-${selected.mode}`;
  const fresh = resolve(selected.name, selected.mode);
  if (JSON.stringify(fresh) !== JSON.stringify(registered.get(id))) registered.set(id, fresh);
  const theme = registered.get(id)!;
  if (theme === before.theme && selected.followsSystem === before.followsSystem) return;

  state = { ...selected, theme };
  if (theme === fresh) UnistylesRuntime.updateTheme(id, () => theme);
  UnistylesRuntime.setTheme(id);
  paintRoot(theme);
  for (const listener of listeners) listener();
  noteRestyle();
}

function paintRoot({ colors }: Theme): void {
  UnistylesRuntime.setRootViewBackgroundColor(colors.background.app);
  if (Platform.OS === 'web' && typeof document !== 'undefined')
    document.documentElement.style.colorScheme = colors.mode;
}
