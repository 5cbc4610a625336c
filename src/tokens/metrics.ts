// prettier-ignore
const steps = [
  4, 8, 12, 16, 20, 24, 28, 32, 36, 40, 44, 48, 52, 56, 60,
  64, 68, 72, 76, 80, 84, 88, 92, 96, 100, 104, 108, 112, 116, 120,
] as const;

export type SpacingToken = `p${(typeof steps)[number]}`;

export interface Metrics {
  spacing: Record<SpacingToken, number>;
  spacingV: Record<SpacingToken, number>;
  fontSize: Record<'xxs' | 'xs' | 'sm' | 'md' | 'lg' | 'xl' | `${2 | 3 | 4 | 5 | 6}xl`, number>;
  borderRadius: Record<'none' | 'xs' | 'sm' | 'md' | 'lg' | 'xl' | 'full', number>;
  iconSize: Record<'xs' | 'sm' | 'md' | 'lg' | 'xl', number>;
  /** The least width and height of anything pressable. Never scaled down. */
  touchTarget: number;
}

const spacing = Object.fromEntries(steps.map((step) => [`p${step}`, step])) as Metrics['spacing'];

export const metrics: Metrics = {
  spacing,
  spacingV: spacing,
  // prettier-ignore
  fontSize: { xxs: 10, xs: 11, sm: 13, md: 15, lg: 17, xl: 20, '2xl': 24, '3xl': 30, '4xl': 36, '5xl': 48, '6xl': 60 },
  borderRadius: { none: 0, xs: 2, sm: 4, md: 8, lg: 12, xl: 16, full: 9999 },
  iconSize: { xs: 14, sm: 16, md: 20, lg: 24, xl: 32 },
  touchTarget: 44,
};
