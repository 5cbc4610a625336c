import { describe, expect, test } from 'vitest';
import { checkContrast, createTheme, themes } from './index.ts';

const all = Object.entries(themes).flatMap(([name, family]) =>
  (['light', 'dark'] as const).map((mode) => ({ name, mode, theme: family[mode] })),
);
const base = themes.slate.light;

test.each(all)('$name $mode meets WCAG AA and knows its mode', ({ theme, mode }) => {
  expect(checkContrast(theme)).toEqual([]);
  expect(theme.colors.mode).toBe(mode);
});

test.each([
  ['slate', [4, 8, 12, 16], [1, 2, 3], 'pill', 'regular', false],
  ['obsidian', [0, 0, 0, 0], [2, 3, 4], 'default', 'bold', false],
  ['quartz', [4, 8, 12, 16], [1, 2, 3], 'pill', 'light', true],
] as const)('%s has its radii, borders, shape, icon weight and blur in both modes', (name, ...expected) => {
  for (const { metrics, border, buttonShape, iconWeight, effects } of Object.values(themes[name])) {
    const { sm, md, lg, xl } = metrics.borderRadius;
    expect([
      [sm, md, lg, xl],
      Object.values(border),
      buttonShape,
      iconWeight,
      effects.blurIntensity > 0,
    ]).toEqual(expected);
  }
});

test('themes are plain data on one scale', () => {
  expect(JSON.parse(JSON.stringify(themes))).toEqual(themes);
  expect(Object.entries(base.metrics.spacingV)).toEqual(
    Array.from({ length: 30 }, (_, step) => [`p${step * 4 + 4}`, step * 4 + 4]),
  );
  expect(base.metrics.fontSize).toMatchObject({
    xs: 11,
    sm: 13,
    md: 15,
    lg: 17,
    xl: 20,
    '2xl': 24,
    '3xl': 30,
  });
});

describe('createTheme', () => {
  test('merges at every depth, replaces lists, skips undefined and leaves the base alone', () => {
    const before = structuredClone(base);
    const theme = createTheme(base, {
      colors: { brand: { primary: 'red', subtle: undefined }, gradient: { primary: ['red', 'blue'] } },
      border: { thin: 0 },
    });
    expect(theme.colors.brand).toEqual({ ...base.colors.brand, primary: 'red' });
    expect([theme.colors.gradient.primary, theme.border.thin]).toEqual([['red', 'blue'], 0]);
    theme.metrics.spacing.p4 = 99;
    expect(base).toEqual(before);
  });

  test('names the mistake when given a family, or a value for a group', () => {
    expect(() => createTheme(themes.slate as never)).toThrow('themes.slate.light');
    expect(() => createTheme(base, { colors: { brand: 'red' as never } })).toThrow(
      'theme.colors.brand is a group',
    );
  });
});

describe('checkContrast', () => {
  const onWhite = (colors: object, foreground: string) =>
    checkContrast(createTheme(base, { colors })).find(
      (pair) => pair.foreground === foreground && pair.background === 'background.surface',
    );

  test('draws the line for text at 4.5:1', () => {
    expect(onWhite({ text: { muted: '#767676' } }, 'text.muted')).toBeUndefined();
    expect(onWhite({ text: { muted: '#777777' } }, 'text.muted')).toMatchObject({
      ratio: 4.47,
      required: 4.5,
    });
  });

  test.each(['default', 'focus'])('draws the line for the %s border at 3:1', (name) => {
    expect(onWhite({ border: { [name]: '#949494' } }, `border.${name}`)).toBeUndefined();
    expect(onWhite({ border: { [name]: '#959595' } }, `border.${name}`)).toMatchObject({
      ratio: 2.99,
      required: 3,
    });
  });

  test('sees through translucent text and surfaces', () => {
    expect(onWhite({ text: { primary: 'rgba(0, 0, 0, 0.3)' } }, 'text.primary')).toBeDefined();
    expect(
      onWhite(
        { background: { surface: '#ffffff22' }, gradient: { backdrop: ['white', 'black'] } },
        'text.primary',
      ),
    ).toBeDefined();
  });

  test('names a token that is not a colour', () => {
    expect(() => checkContrast(createTheme(base, { colors: { text: { link: 'bleu' } } }))).toThrow(
      'colors.text.link is "bleu"',
    );
  });
});
