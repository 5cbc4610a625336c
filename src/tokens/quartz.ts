import { metrics } from './metrics.ts';
import type { Theme, ThemeColors, ThemeFamily } from './theme.ts';
import { typography } from './typography.ts';

function build(colors: Omit<ThemeColors, 'icon'>): Theme {
  return {
    colors: { ...colors, icon: colors.text },
    metrics,
    typography,
    border: { thin: 1, medium: 2, strong: 3 },
    shadow: {
      none: 'none',
      sm: `0px 4px 14px -4px ${colors.shadow}`,
      md: `0px 10px 28px -6px ${colors.shadow}`,
      lg: `0px 22px 56px -8px ${colors.shadow}`,
    },
    effects: { blurIntensity: 60, inked: false },
    buttonShape: 'pill',
    iconWeight: 'light',
  };
}

/** Electric blue, with translucent surfaces that blur a gradient. */
export const quartz: ThemeFamily = {
  light: build({
    mode: 'light',
    brand: {
      primary: '#1447FF',
      secondary: '#7331F0',
      tertiary: '#00A3D9',
      primaryVariant: '#0B36D6',
      secondaryVariant: '#5C1FD1',
      subtle: 'rgba(20, 71, 255, 0.12)',
    },
    background: {
      app: '#E3EAFF',
      surface: 'rgba(255, 255, 255, 0.58)',
      surfaceAlt: 'rgba(43, 78, 214, 0.09)',
      elevated: 'rgba(250, 252, 255, 0.9)',
      input: 'rgba(255, 255, 255, 0.72)',
      disabled: 'rgba(43, 60, 130, 0.1)',
    },
    text: {
      primary: '#0A1240',
      secondary: '#323E73',
      muted: '#444F80',
      inverse: '#FFFFFF',
      accent: '#0A31C7',
      onAccent: '#FFFFFF',
      link: '#0A31C7',
    },
    border: { default: '#5766A8', subtle: 'rgba(72, 102, 220, 0.18)', strong: '#0A1240', focus: '#6420E0' },
    state: {
      success: '#045C40',
      successBg: '#D3F5E8',
      warning: '#774100',
      warningBg: '#FFEDCC',
      error: '#A30F39',
      errorBg: '#FFE1EA',
      info: '#03528A',
      infoBg: '#D5EFFF',
    },
    overlay: 'rgba(10, 18, 64, 0.4)',
    gradient: { primary: ['#1447FF', '#7331F0'], backdrop: ['#BFD5FF', '#E6DCFF', '#C4EFFF'] },
    shadow: 'rgba(20, 71, 255, 0.3)',
  }),
  dark: build({
    mode: 'dark',
    brand: {
      primary: '#5EA2FF',
      secondary: '#B592FF',
      tertiary: '#45DBFF',
      primaryVariant: '#8ABBFF',
      secondaryVariant: '#CBB2FF',
      subtle: 'rgba(94, 162, 255, 0.18)',
    },
    background: {
      app: '#070B2B',
      surface: 'rgba(150, 175, 255, 0.1)',
      surfaceAlt: 'rgba(150, 175, 255, 0.14)',
      elevated: 'rgba(22, 30, 84, 0.9)',
      input: 'rgba(4, 8, 38, 0.45)',
      disabled: 'rgba(150, 175, 255, 0.1)',
    },
    text: {
      primary: '#F3F6FF',
      secondary: '#CBD5FA',
      muted: '#B0BDEE',
      inverse: '#050A2E',
      accent: '#A6CCFF',
      onAccent: '#050A2E',
      link: '#A6CCFF',
    },
    border: { default: '#8293D6', subtle: 'rgba(170, 190, 255, 0.2)', strong: '#F3F6FF', focus: '#45DBFF' },
    state: {
      success: '#5CEBB8',
      successBg: '#0A3A3C',
      warning: '#FFCF70',
      warningBg: '#3D301F',
      error: '#FFA6BC',
      errorBg: '#4A173D',
      info: '#73DDFF',
      infoBg: '#0B3560',
    },
    overlay: 'rgba(2, 4, 20, 0.62)',
    gradient: { primary: ['#45DBFF', '#A583FF'], backdrop: ['#0B1F7D', '#070B2B', '#2D1066'] },
    shadow: 'rgba(41, 92, 255, 0.42)',
  }),
};
