export type FontWeight = '400' | '500' | '600' | '700';

export interface Typography {
  /** A loaded font's name, or `system`, `serif` or `monospace` for the platform's own. */
  family: { heading: string; body: string; mono: string };
  weight: Record<'regular' | 'medium' | 'semibold' | 'bold', FontWeight>;
  /** Multiples of the font size. */
  lineHeight: { tight: number; normal: number; relaxed: number };
  letterSpacing: { tight: number; normal: number; wide: number };
}

export const typography: Typography = {
  family: { heading: 'system', body: 'system', mono: 'monospace' },
  weight: { regular: '400', medium: '500', semibold: '600', bold: '700' },
  lineHeight: { tight: 1.2, normal: 1.4, relaxed: 1.6 },
  letterSpacing: { tight: -0.4, normal: 0, wide: 0.4 },
};
