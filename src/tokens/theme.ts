import type { Metrics } from './metrics.ts';
import type { Typography } from './typography.ts';

export type ColorMode = 'light' | 'dark';

/** The meaning of a control's colour. */
export type ColorScheme = 'primary' | 'neutral' | 'error' | 'success' | 'warning' | 'info';

export type IconWeight = 'thin' | 'light' | 'regular' | 'bold' | 'fill' | 'duotone';

export interface ForegroundColors {
  primary: string;
  secondary: string;
  muted: string;
  /** On `text.primary` and on the state colours. */
  inverse: string;
  accent: string;
  /** On `brand.primary`. */
  onAccent: string;
  link: string;
}

export type GradientStops = readonly [string, string, ...string[]];

export interface ThemeColors {
  mode: ColorMode;
  brand: {
    primary: string;
    secondary: string;
    tertiary: string;
    /** `primary` while hovered or pressed. */
    primaryVariant: string;
    secondaryVariant: string;
    /** A tint that carries `text.accent`. */
    subtle: string;
  };
  background: {
    app: string;
    surface: string;
    surfaceAlt: string;
    elevated: string;
    input: string;
    disabled: string;
  };
  text: ForegroundColors;
  icon: ForegroundColors;
  border: {
    /** The edge of a control. */
    default: string;
    /** Dividers and card edges, which carry no meaning and need no contrast. */
    subtle: string;
    strong: string;
    focus: string;
  };
  state: Record<`${'success' | 'warning' | 'error' | 'info'}${'' | 'Bg'}`, string>;
  overlay: string;
  gradient: {
    /** Carries `text.onAccent`. */
    primary: GradientStops;
    /** Painted behind every screen. Equal stops paint nothing. */
    backdrop: GradientStops;
  };
  shadow: string;
}

export interface Theme {
  colors: ThemeColors;
  metrics: Metrics;
  typography: Typography;
  border: { thin: number; medium: number; strong: number };
  /** `boxShadow` values. */
  shadow: { none: string; sm: string; md: string; lg: string };
  effects: {
    /** How much surfaces blur what lies behind them, from 0 to 100. */
    blurIntensity: number;
    /** Whether filled controls are drawn with an ink edge and a shadow. */
    inked: boolean;
  };
  buttonShape: 'default' | 'pill';
  iconWeight: IconWeight;
}

/** One look, in both colour modes. */
export type ThemeFamily = Record<ColorMode, Theme>;
