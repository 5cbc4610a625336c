import { parseToRgba } from 'color2k';
import type { Theme, ThemeColors } from './theme.ts';

export interface ContrastFailure {
  /** A path in `theme.colors`, such as `text.muted`. */
  foreground: string;
  background: string;
  /** The worst ratio found, rounded down to two decimals. */
  ratio: number;
  required: number;
}

type Rgb = readonly [number, number, number];

const TEXT = 4.5;
const GRAPHIC = 3;

const within = (group: string, names: string): string[] => names.split(' ').map((name) => `${group}.${name}`);
const states = within('state', 'success warning error info');
const surfaces = [...within('background', 'app surface surfaceAlt elevated input'), 'gradient.backdrop'];
const inks = 'primary secondary muted accent link';

/** Foregrounds, the backgrounds that components draw them on, and the ratio that WCAG 2.2 AA asks for. */
const rules: [string[], string[], number][] = [
  [[...within('text', inks), ...states], surfaces, TEXT],
  [within('text', 'primary secondary accent'), ['brand.subtle'], TEXT],
  [['text.onAccent'], ['brand.primary', 'brand.primaryVariant', 'gradient.primary'], TEXT],
  [['text.inverse'], ['text.primary', ...states], TEXT],
  ...states.map((state): [string[], string[], number] => [
    [state, 'text.primary', 'text.secondary'],
    [`${state}Bg`],
    TEXT,
  ]),
  [
    [...within('icon', inks), ...within('border', 'default strong focus'), 'brand.primary'],
    surfaces,
    GRAPHIC,
  ],
  [['icon.onAccent'], ['brand.primary'], GRAPHIC],
  [['icon.inverse'], ['text.primary', ...states], GRAPHIC],
];

/**
 * Lists the colour pairs below WCAG AA: 4.5:1 for text, 3:1 for icons, control edges and the focus ring.
 * A translucent colour is judged at its worst: over each stop of the backdrop, bare or under a surface.
 */
export function checkContrast({ colors }: Theme): ContrastFailure[] {
  const paint = (path: string, grounds: Rgb[]): Rgb[] =>
    lookUp(colors, path).flatMap((color) => grounds.map((ground) => blend(path, color, ground)));
  const app = paint('background.app', [colors.mode === 'dark' ? [0, 0, 0] : [255, 255, 255]]);
  const page = [...app, ...paint('gradient.backdrop', app)];
  const grounds = [...page, ...paint('background.surface', page)];

  return rules.flatMap(([foregrounds, backgrounds, required]) =>
    backgrounds.flatMap((background) =>
      foregrounds.flatMap((foreground) => {
        const ratios = paint(background, grounds).flatMap((below) =>
          paint(foreground, [below]).map((above) => contrast(above, below)),
        );
        const worst = Math.min(...ratios);
        return worst < required
          ? [{ foreground, background, ratio: Math.floor(worst * 100) / 100, required }]
          : [];
      }),
    ),
  );
}

function lookUp(colors: ThemeColors, path: string): string[] {
  const [group = '', name = ''] = path.split('.');
  const groups = colors as unknown as Record<string, Record<string, string | string[]>>;
  return [groups[group]?.[name] ?? ''].flat();
}

function blend(path: string, color: string, below: Rgb): Rgb {
  try {
    const [red, green, blue, alpha] = parseToRgba(color);
    const mix = (top: number, bottom: number): number => top * alpha + bottom * (1 - alpha);
    return [mix(red, below[0]), mix(green, below[1]), mix(blue, below[2])];
  } catch (cause) {
    throw new TypeError(
      `colors.${path} is "${color}", which is not a colour. Use hex, rgb(), hsl() or a CSS name.`,
      { cause },
    );
  }
}

// color2k's own getContrast takes strings, and would round each blend to whole channel values.
function contrast(a: Rgb, b: Rgb): number {
  const [first, second] = [luminance(a) + 0.05, luminance(b) + 0.05];
  return Math.max(first, second) / Math.min(first, second);
}

function luminance([red, green, blue]: Rgb): number {
  const linear = (channel: number): number => {
    const share = channel / 255;
    return share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4;
  };
  return 0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue);
}
