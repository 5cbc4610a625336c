import { act, render, renderHook, screen } from '@testing-library/react-native';
import { Dimensions, View } from 'react-native';
import { StyleSheet as Unistyles, UnistylesRuntime } from 'react-native-unistyles';
import { createTheme, themes } from '../tokens/index.ts';
import {
  addPlugin,
  configureTheme,
  enabledPlugins,
  fontFamilyPlugin,
  highContrastPlugin,
  hs,
  removePlugin,
  rf,
  StyleSheet,
  ThemeProvider,
  useDirection,
  useLocale,
  useStrings,
  useTheme,
  useThemeToggle,
  vs,
} from './index.ts';
import { loadChoice } from './theme-choice.ts';

const resize = (width, height) =>
  act(() => Dimensions.set({ window: { width, height, scale: 1, fontScale: 1 } }));
const mint = { light: createTheme(themes.slate.light, { border: { thin: 7 } }), dark: themes.slate.dark };
const early = StyleSheet.create((theme) => ({ box: { borderWidth: theme.border.thin } }));

beforeAll(() => configureTheme({ themes: { mint, ...themes } }));
beforeEach(() => resize(390, 844));
afterEach(() => {
  enabledPlugins().forEach(removePlugin);
  jest.restoreAllMocks();
});

test('a sheet created before configureTheme gets the configured theme', () => {
  expect(early.box.borderWidth).toBe(7);
});

test('the user’s choice reaches Unistyles and the hooks, and is stored', () => {
  const setTheme = jest.spyOn(UnistylesRuntime, 'setTheme');
  const { result } = renderHook(() => ({ ...useThemeToggle(), theme: useTheme() }));
  expect(result.current).toMatchObject({ themeName: 'mint', colorScheme: 'light', followsSystem: true });
  act(() => result.current.setTheme('obsidian'));
  act(() => result.current.toggleColorScheme());
  expect(setTheme.mock.calls).toEqual([['obsidian-light'], ['obsidian-dark']]);
  expect(result.current).toMatchObject({
    themeName: 'obsidian',
    followsSystem: false,
    theme: { colors: themes.obsidian.dark.colors },
  });
  expect(loadChoice()).toEqual({ version: 1, name: 'obsidian', mode: 'dark' });
  act(() => result.current.setColorScheme('system'));
  expect(result.current.colorScheme).toBe('light');
  expect(() => result.current.setTheme('jade')).toThrow('Use one of mint, slate, obsidian, quartz');
});

test('a bad configuration names its cause', () => {
  expect(() => configureTheme({ initial: 'jade' })).toThrow('"jade" is not among');
  expect(() => configureTheme({ themes: { flat: themes.slate.light } })).toThrow('needs both modes');
  expect(() => configureTheme({ themes: { late: mint } })).toThrow('before anything renders');
});

test.each([
  [390, 844, [100, 100, 100]],
  [351, 760, [90, 90, 92]],
  [2560, 1440, [115, 115, 108]],
  [0, 0, [100, 100, 100]],
])('a window of %i by %i scales 100 to %j, and the theme with it', (width, height, expected) => {
  const { result } = renderHook(useTheme);
  resize(width, height);
  expect([hs(100), vs(100), rf(100)]).toEqual(expected);
  expect([result.current.metrics.spacing.p100, result.current.metrics.spacingV.p100]).toEqual(
    expected.slice(0, 2),
  );
});

test.each([
  [{}, 'ltr', 'Close'],
  [{ locale: 'ar_EG' }, 'rtl', 'إغلاق'],
  [{ locale: 'zh-Hans' }, 'ltr', '关闭'],
  [{ locale: 'he' }, 'rtl', 'Close'],
  [{ locale: 'ar', direction: 'ltr' }, 'ltr', 'إغلاق'],
  [{ locale: 'fr', strings: { close: 'Fermer' } }, 'ltr', 'Fermer'],
])('a provider with %j is %s and says %s', (props, direction, close) => {
  const Probe = () => (
    <View
      testID="probe"
      values={[useDirection(), useStrings().close, new Intl.Locale(useLocale()).language]}
    />
  );
  render(
    <ThemeProvider {...props}>
      <Probe />
    </ThemeProvider>,
  );
  expect(screen.getByTestId('probe').props.values).toEqual([
    direction,
    close,
    props.locale?.slice(0, 2) ?? expect.any(String),
  ]);
  expect(screen.toJSON().children[0].props.style).toMatchObject({ direction });
});

