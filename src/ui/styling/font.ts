import type { Metrics, Theme, Typography } from '../../tokens/index.ts';

interface FontStyle {
  fontFamily: string;
  fontSize: number;
  fontWeight: Typography['weight']['regular'];
  lineHeight: number;
}

export function fontSize(
  { metrics, typography }: Theme,
  size: keyof Metrics['fontSize'],
): Pick<FontStyle, 'fontSize' | 'lineHeight'> {
  return {
    fontSize: metrics.fontSize[size],
    lineHeight: Math.round(metrics.fontSize[size] * typography.lineHeight.normal),
  };
}

export function font(
  theme: Theme,
  size: keyof Metrics['fontSize'],
  weight: keyof Typography['weight'] = 'regular',
): FontStyle {
  return {
    fontFamily: theme.typography.family.body,
    fontWeight: theme.typography.weight[weight],
    ...fontSize(theme, size),
  };
}
