import { parseToRgba } from 'color2k';
import { themes, type ThemeColors } from '../tokens/index.ts';

export const SPACING_PROPERTY = /^(margin|padding)([A-Z]|$)|^(gap|rowGap|columnGap)$/;

export function nearestSpacing(size: number): string {
  const step = Math.min(120, Math.max(4, Math.round(Math.abs(size) / 4) * 4));
  return `${size < 0 ? '-' : ''}theme.metrics.spacing.p${step}`;
}

export function readColor(text: string): number[] | undefined {
  try {
    return parseToRgba(text);
  } catch {
    return undefined;
  }
}

/** The token of Slate's light theme closest to `color`, among those meant for this property. */
export function nearestColor(color: readonly number[], property: string): string {
  const { colors } = themes.slate.light;
  if (/shadow/i.test(property)) return 'theme.colors.shadow';
  const role: keyof ThemeColors = /^(border|outline)/.test(property)
    ? 'border'
    : /background/i.test(property)
      ? 'background'
      : 'text';
  const groups = role === 'background' ? ([role, 'brand', 'state'] as const) : ([role, 'state'] as const);
  const tokens = groups.flatMap((group) =>
    Object.entries<string>({ ...colors[group] }).map(([name, value]) => ({
      path: `${group}.${name}`,
      value,
    })),
  );
  const candidates =
    role === 'background'
      ? [...tokens, { path: 'overlay', value: colors.overlay }]
      : tokens.filter(({ path }) => !path.endsWith('Bg'));
  const distance = (value: string): number =>
    Math.hypot(
      ...parseToRgba(value).map((channel, index) => (channel - color[index]!) * (index === 3 ? 255 : 1)),
    );
  return `theme.colors.${candidates.reduce((best, each) => (distance(each.value) < distance(best.value) ? each : best)).path}`;
}