describe('style plugins', () => {
  /** What Unistyles would compute for this sheet, each time that it is called. */
  function computed(sheet) {
    const create = jest.spyOn(Unistyles, 'create');
    void StyleSheet.create(sheet).useVariants;
    return () => create.mock.lastCall[0](themes.slate.light, { rtl: true });
  }
  const append = (name) => ({
    name,
    onParsedStyle: (key, style, runtime) => ({
      ...style,
      fontFamily: `${style.fontFamily} ${name}:${key}:${runtime.rtl}`,
    }),
  });

  test('run in order over styles, variants, compound variants and dynamic functions', () => {
    const sheet = computed({
      text: {
        fontFamily: 'base',
        variants: { size: { sm: { fontFamily: 'sm' } } },
        compoundVariants: [{ size: 'sm', styles: { fontFamily: 'both' } }],
      },
      dynamic: (fontFamily) => ({ fontFamily }),
    });
    addPlugin(append('a'));
    addPlugin(append('b'));
    const { text, dynamic } = sheet();
    const fonts = [text, text.variants.size.sm, text.compoundVariants[0].styles].map(
      (style) => style.fontFamily,
    );
    expect(fonts).toEqual(['base', 'sm', 'both'].map((font) => `${font} a:text:true b:text:true`));
    expect(dynamic('arg').fontFamily).toBe('arg a:dynamic:true b:dynamic:true');
    expect(enabledPlugins()).toEqual(['a', 'b']);
    expect(() => addPlugin(append('a'))).toThrow('"a" is already on');
  });

  test('removing one restyles mounted views, nulls what it added for one frame, and then costs nothing', async () => {
    const box = { flex: 1, uni__dependencies: [0] };
    const sheet = computed({ box });
    const updateTheme = jest.spyOn(UnistylesRuntime, 'updateTheme');
    addPlugin({ name: 'fade', onParsedStyle: (_, style) => ({ ...style, opacity: 0.5 }) });
    expect(sheet().box).toEqual({ ...box, opacity: 0.5 });
    removePlugin('fade');
    expect(sheet().box).toEqual({ ...box, opacity: null });
    await new Promise(requestAnimationFrame);
    expect(sheet().box).toBe(box);
    expect(updateTheme).toHaveBeenCalledTimes(3);
  });

  test('the two that ship swap weights for fonts, and strengthen text and edges', () => {
    const sheet = computed(({ colors, typography }) => ({
      text: { fontWeight: 'bold', color: colors.text.muted, borderTopColor: colors.border.subtle },
      code: { fontWeight: 700, fontFamily: typography.family.mono, color: colors.text.link },
    }));
    addPlugin(fontFamilyPlugin({ 700: 'Inter-Bold' }));
    addPlugin(highContrastPlugin);
    expect(sheet().text).toMatchObject({
      fontFamily: 'Inter-Bold',
      fontWeight: 'normal',
      color: '#111113',
      borderTopColor: '#111113',
    });
    expect(sheet().code).toMatchObject({ fontFamily: 'monospace', color: '#1D4ED8' });
  });
});

test('useVariants is called on Unistyles’ own sheet, whose keys its native side reads', () => {
  const native = { useVariants: jest.fn() };
  jest.spyOn(Unistyles, 'create').mockReturnValue(native);
  StyleSheet.create({}).useVariants({});
  expect(native.useVariants.mock.contexts[0]).toBe(native);
});
